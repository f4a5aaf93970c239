import { sum } from '../mesh/geometry.ts';
import { countCrossings } from '../mesh/planar/crossings.ts';
import { counted, quote, quoteAll } from '../support/messages.ts';
import { formatError } from './draw/legend.ts';
import { segmentsOf, shapeArea } from './geography/polygons.ts';
import type { ProjectedMap } from './geography/projected-map.ts';
import type { Drawing, Regions } from './geography/regions.ts';
import { countSelfTouches } from './geography/simple-rings.ts';
import type { CartogramReport } from './types.ts';

type Measured = Pick<
  CartogramReport,
  'converged' | 'errorMedian' | 'errorMax' | 'worstRegion' | 'crossings' | 'warnings'
>;

/** Measures the finished outlines, and puts into words whatever the user should know of them. */
export function measureCartogram(
  flat: ProjectedMap,
  regions: Regions,
  drawing: Drawing,
  tolerance: number,
): Measured {
  const errors = drawing.errors.map(Math.abs);
  const sorted = errors.toSorted();
  const errorMax = sorted[sorted.length - 1];
  const worstRegion = regions.nameOf(Math.max(0, errors.indexOf(errorMax)));
  const { points, edges } = segmentsOf(drawing.shapes);
  const crossings = countCrossings(points, edges) + sum(drawing.shapes.flat(2).map(countSelfTouches));
  const namesAt = (features: number[]): string[] => features.map((f) => drawing.regions[f].name);
  const zeros = [...drawing.regions.keys()]
    .filter((f) => drawing.regions[f].status === 'zero')
    .map((f) => ({ f, area: shapeArea(flat.untangled.shapes[f]) }))
    .sort((a, b) => b.area - a.area);
  const notes: [names: string[], what: string][] = [
    [
      namesAt(zeros.map(({ f }) => f)),
      `with the value 0, shrunk to ${Number((100 * regions.floor).toPrecision(2))}% of the area`,
    ],
    [namesAt(regions.unsized), 'with a value but no area, which cannot be sized'],
    [
      namesAt(flat.globe?.parted ?? []),
      'with land on both edges of the map, since no meridian runs through open sea',
    ],
    [namesAt(flat.separated), 'with separate lands as the rings of one polygon, which were taken as parts'],
    [namesAt(flat.untangled.trimmed), 'trimmed where borders crossed or overlapped'],
    [namesAt(flat.untangled.covered), 'almost wholly covered by others, and left so'],
  ];
  const warnings = notes
    .filter(([names]) => names.length > 0)
    .map(([names, what]) => `${counted(names.length, 'region')} ${what}: ${quoteAll(names)}`);
  warnings.unshift(...flat.warnings);
  const isExact = errorMax <= tolerance;
  if (!isExact) {
    const count = counted(
      errors.filter((error) => !(error <= tolerance)).length,
      'region misses',
      'regions miss',
    );
    warnings.push(
      `${count} the tolerance of ${formatError(tolerance)}; the worst is ${quote(worstRegion)}, off by ${formatError(errorMax)}`,
    );
  }
  if (crossings > 0) warnings.push(`borders still cross in ${counted(crossings, 'place')}`);
  const errorMedian = sorted[sorted.length >> 1];
  return {
    converged: isExact && crossings === 0,
    errorMedian,
    errorMax,
    worstRegion,
    crossings,
    warnings,
  };
}
