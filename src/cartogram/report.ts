import { sum } from '../mesh/geometry.ts';
import { countCrossings } from '../mesh/planar/crossings.ts';
import { counted, quote, quoteAll } from '../support/messages.ts';
import { formatError } from './draw/legend.ts';
import type { ProjectedMap } from './geography/projected-map.ts';
import type { Drawing, Regions } from './geography/regions.ts';
import { segmentsOf } from './geography/segments.ts';
import { countSelfTouches } from './geography/simple-rings.ts';
import type { CartogramRegion, CartogramReport } from './types.ts';

type Measured = Pick<
  CartogramReport,
  'converged' | 'errorMedian' | 'errorMax' | 'worstRegion' | 'crossings' | 'missingRegions' | 'warnings'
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
  const namesWhere = (test: (region: CartogramRegion) => boolean): string[] =>
    drawing.regions.filter(test).map(({ name }) => name);
  const namesAt = (features: number[]): string[] => features.map((f) => drawing.regions[f].name);
  const missingRegions = namesWhere(({ status }) => status === 'missing');
  const notes: [names: string[], what: string][] = [
    [missingRegions, 'with no value, kept at the mean density'],
    [
      namesWhere(({ status }) => status === 'zero'),
      `with the value 0, shrunk to ${Number((100 * regions.floor).toPrecision(2))}% of the area`,
    ],
    [namesAt(regions.unsized), 'with a value but no area, which cannot be sized'],
    [namesAt(flat.untangled.trimmed), 'trimmed where borders crossed or overlapped'],
    [namesAt(flat.untangled.covered), 'almost wholly covered by others, and left so'],
  ];
  const warnings = notes
    .filter(([names]) => names.length > 0)
    .map(([names, what]) => `${counted(names.length, 'region')} ${what}: ${quoteAll(names)}`);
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
    missingRegions,
    warnings,
  };
}
