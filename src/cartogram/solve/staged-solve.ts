// Continuation: the targets are approached in stages, the mesh is refined, and then the areas are made exact.

import { sum } from '../../mesh/geometry.ts';
import { scale } from '../../sparse/vectors.ts';
import type { Shape } from '../geography/polygons.ts';
import type { CartogramStage } from '../types.ts';
import type { BisectionMesh } from './bisection-mesh.ts';
import { gradedMesh, splitAtKinks } from './grading.ts';
import { NumberedMesh } from './numbered-mesh.ts';
import { misfitOf, RegionNewton } from './region-newton.ts';
import { Warp } from './warp.ts';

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

/** One attempt at the targets on one background mesh, which it refines as it goes. */
export class StagedSolve {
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
  warp(): Warp {
    const { level, points } = this.newton;
    return new Warp(this.mesh, level.leaves, level.toMeshOrder(points));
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
