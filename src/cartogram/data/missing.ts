// What becomes of the regions that have no value.

import { boundsOf } from '../../mesh/geometry.ts';
import { counted, quoteAll } from '../../messages.ts';
import { indicesOf, sum } from '../../support/arrays.ts';
import { type GeoMap, hasArea } from '../geography/geo-map.ts';
import { shapeOf } from '../geography/geojson.ts';
import { polygonArea, shapeBounds, tidied } from '../geography/polygons.ts';
import { fitsGlobe } from '../geography/projected-map.ts';
import type { MapFeature, MissingMode } from '../types.ts';
import { keptData, type MapData } from './map-data.ts';

const FATES: Record<MissingMode, string> = {
  keep: 'kept at the mean density',
  drop: 'left out',
  zero: 'taken as 0',
};
/** Past this share of the regions, the table is probably meant for part of the map. */
const MANY = 0.3;

/** Near enough, in degrees or on a plane, to put regions in order of size. */
function roughArea({ geometry }: MapFeature, isDegrees: boolean): number {
  const areas = tidied(shapeOf(geometry)).map((polygon) => {
    const [, south, , north] = boundsOf(polygon[0]);
    return polygonArea(polygon) * (isDegrees ? Math.cos(((south + north) * Math.PI) / 360) : 1);
  });
  return sum(areas);
}

/** The map and each year's data as they are to be sized. Only a region with no value in any year is dropped. */
export function settleMissing(
  map: GeoMap,
  years: MapData[],
  mode: MissingMode,
): { map: GeoMap; years: MapData[]; warnings: string[] } {
  const { names } = years[0];
  const gaps = map.features.map((feature, f) => {
    const count = years.filter(({ values }) => Number.isNaN(values[f])).length;
    return count > 0 && hasArea(feature) ? count : 0;
  });
  const largestFirst = (features: number[]): string => {
    const isDegrees = fitsGlobe(shapeBounds(features.flatMap((f) => shapeOf(map.features[f].geometry))));
    const sized = features.map((f) => ({ name: names[f], area: roughArea(map.features[f], isDegrees) }));
    return quoteAll(sized.sort((a, b) => b.area - a.area).map(({ name }) => name));
  };
  const missing = indicesOf(gaps, (count) => count === years.length);
  const partly = indicesOf(gaps, (count) => count > 0 && count < years.length);
  const advice =
    mode === 'keep' && missing.length > MANY * gaps.length ? '; set missing to drop to leave them out' : '';
  const warnings = [
    missing.length > 0 &&
      `${counted(missing.length, 'region')} with no value, ${FATES[mode]}: ${largestFirst(missing)}${advice}`,
    partly.length > 0 &&
      `${counted(partly.length, 'region')} with no value in some years, and there ${mode === 'zero' ? FATES.zero : 'hatched'}: ${largestFirst(partly)}`,
  ].filter((warning) => warning !== false);
  const isKept = (_: unknown, f: number): boolean => mode !== 'drop' || gaps[f] < years.length;
  const settled = years.map((data) => {
    const isMissing = (f: number): boolean => gaps[f] > 0 && Number.isNaN(data.values[f]);
    const values = data.values.map((value, f) => (mode === 'zero' && isMissing(f) ? 0 : value));
    return keptData({ ...data, values, missingRegions: names.filter((_, f) => isMissing(f)) }, isKept);
  });
  return { map: { ...map, features: map.features.filter(isKept) }, years: settled, warnings };
}

/**
 * In a file with two levels, such as states and their counties, the features that are not to be sized. Those are the
 * larger ones, unless they alone have values. `covered` gives the features that lie on each one that is all but hidden.
 */
export function otherLevel(covered: Map<number, number[]>, hasValue: (feature: number) => boolean): number[] {
  const isLevels = [...covered.values()].some(({ length }) => length > 1);
  return [...covered].flatMap(([under, over]) => {
    if (!hasValue(under)) return under;
    if (!over.some(hasValue)) return over;
    return isLevels ? under : [];
  });
}
