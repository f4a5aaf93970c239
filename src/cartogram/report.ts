import { countCrossings } from '../mesh/planar/crossings.ts';
import { counted, quote, quoteAll, rounded } from '../messages.ts';
import { greatest, indicesOf, sum } from '../support/arrays.ts';
import { formatError } from './draw/legend.ts';
import { segmentsOf, shapeArea } from './geography/polygons.ts';
import type { Drawing, Regions } from './geography/regions.ts';
import { countSelfTouches } from './geography/simple-rings.ts';
import type { Cartogram, CartogramReport } from './types.ts';

type Measured = Pick<
  CartogramReport,
  'converged' | 'errorMedian' | 'errorMax' | 'worstRegion' | 'crossings' | 'warnings'
>;

/** Measures the finished outlines, and puts into words whatever the user should know of them. */
export function measureCartogram(regions: Regions, drawing: Drawing, tolerance: number): Measured {
  const { flat } = regions;
  const errors = drawing.errors.map(Math.abs);
  const sorted = errors.toSorted();
  const errorMax = sorted[sorted.length - 1];
  const [worstFeature] = regions.members[Math.max(0, errors.indexOf(errorMax))];
  const worstRegion = drawing.regions[worstFeature].name;
  const { points, edges } = segmentsOf(drawing.shapes);
  const crossings = countCrossings(points, edges) + sum(drawing.shapes.flat(2).map(countSelfTouches));
  const zeros = indicesOf(drawing.regions, ({ status }) => status === 'zero')
    .map((f) => ({ f, area: shapeArea(flat.untangled.shapes[f]) }))
    .sort((a, b) => b.area - a.area)
    .map(({ f }) => f);
  const notes: [features: number[], what: string][] = [
    [zeros, `with the value 0, shrunk to ${rounded(100 * regions.floor)}% of the area`],
    [regions.unsized, 'with a value but no area, which cannot be sized'],
    [flat.globe?.parted ?? [], 'with land on both edges of the map, since no meridian runs through open sea'],
    [flat.separated, 'with separate lands as the rings of one polygon, which were taken as parts'],
    [flat.untangled.trimmed, 'trimmed where borders crossed or overlapped'],
    [[...flat.untangled.covered.keys()], 'almost wholly covered by others, and left so'],
  ];
  const warnings = [...flat.warnings];
  for (const [features, what] of notes) {
    const names = features.map((f) => drawing.regions[f].name);
    if (names.length > 0) warnings.push(`${counted(names.length, 'region')} ${what}: ${quoteAll(names)}`);
  }
  const isExact = errorMax <= tolerance;
  if (!isExact) {
    const count = errors.filter((error) => !(error <= tolerance)).length;
    const missed = `${counted(count, 'region misses', 'regions miss')} the tolerance of ${formatError(tolerance)}`;
    warnings.push(`${missed}; the worst is ${quote(worstRegion)}, off by ${formatError(errorMax)}`);
  }
  if (crossings > 0) warnings.push(`borders still cross in ${counted(crossings, 'place')}`);
  const errorMedian = sorted[sorted.length >> 1];
  const converged = isExact && crossings === 0;
  return { converged, errorMedian, errorMax, worstRegion, crossings, warnings };
}

/** The last year's report with the worst figures of all the years, each year's own, and every warning once. */
export function seriesReport(years: Cartogram[]): CartogramReport & { series: object[] } {
  const reports = years.map(({ report }) => report);
  const { errorMax, worstRegion } = greatest(reports, (report) => report.errorMax);
  // Those that say the same of other regions, as of the ones with the value 0, are of one kind.
  const kinds = new Map<string, { warning: string; times: string[] }>();
  for (const { report, time = '' } of years) {
    for (const warning of report.warnings) {
      const kind = /^[\d,]+ regions? (with the value 0|miss)/.exec(warning)?.[1] ?? warning;
      kinds.set(kind, { warning, times: [...(kinds.get(kind)?.times ?? []), time] });
    }
  }
  const warnings = [...kinds.values()].map(({ warning, times }) => {
    if (reports.every((report) => report.warnings.includes(warning))) return warning;
    return `in ${times.at(-1)}${times.length > 1 ? `, and likewise in ${counted(times.length - 1, 'other year')}` : ''}: ${warning}`;
  });
  return {
    ...reports[reports.length - 1],
    converged: reports.every(({ converged }) => converged),
    errorMax,
    worstRegion,
    crossings: sum(reports.map(({ crossings }) => crossings)),
    seconds: sum(reports.map(({ seconds }) => seconds)),
    warnings,
    series: years.map(({ time, report }) => ({
      time,
      converged: report.converged,
      errorMax: report.errorMax,
      missingRegions: report.missingRegions,
    })),
  };
}
