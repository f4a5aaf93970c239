import { feature as toGeoJson } from 'topojson-client';
import { EquimapError } from '../../errors.ts';
import type { MapSource, Topology } from '../../io/map/read-map.ts';
import { quote, quoteAll } from '../../support/messages.ts';
import type { MapFeature } from '../types.ts';
import { shapeOf, validateGeometry } from './geojson.ts';

/** A map whose features have been checked. */
export interface GeoMap {
  /** The file's name, for messages. */
  name: string;
  features: MapFeature[];
  /** The `crs` member of older GeoJSON, if there is one. */
  crs?: unknown;
  /** The TopoJSON object that the features come from. */
  object?: string;
  warnings: string[];
}

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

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
