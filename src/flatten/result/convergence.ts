import { signedAreas } from '../../mesh/geometry.ts';
import type { Surface } from '../../mesh/mesh.ts';
import { grouped, percent, rounded } from '../../messages.ts';
import { sum } from '../../support/arrays.ts';
import { type Land, landOf } from '../land.ts';
import type { Method, Quality } from '../types.ts';
import { type AreaQuality, measureAreas, quantilesOf } from './quality.ts';

/** The flows promise no tolerance; they are held to the worst IQR that the paper reports, rounded up. */
const FLOW_IQR = 0.14;
/** Stretch by area past either of these makes a map hard to read or to paint on. */
const HEAVY_STRETCH = { median: 3, p95: 8 };

/** A map has converged if this is at most 1. */
export const areaErrorOverTolerance = ({ errorP99, iqr }: AreaQuality, tolerance: number): number =>
  Math.max(errorP99, 4 * iqr) / tolerance;

/**
 * A strip of one width cannot give the two triangles of a tapering quad different areas, except by twisting. So the
 * quartiles of a periodic map are not judged.
 */
export const asJudged = <Figures extends AreaQuality>(quality: Figures, isPeriodic?: boolean): Figures =>
  isPeriodic ? { ...quality, iqr: 0 } : quality;

const needleShare = ({ shapes }: Land): number => sum(shapes.degenerate) / shapes.areas.length;

/** No step can mend a needle. Where they alone would miss the tolerance, the rest is not stretched for them. */
export const measureProgress = (surface: Surface, areas: Float64Array, targets: Float64Array): AreaQuality =>
  measureAreas(surface, areas, targets, needleShare(landOf(surface)) < 0.005);

/** The share of the triangles that may miss the tolerance, when needles have taken theirs. */
export const allowedOutliers = (land: Land): number => Math.max(0.003, 0.0095 - needleShare(land));

/** Area over target area, less 1, for each triangle that is no needle. */
export function triangleErrors(land: Land, points: Float64Array, targets: Float64Array): Float64Array {
  const { triangles, shapes } = land;
  const errors = signedAreas(points, triangles);
  const factor = sum(errors) / sum(targets);
  let count = 0;
  for (let t = 0; t < errors.length; t++)
    if (!shapes.degenerate[t]) errors[count++] = errors[t] / (factor * targets[t]) - 1;
  return errors.subarray(0, count);
}

/** `areaErrorOverTolerance` for a part of a map, by its triangles. If no part is over 1, the whole is not. */
export function triangleErrorOverTolerance(
  land: Land,
  points: Float64Array,
  targets: Float64Array,
  tolerance: number,
  outliers = 0.01,
): number {
  const errors = triangleErrors(land, points, targets);
  if (errors.length === 0) return 0;
  const [low, high] = quantilesOf(errors, [0.25, 0.75]);
  const share = 1 - Math.floor(outliers * errors.length) / Math.max(1, errors.length - 1);
  const [worst] = quantilesOf(errors.map(Math.abs), [share]);
  return Math.max(worst, -7 * low, 7 * high, 4 * (high - low)) / tolerance;
}

/** Words for the way in which a map has not converged, if it has not. */
export function describeShortfall(quality: Quality, method: Method, tolerance: number): string[] {
  const { flips, crossings, iqr, errorP99 } = quality;
  const advice = method === 'refined' ? '' : '; the default method, refined, is more exact and never folds';
  if (flips > 0 || crossings > 0)
    return [
      `the map is folded (flipped faces: ${grouped(flips)}, boundary crossings: ${grouped(crossings)})${advice}`,
    ];
  if (method !== 'refined')
    return iqr <= FLOW_IQR ? [] : [`the density is still uneven, with an IQR of ${rounded(iqr)}${advice}`];
  if (areaErrorOverTolerance(quality, tolerance) <= 1) return [];
  return [
    `the map is valid but misses its tolerance: 99% of faces are within ${percent(errorP99)} of their area ` +
      `(asked: ${percent(tolerance)}) and the IQR is ${rounded(iqr)} (asked: ${rounded(tolerance / 4)})`,
  ];
}

export function describeStretch(quality: Quality, mayCut = true): string[] {
  const { areaStretchMedian, areaStretchP95, flips } = quality;
  if (flips > 0 || (areaStretchMedian <= HEAVY_STRETCH.median && areaStretchP95 <= HEAVY_STRETCH.p95))
    return [];
  return [
    `the map is heavily stretched: half the area by ${rounded(areaStretchMedian)} or more, and a twentieth by ${rounded(areaStretchP95)}; ` +
      (mayCut
        ? 'it helps most to set seams to "auto", and so do milder weights and a larger tolerance'
        : 'milder weights and a larger tolerance help, and a free map with seams helps most'),
  ];
}
