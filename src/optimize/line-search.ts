import { addScaled } from '../support/arrays.ts';
import * as wasm from './wasm/kernels.generated.js';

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

/** The least t > 0 at which a triangle of `points + t * move` has only `share` of its area left. */
export function firstCollapse(
  points: Float64Array,
  move: Float64Array,
  triangles: Uint32Array,
  share = 0,
): number {
  return wasm.firstCollapse({ points, move, triangles, share });
}
