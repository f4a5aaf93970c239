// A damped Newton step with a second-order correction. Its line search starts from the step at which a triangle would
// collapse, as in Smith and Schaefer (2015).

import { addScaled, dot, scale } from '../sparse/vectors.ts';
import type { Energy } from './energy.ts';
import { lineSearch, type Trial } from './line-search.ts';
import type { NewtonSystem } from './newton-system.ts';

/** Damping shortens the Newton step, so a longer one is often better. */
const LONGEST_STEP = 1.28;
const SHORTEST_STALE_STEP = 1e-4;
/** The least share of its area that a triangle keeps through a stale step. */
const KEPT_AREA = 0.4;

/** After a stale step this short, the factor no longer serves. */
export const isHeldBack = (length: number): boolean => length > 0 && length < 0.15;

export interface NewtonStep extends Trial {
  /** The Newton decrement: about twice the energy that is left to gain. */
  decrement: number;
  energyBefore: number;
  /** The whole Newton move. */
  direction: Float64Array;
}

/** One step that lowers the energy, and so folds nothing. Undefined if the Hessian is beyond f64. */
export function newtonStep(
  system: NewtonSystem,
  distortion: Energy,
  points: Float64Array,
): NewtonStep | undefined {
  if (!system.factor(distortion, points)) return undefined;
  const direction = scale(system.gradient.slice(), -1);
  system.solve(direction);
  const bend = system.bendOf(distortion, direction, points);
  const energyOf = (trial: Float64Array): number => system.tryOut(distortion, points, trial);
  const collapse = distortion.firstCollapse(points, direction);
  const energyBefore = distortion.value(points);
  let best: Trial = { points, energy: energyBefore, length: 0 };
  best = lineSearch(energyOf, points, direction, bend, Math.min(LONGEST_STEP, 1.3 * collapse), best);
  if (best.length < 0.8) {
    best = lineSearch(energyOf, points, direction, undefined, Math.min(LONGEST_STEP, 0.9 * collapse), best);
  }
  return { ...best, direction, energyBefore, decrement: -dot(direction, system.gradient) };
}

/** The same with the system as it was last factored, and the first length that gains. */
export function staleStep(system: NewtonSystem, distortion: Energy, points: Float64Array): Trial {
  const direction = system.directionAt(distortion, points);
  const before = distortion.value(points);
  const trial = new Float64Array(points.length);
  let length = Math.min(1, distortion.firstCollapse(points, direction, KEPT_AREA));
  for (; length > SHORTEST_STALE_STEP; length /= 2) {
    addScaled(trial, points, length, direction);
    const energy = system.tryOut(distortion, points, trial);
    if (energy < before) return { points: trial, energy, length };
  }
  return { points, energy: before, length: 0 };
}
