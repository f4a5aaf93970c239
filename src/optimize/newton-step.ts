import { dot, scale } from '../sparse/vectors.ts';
import type { Distortion } from './distortion.ts';
import { firstCollapse } from './first-collapse.ts';
import type { Trial } from './line-search.ts';
import { lineSearch } from './line-search.ts';
import type { NewtonSystem } from './newton-system.ts';

/** Damping shortens the Newton step, so a longer one is often better. */
const LONGEST_STEP = 1.28;

export interface NewtonStep extends Trial {
  /** The Newton decrement: about twice the energy that is left to gain. */
  decrement: number;
  energyBefore: number;
  /** An estimate of the decrement where the step ended. It costs a solve. */
  decrementAfter(): number;
}

/** One step that lowers the energy, and so folds nothing. Undefined if the Hessian is beyond f64. */
export function newtonStep(
  system: NewtonSystem,
  distortion: Distortion,
  points: Float64Array,
): NewtonStep | undefined {
  if (!system.factor(distortion, points)) return undefined;
  const direction = scale(system.gradient.slice(), -1);
  system.solve(direction);
  // Area is far stiffer than shape, and a straight step that turns a triangle also grows it. A second solve
  // with the same factor bends the path so that it does not.
  const bend = new Float64Array(points.length);
  distortion.curvatureForce(direction, points, bend);
  system.solve(bend);
  const energyOf = (trial: Float64Array): number => distortion.value(trial);
  const collapse = firstCollapse(points, direction, distortion.triangles);
  const energyBefore = energyOf(points);
  let best: Trial = { points, energy: energyBefore, length: 0 };
  best = lineSearch(energyOf, points, direction, bend, Math.min(LONGEST_STEP, 1.3 * collapse), best);
  if (best.length < 0.8) {
    best = lineSearch(energyOf, points, direction, undefined, Math.min(LONGEST_STEP, 0.9 * collapse), best);
  }
  const decrementAfter = (): number => system.decrementAt(distortion, best.points);
  return { ...best, energyBefore, decrementAfter, decrement: -dot(direction, system.gradient) };
}
