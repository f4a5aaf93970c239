import type { FeatureCollection, GeoJSON, Geometry } from 'geojson';
import { errorAt } from '../../messages.ts';
import { hasSignature } from '../signatures.ts';
import { decodeText } from '../text/decode.ts';
import { parseJson } from '../text/json.ts';
import { checkMapSize } from './limits.ts';

/** As much of TopoJSON's type as it takes to tell it from GeoJSON. */
export interface Topology {
  type: 'Topology';
  objects: object;
}

/** The shapefiles of an archive, by name. */
export interface Shapefiles {
  type: 'Shapefiles';
  objects: Record<string, FeatureCollection<Geometry | null>>;
}

/** GeoJSON, TopoJSON or an archive of shapefiles, parsed. */
export type MapSource = GeoJSON | FeatureCollection<Geometry | null> | Topology | Shapefiles;

type JsonMap = Exclude<MapSource, Shapefiles>;

const ZIP = 'PK\x03\x04';
/** By the files' first bytes. */
const NOT_JSON = {
  '\0\0\x27\x0a':
    'shapefiles are read only with the files that go with them; put the .shp, .dbf, .prj and .cpg files in a ZIP archive',
  [ZIP]: 'zipped shapefiles are read by loadMap, and not by readMap',
};

/** The innermost arrays, which are the positions. Parsing would need some 80 bytes of the heap for each. */
function countPairs(text: string): number {
  let count = 0;
  for (let at = 0, isOpen = false; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === 93 && isOpen) count++;
    if (code === 91 || code === 93) isOpen = code === 91;
  }
  return count;
}

/**
 * Decodes and parses a GeoJSON or TopoJSON file. `name` is for messages.
 * @example const map = readMap(await readFile('states.geojson'), 'states.geojson');
 */
export function readMap(bytes: Uint8Array, name: string, warnings: string[] = []): JsonMap {
  return readJsonMap(bytes, name, warnings);
}

/** `encoding` is for text that is not UTF-8. */
function readJsonMap(bytes: Uint8Array, name: string, warnings: string[], encoding?: string): JsonMap {
  for (const [signature, cause] of Object.entries(NOT_JSON))
    if (hasSignature(bytes, signature)) throw errorAt(name, cause, 'UNSUPPORTED_FORMAT');
  const guess: string[] = [];
  let text = decodeText(bytes, name, undefined, guess);
  if (encoding && guess.length > 0) text = decodeText(bytes, name, encoding);
  else warnings.push(...guess);
  checkMapSize(name, 'points', countPairs(text));
  return parseJson(text, name, 'GeoJSON or TopoJSON', warnings) as JsonMap;
}

export const isZip = (bytes: Uint8Array): boolean => hasSignature(bytes, ZIP);

/** As `readMap`, and zipped shapefiles too, whose readers are loaded when one is met. */
export async function loadMap(
  bytes: Uint8Array,
  name: string,
  options: { encoding?: string; warnings?: string[] } = {},
): Promise<MapSource> {
  const { encoding, warnings = [] } = options;
  if (!isZip(bytes)) return readJsonMap(bytes, name, warnings, encoding);
  const { readShapefiles } = await import('./shapefile.ts');
  return { type: 'Shapefiles', objects: readShapefiles(bytes, name, encoding, warnings) };
}
