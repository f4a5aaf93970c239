import { feature as toGeoJson } from 'topojson-client';
import { checkMapSize } from '../../io/map/limits.ts';
import type { MapSource, Shapefiles, Topology } from '../../io/map/read-map.ts';
import { isRecord } from '../../io/text/json.ts';
import { decoding, type EquimapError, errorAt, invalidOption, quote, quoteAll } from '../../messages.ts';
import { greatest } from '../../support/arrays.ts';
import type { MapFeature } from '../types.ts';
import { checkGeometry, shapeOf } from './geojson.ts';
import { tidied } from './polygons.ts';

/** A map whose features have been checked. */
export interface GeoMap {
  /** The file's name, for messages. */
  name: string;
  features: MapFeature[];
  /** The `crs` member of older GeoJSON, if there is one. */
  crs?: unknown;
  /** The TopoJSON object or the shapefile that the features come from. */
  object?: string;
  /** TopoJSON that was projected for d3 has y running down. */
  isTopology?: boolean;
}

function checkedFeatures(source: unknown, name: string): MapFeature[] {
  if (!isRecord(source) || typeof source.type !== 'string')
    throw errorAt(name, 'this is not GeoJSON or TopoJSON: it has no "type"');
  const single = source.type === 'Feature' ? source : { type: 'Feature', geometry: source };
  const features = source.type === 'FeatureCollection' ? source.features : [single];
  if (!Array.isArray(features)) throw errorAt(name, 'the FeatureCollection has no list of features');
  checkMapSize(name, 'features', features.length);
  let points = 0;
  const checked = Array.from(features, (given, f): MapFeature => {
    if (!isRecord(given)) throw errorAt(name, `feature ${f + 1} is not an object`);
    const properties = isRecord(given.properties) ? given.properties : {};
    const feature = { ...given, type: 'Feature', properties, geometry: given.geometry ?? null } as MapFeature;
    points += checkGeometry(feature.geometry, `${name}: feature ${f + 1}`);
    return feature;
  });
  checkMapSize(name, 'points', points);
  return checked;
}

/** An object's polygons and points, counted without building it: a few bytes can use one long arc many times. */
function surveyObject(topology: Topology, object: string): { regions: number; points: number } {
  const { arcs, objects } = topology as { arcs?: unknown[][]; objects: Record<string, unknown> };
  const survey = { regions: 0, points: 0 };
  const pending = [objects[object]];
  while (pending.length > 0) {
    const item = pending.pop();
    if (typeof item === 'number') survey.points += arcs?.[item < 0 ? ~item : item]?.length ?? 0;
    else if (Array.isArray(item)) for (const part of item) pending.push(part);
    else if (isRecord(item)) {
      if (/Polygon$/.test(String(item.type))) survey.regions++;
      pending.push(item.arcs, item.geometries);
    }
  }
  return survey;
}

function fromTopology(topology: Topology, object: string, name: string): unknown {
  checkMapSize(name, 'points', surveyObject(topology, object).points);
  return decoding(name, `the object ${quote(object)} or its arcs are damaged`, () =>
    toGeoJson(topology as Parameters<typeof toGeoJson>[0], object),
  );
}

/** The names of a topology's objects or an archive's shapefiles; none for GeoJSON. */
export function objectNames(source: MapSource): string[] {
  const hasObjects = source?.type === 'Topology' || source?.type === 'Shapefiles';
  return hasObjects && isRecord(source.objects) ? Object.keys(source.objects) : [];
}

export function countRegions(source: MapSource, object: string): number {
  if (source.type === 'Topology') return surveyObject(source, object).regions;
  const { features } = (source as Shapefiles).objects[object];
  return features.filter(({ geometry }) => geometry?.type.endsWith('Polygon')).length;
}

/** Checks a map. Of a file with several objects it takes `object`, or else the one with the most regions. */
export function toGeoMap(source: MapSource, name: string, object?: string): GeoMap {
  const objects = objectNames(source);
  if (object !== undefined && !objects.includes(object)) {
    const choices =
      objects.length > 0
        ? `its objects are ${quoteAll(objects)}`
        : 'only TopoJSON and zipped shapefiles have objects';
    throw invalidOption(`${name}: there is no object ${quote(String(object))}; ${choices}`);
  }
  if (source?.type !== 'Topology' && source?.type !== 'Shapefiles')
    return { name, features: checkedFeatures(source, name), crs: (source as { crs?: unknown }).crs };
  if (objects.length === 0) throw errorAt(name, 'the topology has no objects', 'INVALID_MAP');
  const taken = object ?? greatest(objects, (key) => countRegions(source, key));
  if (source.type === 'Shapefiles') return { ...toGeoMap(source.objects[taken], name), object: taken };
  const features = checkedFeatures(fromTopology(source, taken, name), name);
  return { name, features, object: taken, isTopology: true };
}

export const noRegionsError = ({ name }: GeoMap): EquimapError =>
  errorAt(name, 'no feature is a polygon with an area, so there is nothing to resize', 'INVALID_MAP');

export const hasArea = ({ geometry }: MapFeature): boolean =>
  shapeOf(geometry)
    .flat()
    .some((ring) => tidied([[ring]]).length > 0);
