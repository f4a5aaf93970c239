// What becomes of the regions that have no value.

import { boundsOf, sum } from '../../mesh/geometry.ts';
import { counted, quoteAll } from '../../support/messages.ts';
import type { GeoMap } from '../geography/geo-map.ts';
import { hasArea } from '../geography/geo-map.ts';
import { shapeOf } from '../geography/geojson.ts';
import { polygonArea, shapeBounds, tidied } from '../geography/polygons.ts';
import { fitsGlobe } from '../geography/projected-map.ts';
import type { MapFeature, MissingMode } from '../types.ts';
import type { MapData } from './map-data.ts';

const FATES: Record<MissingMode, string> = {
  keep: 'kept at the mean density',
  drop: 'left out',
  zero: 'taken as 0',
};
/** Past this share of the regions, the table is probably meant for part of the map. */
const MANY = 0.3;

/** Near enough, in degrees or on a plane, to put regions in order of size. */
function roughArea({ geometry }: MapFeature, isDegrees: boolean): number {
  return sum(
    tidied(shapeOf(geometry)).map((polygon) => {
      const [, south, , north] = boundsOf(polygon[0]);
      return polygonArea(polygon) * (isDegrees ? Math.cos(((south + north) * Math.PI) / 360) : 1);
    }),
  );
}

/** The map and its data as they are to be sized, and the names of the regions that had no value, in the map's order. */
export function settleMissing(
  map: GeoMap,
  data: MapData,
  mode: MissingMode,
): { map: GeoMap; data: MapData; missingRegions: string[]; warnings: string[] } {
  const isMissing = map.features.map((feature, f) => Number.isNaN(data.values[f]) && hasArea(feature));
  const missing = [...isMissing.keys()].filter((f) => isMissing[f]);
  const missingRegions = missing.map((f) => data.names[f]);
  if (missing.length === 0) return { map, data, missingRegions, warnings: [] };
  const isDegrees = fitsGlobe(shapeBounds(missing.flatMap((f) => shapeOf(map.features[f].geometry))));
  const largestFirst = missing
    .map((f) => ({ name: data.names[f], area: roughArea(map.features[f], isDegrees) }))
    .sort((a, b) => b.area - a.area)
    .map(({ name }) => name);
  const advice =
    mode === 'keep' && missing.length > MANY * isMissing.length
      ? '; set missing to drop to leave them out'
      : '';
  const warnings = [
    `${counted(missing.length, 'region')} with no value, ${FATES[mode]}: ${quoteAll(largestFirst)}${advice}`,
  ];
  if (mode !== 'drop') {
    const values = data.values.map((value, f) => (mode === 'zero' && isMissing[f] ? 0 : value));
    return { map, data: { ...data, values }, missingRegions, warnings };
  }
  const isKept = (_: unknown, f: number): boolean => !isMissing[f];
  const rest = {
    ...data,
    names: data.names.filter(isKept),
    values: data.values.filter(isKept),
    colors: data.colors.filter(isKept),
    labels: data.labels.filter(isKept),
    sides: data.sides.filter(isKept),
    groups: data.groups.filter(isKept),
  };
  return { map: { ...map, features: map.features.filter(isKept) }, data: rest, missingRegions, warnings };
}
