// Gives each region its area by one fold-free map of the plane. The goal is that of Gastner and Newman (2004), but the map
// minimizes distortion under a constraint on each region's area, where theirs follows a diffusion.

import { scale, sum } from '../../support/arrays.ts';
import { type Move, movedShapes, type Polygon, type Shape, shapeArea } from '../geography/polygons.ts';
import type { CartogramStage } from '../types.ts';
import type { BisectionMesh } from './bisection-mesh.ts';
import { gradedMesh, splitAtKinks } from './grading.ts';
import { archipelagosOf, type Part, partsOf, wholeRegions } from './islands.ts';
import { NumberedMesh } from './numbered-mesh.ts';
import { misfitOf, RegionNewton } from './region-newton.ts';
import { Warp } from './warp.ts';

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
  /** Takes the regions' rings, and any other line, to their places. */
  move: Move;
}

/** The area that each region should have, and how far from it the log of its area may end. */
type Problem = { regions: Shape[]; targets: Float64Array; allowed: number };

/** Yields after every step, and returns the best state. */
type Steps = Generator<State, State>;

/**
 * One mesh can bear only so much stretch; where it locks, a new one is laid over the map as it then is, and the two
 * maps are composed.
 */
function* solveParts({ regions, targets, allowed }: Problem, start: State, parts: Part[]): Steps {
  const aims = Float64Array.from(parts, ({ region, share }) => share * targets[region]);
  const isFree = Float64Array.from(parts, (part) => Number(part.isFree));
  let [best, shapes] = [start, movedShapes(regions, start.move)];
  for (let passes = 0; passes < MAX_PASSES; passes++) {
    const from = best;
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
        move: (line, isClosed) => warp(from.move(line, isClosed), isClosed),
      };
      yield state;
    }
    const left = misfitOf(pass.areas, aims);
    if (left < misfit) best = state;
    if (left <= allowed / 2 || !(1 - left / misfit > LEAST_GAIN)) break;
    shapes = movedShapes(shapes, pass.warp());
  }
  return best;
}

/** One pass in which `hulls` stand in for their regions. The regions within them come out nearly right. */
function* solveHulls(
  { regions, targets, allowed }: Problem,
  start: State,
  hulls: Map<number, Polygon>,
): Steps {
  const shapes = regions.map((shape, r) => (hulls.has(r) ? [hulls.get(r) as Polygon] : shape));
  const landShares = start.areas.map((area, r) => area / shapeArea(shapes[r]));
  const aims = targets.map((target, r) => target / landShares[r]);
  const steps = solveParts({ regions: shapes, targets: aims, allowed }, start, partsOf(shapes, aims));
  for (;;) {
    const { value, done } = steps.next();
    if (done) return { ...value, areas: Float64Array.from(movedShapes(regions, value.move), shapeArea) };
    const areas = value.areas.map((area, r) => area * landShares[r]);
    yield { ...value, stage: 'resize', areas };
  }
}

/** Yields the map as given and then after every step, and returns the best. */
export function* solveAreas(regions: Shape[], wanted: Float64Array, tolerance: number): Steps {
  const allowed = Math.log1p(tolerance);
  const least = SMALLEST_SHARE * sum(wanted);
  const targets = wanted.map((target) => Math.max(target, least));
  const areas = Float64Array.from(regions, shapeArea);
  const start: State = { stage: 'initial', areas, triangles: 0, move: (line) => line };
  yield start;
  const [problem, parts] = [{ regions, targets, allowed }, partsOf(regions, targets)];
  const hulls = archipelagosOf(regions, targets);
  const gathered = hulls.size > 0 ? yield* solveHulls(problem, start, hulls) : start;
  const best = yield* solveParts(problem, gathered, parts);
  const isPlain = parts.length === regions.length && !parts.some(({ isFree }) => isFree);
  if (isPlain || misfitOf(best.areas, targets) <= allowed / 2) return best;
  // The regions' totals matter more than their islands do.
  return yield* solveParts(problem, best, wholeRegions(regions));
}

