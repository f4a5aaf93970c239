// The flattening of one land from start to finish: initial map, sea and diffusion flow as in Choi and Rycroft (2018),
// and then refinement by Newton's method. A large land is solved on a coarse level, and then finished in patches.

import { signedAreas, turned } from '../../mesh/geometry.ts';
import { Continuation } from '../../optimize/continuation.ts';
import { scale, sum } from '../../support/arrays.ts';
import { once } from '../../support/once.ts';
import type { Stopwatch } from '../../support/stopwatch.ts';
import type { Accelerator } from '../flow/backend.ts';
import { guardedFlow, watchedFlow } from '../flow/guarded-flow.ts';
import { paperFlow } from '../flow/paper-flow.ts';
import { type FlowIterate, FlowRunner } from '../flow/runner.ts';
import { holeGrowth, type Land, naturalHoleAreas } from '../land.ts';
import { refineByPatches } from '../refine/patches.ts';
import { type Refinement, Refiner } from '../refine/refine.ts';
import { triangleErrorOverTolerance } from '../result/convergence.ts';
import { densityError, isUnfolded } from '../result/quality.ts';
import type { Domain, FlatMesh } from '../sea/domain.ts';
import { gradedSea } from '../sea/graded-sea.ts';
import { reflectedSea } from '../sea/reflected-sea.ts';
import type { ResolvedSettings } from '../settings.ts';
import { initialMap, startInSea } from '../start/initial-map.ts';
import { unrolledStart } from '../start/unfold.ts';
import { fixedStart, withRoomFor } from '../target/fixed-start.ts';
import { type Goal, renumberedGoal } from '../target/goal.ts';
import { drawPins } from '../target/pins.ts';
import type { FlattenReport, Frame, Stage } from '../types.ts';
import { Workspace } from '../workspace.ts';
import { CoarseLevel, MOST_SOLVED_WHOLE } from './coarse-level.ts';

/** Refinement takes over from the flow below this error, or once a step gains less than this share of it. */
const HANDOVER_ERROR = 0.4;
const HANDOVER_GAIN = 0.1;
/** While the brush moves, shape weighs at least this much, which keeps single steps long. */
const SKETCH_MU = 0.02;

export interface Iterate {
  stage: Stage;
  backend: Frame['backend'];
  /** Whether it is of the full mesh, and near the end. */
  isLate: boolean;
  excess?: Float64Array;
  /** The full land, of about unit area, with its sea. Coarse iterates are prolonged only if this is called. */
  map(): FlatMesh;
}

export type RunClock = Stopwatch<Exclude<keyof FlattenReport['seconds'], 'total'>>;

/** What belongs to one run. */
export interface Job {
  /** The target area of each triangle; together 1. */
  targets: Float64Array;
  /** The area error of a map over the tolerance; at most 1 once it has converged. */
  errorOverTolerance(points: Float64Array): number;
  accelerator?: Accelerator;
  /** Whether the flow takes small steps, to be watched. */
  isSlow?: boolean;
  warnings: string[];
  clock: RunClock;
}

const atUnitArea = (points: Float64Array, { triangles }: Land): Float64Array =>
  scale(points.slice(), 1 / Math.sqrt(sum(signedAreas(points, triangles))));

/** Turns a map of one piece so that its outline starts on the x axis. Its sea is laid out along the axes. */
function withoutPose(points: Float64Array, { pieces, outlines: [[first]], order }: Land): Float64Array {
  const angle = Math.atan2(points[2 * first + 1], points[2 * first]);
  return order && pieces.count === 1 ? turned(points, -angle) : points;
}

export class LevelSolver {
  private readonly unrolled = once(() =>
    this.settings.target === 'free' ? (this.given ?? unrolledStart(this.land, this.settings)) : undefined,
  );
  private level: CoarseLevel | undefined;
  private mayCoarsen: boolean;
  /** What refined the last answer, for the brush to go on from. */
  private refiner: Refiner | undefined;

  constructor(
    readonly land: Land,
    private readonly settings: ResolvedSettings,
    /** A map to start from in place of the initial map, for those pieces where it is unfolded. */
    private readonly given?: Float64Array,
    private readonly goal?: Goal,
  ) {
    this.mayCoarsen = settings.method === 'refined' && land.shapes.areas.length > MOST_SOLVED_WHOLE;
  }

