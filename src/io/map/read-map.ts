import type { FeatureCollection, GeoJSON, Geometry } from 'geojson';
import { EquimapError } from '../../errors.ts';
import { hasSignature } from '../signatures.ts';
import { decodeText } from '../text/decode.ts';
import { checkMapSize } from './limits.ts';

/** As much of TopoJSON's type as it takes to tell it from GeoJSON. */
export interface Topology {
  type: 'Topology';
  objects: object;
}

/** GeoJSON or TopoJSON, parsed. */
export type MapSource = GeoJSON | FeatureCollection<Geometry | null> | Topology;

const SHAPEFILE_SIGNATURE = '\0\0\x27\x0a';

/** Python writes a missing number as a bare NaN, which JSON does not allow. */
function withNullForNaN(text: string): string {
  if (!text.includes('NaN')) return text;
  let isInString = false;
  return text.replace(/\\.|"|\bNaN\b/g, (token) => {
    if (token === '"') isInString = !isInString;
    return token === 'NaN' && !isInString ? 'null' : token;
  });
}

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

/** Decodes and parses a GeoJSON or TopoJSON file. `name` is for messages. */
export function readMap(bytes: Uint8Array, name: string, warnings: string[] = []): MapSource {
  if (hasSignature(bytes, SHAPEFILE_SIGNATURE) || hasSignature(bytes, 'PK\x03\x04')) {
    const fix = 'convert it to GeoJSON, for example with mapshaper or ogr2ogr';
    throw new EquimapError('UNSUPPORTED_FORMAT', `${name}: shapefiles and archives are not read; ${fix}`);
  }
  const text = withNullForNaN(decodeText(bytes, name, undefined, warnings));
  checkMapSize(name, 'points', countPairs(text));
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = /position (\d+)/.exec(String(error))?.[1];
    const line = position ? `, line ${text.slice(0, Number(position)).split('\n').length}` : '';
    const cause = !text.trim()
      ? 'the file is empty'
      : /^\s*[{[]/.test(text)
        ? 'the JSON is damaged or cut short'
        : 'this is not GeoJSON or TopoJSON';
    throw new EquimapError('INVALID_FILE', `${name}${line}: ${cause}`, { cause: error });
  }
}
