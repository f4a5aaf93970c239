import type { GeoJSON } from 'geojson';
import { feature as toGeoJson } from 'topojson-client';
import type { GeoMap } from '../cartogram/flat-shapes.ts';
import { shapeOf, validateGeometry } from '../cartogram/geojson.ts';
import type { MapFeature, MapFeatures } from '../cartogram/types.ts';
import { EquimapError } from '../errors.ts';
import { quote, quoteAll } from '../io/messages.ts';
import { hasSignature } from '../io/signatures.ts';
import { decodeText } from '../io/text.ts';

/** As much of TopoJSON's type as it takes to tell it from GeoJSON. */
export interface Topology {
  type: 'Topology';
  objects: object;
}

/** GeoJSON or TopoJSON, parsed. */
export type MapSource = GeoJSON | MapFeatures | Topology;

const SHAPEFILE_SIGNATURE = '\0\0\x27\x0a';

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Python writes a missing number as a bare NaN, which JSON does not allow. */
function withNullForNaN(text: string): string {
  if (!text.includes('NaN')) return text;
  let isInString = false;
  return text.replace(/\\.|"|\bNaN\b/g, (token) => {
    if (token === '"') isInString = !isInString;
    return token === 'NaN' && !isInString ? 'null' : token;
  });
}

/** Decodes and parses a GeoJSON or TopoJSON file. `name` is for messages. */
export function readMap(bytes: Uint8Array, name: string, warnings: string[] = []): MapSource {
  if (hasSignature(bytes, SHAPEFILE_SIGNATURE) || hasSignature(bytes, 'PK\x03\x04')) {
    const fix = 'convert it to GeoJSON, for example with mapshaper or ogr2ogr';
    throw new EquimapError('UNSUPPORTED_FORMAT', `${name}: shapefiles and archives are not read; ${fix}`);
  }
  const text = withNullForNaN(decodeText(bytes, name, undefined, warnings));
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

function checkedFeatures(source: unknown, name: string): MapFeature[] {
  const fail = (cause: string): never => {
    throw new EquimapError('INVALID_FILE', `${name}: ${cause}`);
  };
  if (!isRecord(source) || typeof source.type !== 'string')
    return fail('this is not GeoJSON or TopoJSON: it has no "type"');
  const single = source.type === 'Feature' ? source : { type: 'Feature', geometry: source };
  const features = source.type === 'FeatureCollection' ? source.features : [single];
  if (!Array.isArray(features)) return fail('the FeatureCollection has no list of features');
  return Array.from(features, (given, f): MapFeature => {
    if (!isRecord(given)) return fail(`feature ${f + 1} is not an object`);
    const properties = isRecord(given.properties) ? given.properties : {};
    const feature = { ...given, type: 'Feature', properties, geometry: given.geometry ?? null } as MapFeature;
    validateGeometry(feature.geometry, `${name}: feature ${f + 1}`);
    return feature;
  });
}

function topologyFeatures(topology: Topology, object: string, name: string): MapFeature[] {
  let converted: unknown;
  try {
    converted = toGeoJson(topology as Parameters<typeof toGeoJson>[0], object);
  } catch (error) {
    throw new EquimapError('INVALID_FILE', `${name}: the object ${quote(object)} or its arcs are damaged`, {
      cause: error,
    });
  }
  return checkedFeatures(converted, name);
}

/** The names of a topology's objects; none for GeoJSON. */
export function objectNames(source: MapSource): string[] {
  return source?.type === 'Topology' && isRecord(source.objects) ? Object.keys(source.objects) : [];
}

/** Checks a map. Of a topology it takes `object`, or else the one with the most regions. */
export function toGeoMap(source: MapSource, name: string, object?: string): GeoMap {
  const objects = objectNames(source);
  if (object !== undefined && !objects.includes(object)) {
    const choices = objects.length > 0 ? `its objects are ${quoteAll(objects)}` : 'only TopoJSON has objects';
    throw new EquimapError(
      'INVALID_OPTION',
      `${name}: there is no object ${quote(String(object))}; ${choices}`,
    );
  }
  if (source?.type !== 'Topology') {
    const features = checkedFeatures(source, name);
    return { name, features, crs: (source as { crs?: unknown }).crs, warnings: [] };
  }
  const [taken, ...others] = (object === undefined ? objects : [object])
    .map((key) => {
      const features = topologyFeatures(source, key, name);
      return {
        key,
        features,
        regions: features.filter(({ geometry }) => shapeOf(geometry).length > 0).length,
      };
    })
    .sort((a, b) => b.regions - a.regions);
  if (!taken) throw new EquimapError('INVALID_MAP', `${name}: the topology has no objects`);
  const rivals = others.filter(({ regions }) => regions > 1).map(({ key }) => key);
  const warning = `${name}: took the object ${quote(taken.key)}, which has the most regions; set object to take ${quoteAll(rivals)}`;
  return { name, features: taken.features, object: taken.key, warnings: rivals.length > 0 ? [warning] : [] };
}
