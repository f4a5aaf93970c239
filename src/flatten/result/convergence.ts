import { signedAreas, sum } from '../../mesh/geometry.ts';
import { grouped, percent, rounded } from '../../support/messages.ts';
import type { Land } from '../land.ts';
import type { Method, Quality } from '../types.ts';
import type { AreaQuality } from './quality.ts';
import { quantilesOf } from './quantiles.ts';

/** The flows promise no tolerance; they are held to the worst IQR that the paper reports, rounded up. */
const FLOW_IQR = 0.14;
/** Stretch by area past either of these makes a map hard to read or to paint on. */
const HEAVY_STRETCH = { median: 3, p95: 8 };

/** A map has converged if this is at most 1. */
export function areaErrorOverTolerance({ errorP99, iqr }: AreaQuality, tolerance: number): number {
  return Math.max(errorP99, 4 * iqr) / tolerance;
}

/**
 * A strip of one width cannot give the two triangles of a tapering quad different areas, except by twisting. So the
 * quartiles of a periodic map are not judged.
 */
export const asJudged = <Figures extends AreaQuality>(quality: Figures, isPeriodic?: boolean): Figures =>
  isPeriodic ? { ...quality, iqr: 0 } : quality;

const needleShare = ({ shapes }: Land): number => sum(shapes.degenerate) / shapes.areas.length;

export const hasFewNeedles = (land: Land): boolean => needleShare(land) < 0.005;

/** The share of the triangles that may miss the tolerance, when needles have taken theirs. */
export const allowedOutliers = (land: Land): number => Math.max(0.003, 0.0095 - needleShare(land));

/** Area over target area, less 1, for each triangle that is no needle. */
export function triangleErrors(
  { triangles, shapes }: Pick<Land, 'triangles' | 'shapes'>,
  points: Float64Array,
  targets: Float64Array,
): Float64Array {
  const errors = signedAreas(points, triangles);
  const factor = sum(errors) / sum(targets);
  let count = 0;
  for (let t = 0; t < errors.length; t++)
    if (!shapes.degenerate[t]) errors[count++] = errors[t] / (factor * targets[t]) - 1;
  return errors.subarray(0, count);
}

/** `areaErrorOverTolerance` for a part of a map, by its triangles. If no part is over 1, the whole is not. */
export function triangleErrorOverTolerance(
  land: Pick<Land, 'triangles' | 'shapes'>,
  points: Float64Array,
  targets: Float64Array,
  tolerance: number,
  outliers = 0.01,
): number {
  const errors = triangleErrors(land, points, targets);
  if (errors.length === 0) return 0;
  const [low, high] = quantilesOf(errors, [0.25, 0.75]);
  const [worst] = quantilesOf(errors.map(Math.abs), [
    1 - Math.floor(outliers * errors.length) / Math.max(1, errors.length - 1),
  ]);
  return Math.max(worst, -7 * low, 7 * high, 4 * (high - low)) / tolerance;
}

function shortfall(quality: Quality, method: Method, tolerance: number): string | undefined {
  const { flips, crossings, iqr, errorP99 } = quality;
  const advice = method === 'refined' ? '' : '; the default method, refined, is more exact and never folds';
  if (flips > 0 || crossings > 0)
    return `the map is folded (flipped faces: ${grouped(flips)}, boundary crossings: ${grouped(crossings)})${advice}`;
  if (method !== 'refined')
    return iqr <= FLOW_IQR
      ? undefined
      : `the density is still uneven, with an IQR of ${rounded(iqr)}${advice}`;
  if (areaErrorOverTolerance(quality, tolerance) <= 1) return undefined;
  return (
    `the map is valid but misses its tolerance: 99% of faces are within ${percent(errorP99)} of their area ` +
    `(asked: ${percent(tolerance)}) and the IQR is ${rounded(iqr)} (asked: ${rounded(tolerance / 4)})`
  );
}

export function judgeConvergence(
  quality: Quality,
  method: Method,
  tolerance: number,
): { converged: boolean; warnings: string[] } {
  const miss = shortfall(quality, method, tolerance);
  return { converged: !miss, warnings: miss ? [miss] : [] };
}

export function describeStretch(
  { areaStretchMedian, areaStretchP95, flips }: Quality,
  mayCut = true,
): string[] {
  if (flips > 0 || (areaStretchMedian <= HEAVY_STRETCH.median && areaStretchP95 <= HEAVY_STRETCH.p95))
    return [];
  return [
    `the map is heavily stretched: half the area by ${rounded(areaStretchMedian)} or more, and a twentieth by ${rounded(areaStretchP95)}; ` +
      (mayCut
        ? 'it helps most to set seams to "auto", and so do milder weights and a larger tolerance'
        : 'milder weights and a larger tolerance help, and a free map with seams helps most'),
  ];
}
