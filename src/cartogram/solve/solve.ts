import { sum } from '../../mesh/geometry.ts';
import { mapRings, type Shape, shapeArea } from '../geography/polygons.ts';
import type { CartogramStage } from '../types.ts';
import { StagedSolve } from './staged-solve.ts';
import type { Warp } from './warp.ts';

const MAX_PASSES = 10;
/** A pass must take this share off the misfit to earn another. */
const LEAST_GAIN = 0.05;
/** No region is aimed at less than this share of the map: thinner slivers would cross by rounding. */
const SMALLEST_SHARE = 1e-13;

/** The map at one step. It stays as it is when the solve goes on. */
export interface State {
  stage: CartogramStage;
  areas: Float64Array;
  triangles: number;
  /** The regions' shapes, polygon for polygon. */
  shapes(): Shape[];
  /** Takes any other line along. */
  move(line: Float64Array): Float64Array;
}

function advanced(start: State, shapes: Shape[], warp: Warp): Pick<State, 'shapes' | 'move'> {
  return {
    shapes: () => shapes.map((shape) => mapRings(shape, (ring) => warp.ring(ring))),
    move: (line) => warp.path(start.move(line)),
  };
}

/**
 * Yields the map as given and then after every step, and returns the best. One mesh can bear only so much
 * stretch; where it locks, a new one is laid over the map as it then is, and the two maps are composed.
 */
export function* solveAreas(
  regions: Shape[],
  wanted: Float64Array,
  tolerance: number,
): Generator<State, State> {
  const allowed = Math.log1p(tolerance);
  const least = SMALLEST_SHARE * sum(wanted);
  const targets = wanted.map((target) => Math.max(target, least));
  const misfitOf = ({ areas }: State): number =>
    areas.reduce((most, area, r) => Math.max(most, Math.abs(Math.log(area / targets[r]))), 0);
  const areas = Float64Array.from(regions, shapeArea);
  let best: State = { stage: 'initial', areas, triangles: 0, shapes: () => regions, move: (line) => line };
  yield best;
  for (let passes = 0; passes < MAX_PASSES && misfitOf(best) > allowed / 2; passes++) {
    const shapes = best.shapes();
    const pass = new StagedSolve(shapes, targets);
    let state = best;
    // The last digits cost one cheap step each, so the aim is well inside the tolerance.
    for (const stage of pass.run(allowed / 100)) {
      const triangles = Math.max(best.triangles, pass.triangleCount);
      state = { stage, areas: pass.areas, triangles, ...advanced(best, shapes, pass.warp()) };
      yield state;
    }
    const gain = 1 - misfitOf(state) / misfitOf(best);
    if (gain > 0) best = state;
    if (!(gain > LEAST_GAIN)) break;
  }
  return best;
}
