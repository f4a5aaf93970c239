// Gives each region its area by one fold-free map of the plane. The goal is that of Gastner and Newman (2004), but the map
// minimizes distortion under a constraint on each region's area, where theirs follows a diffusion.

import { sum } from '../../mesh/geometry.ts';
import { once } from '../../support/once.ts';
import { mapRings, type Polygon, type Shape, shapeArea } from '../geography/polygons.ts';
import type { CartogramStage } from '../types.ts';
import { archipelagosOf } from './islands/archipelagos.ts';
import { type Part, partsOf, wholeRegions } from './islands/parts.ts';
import { misfitOf } from './region-newton.ts';
import { StagedSolve } from './staged-solve.ts';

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
  move(line: Float64Array, isClosed?: boolean): Float64Array;
}

/**
 * Yields after every step, and returns the best state. One mesh can bear only so much stretch; where it locks, a
 * new one is laid over the map as it then is, and the two maps are composed.
 */
function* solveParts(
  start: State,
  parts: Part[],
  targets: Float64Array,
  allowed: number,
): Generator<State, State> {
  const aims = Float64Array.from(parts, ({ region, share }) => share * targets[region]);
  const isFree = Float64Array.from(parts, (part) => Number(part.isFree));
  let best = start;
  for (let passes = 0; passes < MAX_PASSES; passes++) {
    const [from, shapes] = [best, best.shapes()];
    const pieces = parts.map(({ region, polygons }) => polygons.map((p) => shapes[region][p]));
    const misfit = misfitOf(Float64Array.from(pieces, shapeArea), aims);
    if (misfit <= allowed / 2) break;
    const pass = new StagedSolve(pieces, aims, isFree);
    let state = best;
    // The last digits cost one cheap step each, so the aim is well inside the tolerance.
    for (const stage of pass.run(allowed / 100)) {
      const warp = pass.warp();
      const areas = new Float64Array(targets.length);
      for (const [p, area] of pass.areas.entries()) areas[parts[p].region] += area;
      state = {
        stage,
        areas,
        triangles: Math.max(from.triangles, pass.triangleCount),
        shapes: () => shapes.map((shape) => mapRings(shape, (ring) => warp.ring(ring))),
        move: (line, isClosed) => warp.path(from.move(line, isClosed), isClosed),
      };
      yield state;
    }
    const left = misfitOf(pass.areas, aims);
    if (left < misfit) best = state;
    if (left <= allowed / 2 || !(1 - left / misfit > LEAST_GAIN)) break;
  }
  return best;
}

/** One pass in which `hulls` stand in for their regions. The regions within them come out nearly right. */
function* solveHulls(
  start: State,
  hulls: Map<number, Polygon>,
  targets: Float64Array,
  allowed: number,
): Generator<State, State> {
  const regions = start.shapes();
  const shapes = regions.map((shape, r) => (hulls.has(r) ? [hulls.get(r) as Polygon] : shape));
  const landShares = start.areas.map((area, r) => area / shapeArea(shapes[r]));
  const aims = targets.map((target, r) => target / landShares[r]);
  const steps = solveParts({ ...start, shapes: () => shapes }, partsOf(shapes, aims), aims, allowed);
  for (;;) {
    const { value, done } = steps.next();
    const moved = once(() => regions.map((shape) => mapRings(shape, (ring) => value.move(ring, true))));
    if (done) return { ...value, areas: Float64Array.from(moved(), shapeArea), shapes: moved };
    yield {
      ...value,
      stage: 'resize',
      areas: value.areas.map((area, r) => area * landShares[r]),
      shapes: moved,
    };
  }
}

/** Yields the map as given and then after every step, and returns the best. */
export function* solveAreas(
  regions: Shape[],
  wanted: Float64Array,
  tolerance: number,
): Generator<State, State> {
  const allowed = Math.log1p(tolerance);
  const least = SMALLEST_SHARE * sum(wanted);
  const targets = wanted.map((target) => Math.max(target, least));
  const areas = Float64Array.from(regions, shapeArea);
  const start: State = { stage: 'initial', areas, triangles: 0, shapes: () => regions, move: (line) => line };
  yield start;
  const parts = partsOf(regions, targets);
  const hulls = archipelagosOf(regions, targets);
  const gathered = hulls.size > 0 ? yield* solveHulls(start, hulls, targets, allowed) : start;
  const best = yield* solveParts(gathered, parts, targets, allowed);
  const isPlain = parts.length === regions.length && !parts.some(({ isFree }) => isFree);
  if (isPlain || misfitOf(best.areas, targets) <= allowed / 2) return best;
  // The regions' totals matter more than their islands do.
  return yield* solveParts(best, wholeRegions(regions), targets, allowed);
}
