// Refinement: Newton's method on the distortion energy of optimize/distortion.ts, with a scaffold round the land
// (Jiang, Schaefer and Panozzo, 2017) and a line search that stops short of any fold (Smith and Schaefer, 2015).

import { type Continuation, FULL_STEP } from '../../optimize/continuation.ts';
import { type Distortion, relaxVertices } from '../../optimize/distortion.ts';
import type { Energy } from '../../optimize/energy.ts';
import { isHeldBack, type NewtonStep, type NewtonSystem } from '../../optimize/newton-system.ts';
import { holeGrowth, type Land } from '../land.ts';
import type { Domain } from '../sea/domain.ts';
import { landDistortion } from '../triangle-shapes.ts';
import { Workspace } from '../workspace.ts';
import { remeshedScaffold, restScaffold, stiffenScaffold } from './scaffold.ts';

const MAX_STEPS = 400;

/** Sweeps of relaxation before the first step, and before each later one. */
const SWEEPS = { first: 8, later: 3 };
/** Relaxation would tangle a map whose energy is more than this many times mu: it sees no further than a ring. */
const NEAR = 15;

export interface Refinement {
  land: Land;
  /** The target area of each triangle of the land; together 1. */
  targets: Float64Array;
  holeAreas: Float64Array;
}

/** What pins change in each step. */
export interface Hold {
  /** Gives the points to step from. */
  prepare(points: Float64Array, targets: Float64Array): Float64Array;
  /** The energy with what else acts on the map. */
  added(energy: Energy): Energy;
}

/** Newton's method on the distortion of one land. Every iterate is unfolded, scaffold included, and so has no overlap. */
export class Refiner {
  domain: Domain;
  hold: Hold | undefined;
  private distortion: Distortion;
  private wasHindered = false;
  private isNear: boolean | undefined;
  private sweeps = SWEEPS.first;
  private isFactorFit = false;
  private stiffness: Float64Array | undefined;

  constructor(
    private problem: Refinement,
    private workspace: Workspace,
    points: Float64Array = workspace.domain.points,
  ) {
    this.domain = { ...workspace.domain, points };
    this.distortion = landDistortion(problem.land.shapes, problem.targets, this.domain.triangles);
  }

  /** Goes on from the present map towards another population. */
  retarget(targets: Float64Array, holeAreas: Float64Array): void {
    this.problem = { ...this.problem, targets, holeAreas };
    this.distortion = landDistortion(this.problem.land.shapes, targets, this.domain.triangles);
  }

  /** `Continuation.run` on the land. */
  *run(
    schedule: Continuation,
    errorOverTolerance: (points: Float64Array) => number,
  ): Generator<boolean, void> {
    const presentError = (): number => errorOverTolerance(this.domain.points);
    try {
      yield* schedule.run((mu) => this.step(mu), presentError, MAX_STEPS);
    } finally {
      this.release();
    }
  }

  /** While springs pull, the map is not relaxed, which would undo their work. */
  step(mu: number, isPulled = false): NewtonStep | undefined {
    this.prepare(mu);
    const { distortion, domain } = this;
    const [{ firstFixed, constraints }, relaxed] = [domain, domain.points.slice()];
    if (!isPulled && (this.isNear ?? distortion.value(relaxed) < NEAR * mu))
      relaxVertices(distortion, relaxed, firstFixed, this.sweeps, constraints, this.problem.land.order);
    [this.sweeps, this.isFactorFit] = [SWEEPS.later, false];
    const result = this.system().step(this.hold?.added(distortion) ?? distortion, relaxed);
    if (!result) return undefined;
    this.domain = { ...domain, points: result.points };
    this.wasHindered = result.length < FULL_STEP;
    this.stiffness = stiffenScaffold(domain, relaxed, result.direction, this.stiffness);
    this.isNear = result.energy < NEAR * mu;
    return result;
  }

  /** A step with the last factor, for as long as that serves: a back-substitution costs far less than a new one. */
  sketch(mu: number): void {
    this.stiffness = undefined;
    this.prepare(mu);
    const { distortion, domain } = this;
    const system = this.system();
    this.isFactorFit ||= system.factor(distortion, domain.points);
    if (!this.isFactorFit) return;
    const { points, length } = system.staleStep(distortion, domain.points);
    this.domain = { ...domain, points };
    this.wasHindered = isHeldBack(length);
    this.isFactorFit = !this.wasHindered;
  }

  /** Gives up the factor's memory. It can still take steps. */
  release(): void {
    this.workspace.release();
    this.isFactorFit = false;
  }

  private system(): NewtonSystem {
    return Object.assign(this.workspace.newtonSystem(), { constraints: this.domain.constraints });
  }

  private moveInto(scaffold: Domain): void {
    this.release();
    const isMended = this.domain.isBare;
    this.workspace = new Workspace(scaffold, isMended ? this.workspace.analysis() : undefined);
    [this.domain, this.wasHindered] = [scaffold, false];
    if (!isMended) this.stiffness = this.stiffness?.subarray(0, scaffold.landVertices);
    this.distortion = landDistortion(this.problem.land.shapes, this.problem.targets, scaffold.triangles);
  }

  private prepare(mu: number): void {
    const { land, targets, holeAreas } = this.problem;
    const scaffold = this.wasHindered && remeshedScaffold(this.workspace.domain, this.domain.points, land);
    if (scaffold)
      this.moveInto({ ...scaffold, constraints: this.domain.constraints, ties: this.domain.ties });
    if (this.hold) this.domain = { ...this.domain, points: this.hold.prepare(this.domain.points, targets) };
    const { distortion, domain } = this;
    distortion.weighShapes(mu, targets.length);
    restScaffold(distortion, domain, mu, holeGrowth(land, holeAreas, domain.points), this.stiffness);
  }
}