/** Targets are approached in stages, each changing the log of an area by at most about this much. */
const STAGE_LENGTH = 1;
const STEPS_PER_STAGE = 3;
/** A stage has been followed once the misfit is under this. */
const FOLLOWED = 0.6;
/** The mesh has locked if a stage's steps add up to less than this share of one Newton step. */
const LOCKED = 0.9;
const STAGES_PER_SPLIT = 3;
/** The kinks that are allowed, as a share of the map's size, and the share of triangles split in one go. */
const COARSE = { kink: 0.04, share: 0.1 };
const FINE = { kink: 0.004, share: 0.3 };
/** Past this many, another split costs more than it shows. Maps with many regions are allowed more. */
const MOST_SPLITS = 4000;
const FINE_LEVELS = 2;
const RELAX_STEPS = 4;
/** Shapes have settled when a step gains less than this share of the objective. */
const SETTLED = 0.03;
const FIT_STEPS = 12;
const SHORTEST_FIT = 0.1;

/**
 * One attempt at the targets on one background mesh, by continuation: the targets are approached in stages, the mesh is
 * refined, and then the areas are made exact.
 */
class StagedSolve {
  private readonly mesh: BisectionMesh;
  private readonly multipliers: Float64Array;
  private newton: RegionNewton;

  constructor(
    private readonly regions: Shape[],
    private readonly targets: Float64Array,
    /** 1 for each region that is a free island, and 0 for the others. */
    private readonly isFree: Float64Array,
  ) {
    this.mesh = gradedMesh(regions, targets);
    this.multipliers = new Float64Array(targets.length);
    this.newton = this.startLevel(Float64Array.from(this.mesh.points));
  }

  get areas(): Float64Array {
    return this.newton.areas;
  }

  get triangleCount(): number {
    return this.newton.level.restAreas.length;
  }

  /** The map as it stands now. Later steps do not change it. */
  warp(): Move {
    const { level, points } = this.newton;
    const warp = new Warp(this.mesh, level.leaves, level.toMeshOrder(points));
    return (line, isClosed) => warp.path(line, isClosed);
  }

  /** Yields after every step. Ends when the misfit is under `goal`, or when this mesh can go no further. */
  *run(goal: number): Generator<CartogramStage, void> {
    if (!(yield* this.resize())) return;
    yield* this.relax('resize');
    for (let level = 0; level < FINE_LEVELS && this.split(FINE); level++) yield* this.relax('refine');
    for (let step = 0; step < FIT_STEPS && this.newton.misfit > goal; step++) {
      const { reach } = this.newton.fit();
      yield 'fit';
      if (reach < SHORTEST_FIT) return;
    }
  }

  /** Returns false if the mesh locked on the way. */
  private *resize(): Generator<CartogramStage, boolean> {
    const { areas, targets } = this;
    const stages = Math.max(1, Math.ceil(misfitOf(targets, areas) / STAGE_LENGTH));
    for (let stage = 1; stage <= stages; stage++) {
      const between = targets.map((target, r) => areas[r] * (target / areas[r]) ** (stage / stages));
      this.newton.aimAt(scale(between, sum(targets) / sum(between)));
      let [steps, reach] = [0, 0];
      do {
        reach += this.newton.relax().reach;
        yield 'resize';
      } while (++steps < STEPS_PER_STAGE && reach < 1.5 && this.newton.misfit > FOLLOWED);
      if (stage === stages) break;
      if (reach < LOCKED && this.newton.misfit > FOLLOWED) {
        // Kinks left now would stay in the borders for good.
        if (this.split(FINE)) yield* this.relax('resize');
        return false;
      }
      if (stage % STAGES_PER_SPLIT === 0 || steps === STEPS_PER_STAGE) this.split(COARSE);
    }
    return true;
  }

  private *relax(stage: CartogramStage): Generator<CartogramStage, void> {
    for (let step = 0, gain = 1; step < RELAX_STEPS && gain >= SETTLED; step++) {
      gain = this.newton.relax().gain;
      yield stage;
    }
  }

  private split({ kink, share }: typeof FINE): boolean {
    const { level, points, targets } = this.newton;
    const images = level.toMeshOrder(points);
    const most = Math.min(MOST_SPLITS + targets.length, share * this.triangleCount);
    if (!splitAtKinks(this.mesh, level, images, targets, kink, most)) return false;
    this.newton = this.startLevel(this.mesh.extend(images));
    this.newton.aimAt(targets);
    return true;
  }

  private startLevel(images: Float64Array): RegionNewton {
    const level = new NumberedMesh(this.mesh, this.regions);
    return new RegionNewton(level, level.toSolverOrder(images), this.multipliers, this.isFree);
  }
}
