import { percent, rounded } from '../../support/messages.ts';
import type { Method, Quality } from '../types.ts';
import type { AreaQuality } from './quality.ts';

/** The flows promise no tolerance; they are held to the worst IQR that the paper reports, rounded up. */
const FLOW_IQR = 0.14;
/** Stretch by area past either of these makes a map hard to read or to paint on. */
const HEAVY_STRETCH = { median: 3, p95: 8 };

/** The share of the tolerance that a map uses. Up to 1 it has converged. */
export function toleranceSpent({ errorP99, iqr }: AreaQuality, tolerance: number): number {
  return Math.max(errorP99, 4 * iqr) / tolerance;
}

function shortfall(quality: Quality, method: Method, tolerance: number): string | undefined {
  const { flips, crossings, iqr, errorP99 } = quality;
  const advice = method === 'refined' ? '' : '; the default method, refined, is more exact and never folds';
  if (flips > 0 || crossings > 0)
    return `the map is folded (flipped faces: ${flips}, boundary crossings: ${crossings})${advice}`;
  if (method !== 'refined')
    return iqr <= FLOW_IQR
      ? undefined
      : `the density is still uneven, with an IQR of ${rounded(iqr)}${advice}`;
  if (toleranceSpent(quality, tolerance) <= 1) return undefined;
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

export function describeStretch({ areaStretchMedian, areaStretchP95, flips }: Quality): string[] {
  if (flips > 0 || (areaStretchMedian <= HEAVY_STRETCH.median && areaStretchP95 <= HEAVY_STRETCH.p95))
    return [];
  return [
    `the map is heavily stretched: half the area by ${rounded(areaStretchMedian)} or more, and a twentieth by ${rounded(areaStretchP95)}; ` +
      'it helps most to set seams to "auto", and so do milder weights and a larger tolerance',
  ];
}
