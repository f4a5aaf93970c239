import { addScaled, dot, scale } from '../sparse/vectors.ts';
import { firstCollapse } from './collapse.ts';
import type { Distortion } from './distortion.ts';
import type { NewtonSystem } from './newton.ts';

/** Damping shortens the Newton step, so a longer one is often better. */
const LONGEST_STEP = 1.28;
const BACKTRACK = 0.8;
const MAX_TRIALS = 16;

export interface Trial {
  points: Float64Array;
  energy: number;
  /** The share of the direction that was taken; 0 if nothing was better than staying. */
  length: number;
}

/** Backtracks from `longest` along `from + t direction + t² bend` while the energy keeps improving on `best`. */
export function lineSearch(
  energyOf: (points: Float64Array) => number,
  from: Float64Array,
  direction: Float64Array,
  bend: Float64Array | undefined,
  longest: number,
  toBeat: Trial,
): Trial {
  let best = toBeat;
  let previous = Infinity;
  let points: Float64Array = new Float64Array(from.length);
  for (let trial = 0, t = longest; trial < MAX_TRIALS; trial++, t *= BACKTRACK) {
    addScaled(points, from, t, direction);
    if (bend) addScaled(points, points, t * t, bend);
    const energy = energyOf(points);
    if (energy > previous) break;
    previous = energy;
    if (!(energy < best.energy)) continue;
    const spare = best === toBeat ? new Float64Array(from.length) : best.points;
    best = { points, energy, length: t };
    points = spare;
  }
  return best;
}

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