  /** The answer, which depends on nothing but the job, is the last iterate or else the best. */
  async *solve(job: Job): AsyncGenerator<Iterate, Float64Array> {
    // Coarsen a large land, and restrict the problem to that level.
    const { method, tolerance } = this.settings;
    const pinned = this.goal?.pins.map(({ vertex }) => vertex) ?? [];
    if (this.mayCoarsen && !this.unrolled()) this.level ??= new CoarseLevel(this.land, pinned);
    const { level } = this;
    const goal = this.goal && level ? renumberedGoal(this.goal, (v) => level.numberOf(v)) : this.goal;
    this.refiner?.release();
    const { land, targets, holeAreas, prolong } = this.restrict(job.targets);
    const isFull = land === this.land;
    const errorOverTolerance = isFull
      ? job.errorOverTolerance
      : (points: Float64Array) => triangleErrorOverTolerance(land, points, targets, tolerance);
    const problem = { land, targets, holeAreas };
    const iterateOf = (stage: Stage, domain: Domain, more?: Partial<Iterate>): Iterate => ({
      stage,
      backend: 'cpu',
      isLate: false,
      map: once(() => prolong(domain)),
      ...more,
    });

    // The initial map, in its sea.
    const workspace = this.begin(problem, goal, job);
    let { domain } = workspace;
    yield iterateOf('initial', domain);

    // The diffusion flow.
    try {
      for await (const { points, backend, excess } of this.flow(problem, workspace, job)) {
        domain = { ...domain, points };
        yield iterateOf('flow', domain, { backend, excess });
      }
    } finally {
      workspace.release();
    }
    job.clock.book('flow');
    if (method !== 'refined') return domain.points;

    // Refinement by Newton's method, with the sea as its scaffold.
    const schedule = new Continuation(tolerance);
    const start = domain.pockets
      ? withRoomFor(domain.points, land, holeAreas)
      : atUnitArea(domain.points, land);
    const refiner = new Refiner(problem, workspace, start);
    let best = { error: Infinity, points: domain.points };
    if (goal?.pins.length)
      for (const _ of drawPins(land, goal, refiner)) yield iterateOf('refine', refiner.domain);
    ({ domain } = refiner);
    for (const isLate of refiner.run(schedule, errorOverTolerance)) {
      ({ domain } = refiner);
      // Short of the tolerance, the weight on shape is lowered for as long as that may help, and it may not.
      if (schedule.isInReserve) {
        const { error } = densityError(domain.points, land.triangles, targets);
        if (error < best.error) best = { error, points: domain.points };
      }
      yield iterateOf('refine', domain, { isLate: isLate && isFull });
    }
    this.refiner = refiner;
    const answer =
      best.error === Infinity || errorOverTolerance(domain.points) <= 1 ? domain.points : best.points;
    if (isFull) return answer;

    // Prolong to the full land, and refine that in patches.
    domain = prolong(domain);
    if (!isUnfolded(domain.points, domain.triangles)) {
      // Rounding has left a vertex no room.
      [this.mayCoarsen, this.level, this.refiner] = [false, undefined, undefined];
      return yield* this.solve(job);
    }
    const whole = { land: this.land, targets: job.targets, holeAreas };
    for (const points of refineByPatches(whole, domain, schedule.mu, job.errorOverTolerance)) {
      const map = { points, triangles: domain.triangles };
      yield { stage: 'refine', backend: 'cpu', isLate: true, map: () => map };
      domain = { ...domain, points };
    }
    return domain.points;
  }

  /** One quick step from the last map towards a population. Undefined before any run. */
  sketch(fullTargets: Float64Array): Domain | undefined {
    const { refiner } = this;
    if (!refiner) return undefined;
    const { land, targets, holeAreas, prolong } = this.restrict(fullTargets);
    refiner.retarget(targets, holeAreas);
    refiner.sketch(SKETCH_MU);
    const domain = prolong(refiner.domain);
    return land === this.land || isUnfolded(domain.points, domain.triangles) ? domain : undefined;
  }

  release(): void {
    this.refiner?.release();
    this.refiner = undefined;
  }

  private restrict(targets: Float64Array): Refinement & { prolong(domain: Domain): Domain } {
    const { level, land } = this;
    const holeAreas = naturalHoleAreas(land, targets);
    return level
      ? { land: level.land, holeAreas, ...level.restrict(targets) }
      : { land, holeAreas, targets, prolong: (domain) => domain };
  }

  private begin({ land, targets }: Refinement, goal: Goal | undefined, { warnings, clock }: Job): Workspace {
    const [{ method, init }, given] = [this.settings, this.unrolled()];
    const together =
      goal && goal.target !== 'free'
        ? fixedStart(land, goal, init, warnings)
        : method === 'refined' && init === 'mean-value' && !given && startInSea(land);
    clock.book('initial');
    if (together) return together;
    const start = initialMap(land, targets, init, given);
    warnings.push(...start.warnings);
    const points = atUnitArea(method === 'paper' ? start.points : withoutPose(start.points, land), land);
    clock.book('initial');
    const sea =
      method === 'paper'
        ? reflectedSea(points, land)
        : gradedSea(points, land, method === 'refined' ? 'coarse' : 'fine');
    const workspace = new Workspace(sea);
    clock.book('sea');
    return workspace;
  }

  private async *flow(
    problem: Refinement,
    workspace: Workspace,
    job: Job,
  ): AsyncGenerator<FlowIterate, void> {
    const { land, targets, holeAreas } = problem;
    const { method, linearSolver } = this.settings;
    const { domain, pattern } = workspace;
    // The flow knows no ties.
    if (domain.ties) return;
    const { points } = domain;
    const population = signedAreas(points, domain.triangles);
    const growth = holeGrowth(land, holeAreas, points);
    population.set(targets);
    domain.holeOf.forEach((hole, i) => {
      population[domain.landTriangles + i] *= hole < 0 ? 0 : growth[hole];
    });
    const runner = new FlowRunner(
      { domain, pattern, points, population, isPlainJacobi: linearSolver === 'jacobi-cg' },
      {
        accelerator: job.accelerator,
        cpuSolver: () => workspace.flowSolver(linearSolver),
        warn: (message) => job.warnings.push(message),
      },
    );
    const flow = method === 'paper' ? paperFlow : job.isSlow ? watchedFlow : guardedFlow;
    const handsOver = method === 'refined' && !job.isSlow;
    let { error } = runner.kept;
    try {
      for await (const iterate of flow(runner, job.isSlow)) {
        yield iterate;
        if (handsOver && (iterate.error < HANDOVER_ERROR || iterate.error > (1 - HANDOVER_GAIN) * error))
          return;
        error = iterate.error;
      }
    } finally {
      runner.dispose();
    }
  }
}
