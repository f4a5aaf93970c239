import { signedAreas, sum } from '../mesh/geometry.ts';
import type { Surface } from '../mesh/surface.ts';
import { scale } from '../sparse/vectors.ts';
import { pause } from '../support/pause.ts';
import { Stopwatch } from '../support/stopwatch.ts';
import type { Accelerator } from './flow/backend.ts';
import { guardedFlow } from './flow/guarded-flow.ts';
import { paperFlow } from './flow/paper-flow.ts';
import { type Land, landOf } from './land.ts';
import { trianglePopulation } from './population.ts';
import { refine } from './refine/refine.ts';
import { renewedSea } from './refine/scaffold.ts';
import { toleranceSpent } from './result/convergence.ts';
import { densityError } from './result/density-error.ts';
import { measureAreas } from './result/quality.ts';
import { type Iterate, type RunClock, RunRecord, type State } from './result/run-record.ts';
import { gradedSea } from './sea/graded-sea.ts';
import { holeGrowth, naturalHoleAreas } from './sea/lakes.ts';
import { reflectedSea } from './sea/reflected-sea.ts';
import { type ResolvedSettings, resolveSettings } from './settings.ts';
import { initialMap } from './start/initial-map.ts';
import type { Frame, Population, Settings, Solution } from './types.ts';
import { Workspace } from './workspace.ts';

/** Refinement takes over from the flow below this error, or once a step gains less than this share of it. */
const HANDOVER_ERROR = 0.18;
const HANDOVER_GAIN = 0.1;
/** An earlier answer with less error than this for the new population spares refinement its first stages. */
const NEAR_ANSWER = 0.6;

/** What belongs to one run. */
interface Job {
  /** The area due to each triangle; together 1. */
  targets: Float64Array;
  holeAreas: Float64Array;
  warnings: string[];
  clock: RunClock;
}

/** Flattens one surface again and again. It keeps the sea, the ordering and the last map between runs. */
export class SurfaceSolver {
  private readonly settings: ResolvedSettings;
  private readonly land: Land;
  private last: State | undefined;
  /** That of the last run that was not cut short, so that `last` is near an answer. */
  private lastMu: number | undefined;

  constructor(
    private readonly surface: Surface,
    settings: Settings,
    private readonly accelerator?: Accelerator,
    /** A map of the surface to start from, in place of the initial map, for those pieces where it is unfolded. */
    private readonly given?: Float64Array,
  ) {
    this.settings = resolveSettings(settings);
    this.land = landOf(surface, settings.outerVertex);
  }

  async *run(population: Population, signal?: AbortSignal): AsyncGenerator<Frame, Solution> {
    signal?.throwIfAborted();
    const { surface, land } = this;
    const clock = new Stopwatch({ repair: 0, initial: 0, sea: 0, flow: 0, refine: 0 });
    const { values, warnings } = trianglePopulation(surface, population, landOf(surface).shapes);
    const targets = scale(values, 1 / land.area);
    const job: Job = { targets, holeAreas: naturalHoleAreas(land, targets), warnings, clock };
    const record = new RunRecord(surface, land, this.settings, targets);
    for await (const iterate of this.iterate(job)) {
      this.last = iterate;
      const frame = record.add(iterate);
      clock.book(iterate.stage);
      yield frame;
      await pause(signal);
      clock.skip();
    }
    return record.finish(warnings, clock);
  }

  dispose(): void {
    this.last = undefined;
    this.lastMu = undefined;
    this.accelerator?.dispose();
  }

  private async *iterate(job: Job): AsyncGenerator<Iterate, void> {
    const { method } = this.settings;
    // The paper's result depends on where it starts, and may be folded, so it always starts afresh.
    const state = this.last && method !== 'paper' ? this.resume(this.last, job) : this.begin(job);
    const { error } = densityError(state.points, this.land.triangles, job.targets);
    let latest: Iterate = { ...state, stage: 'initial', error, backend: 'cpu' };
    yield latest;
    for await (const iterate of this.flow(latest, job)) {
      const gain = 1 - iterate.error / latest.error;
      latest = iterate;
      yield latest;
      if (method === 'refined' && (latest.error < HANDOVER_ERROR || gain < HANDOVER_GAIN)) break;
    }
    job.clock.book('flow');
    if (method === 'refined') yield* this.refine(latest, job, error < NEAR_ANSWER ? this.lastMu : undefined);
  }

  private begin({ targets, clock }: Job): State {
    const { land } = this;
    const start = initialMap(land, targets, this.settings.init, this.given);
    const points = this.atUnitArea(start.points);
    clock.book('initial');
    const workspace = new Workspace(
      (this.settings.method === 'paper' ? reflectedSea : gradedSea)(points, land),
    );
    clock.book('sea');
    return { start, workspace, points: workspace.domain.points };
  }

  private resume(last: State, { clock }: Job): State {
    const { domain } = last.workspace;
    const points = this.atUnitArea(last.points);
    // Refinement renews its own sea, and only when that holds it back.
    const sea = this.settings.method === 'diffusion' ? renewedSea(domain, points, this.land) : undefined;
    const workspace = sea ? new Workspace(sea) : last.workspace;
    clock.book('sea');
    return { start: last.start, workspace, points: sea ? sea.points : points };
  }

  private async *flow({ start, workspace, points }: State, job: Job): AsyncGenerator<Iterate, void> {
    const { domain, pattern } = workspace;
    const population = signedAreas(points, domain.triangles);
    const growth = holeGrowth(this.land, job.holeAreas, points);
    population.set(job.targets);
    domain.holeOf.forEach((hole, i) => {
      population[domain.landTriangles + i] *= hole < 0 ? 0 : growth[hole];
    });
    const flow = (this.settings.method === 'paper' ? paperFlow : guardedFlow)(
      { domain, pattern, points, population },
      {
        accelerator: this.accelerator,
        cpuSolver: () => workspace.flowSolver(this.settings.linearSolver),
        warn: (message) => job.warnings.push(message),
      },
    );
    for await (const iterate of flow) yield { ...iterate, stage: 'flow', start, workspace };
  }

  private *refine(
    { start, workspace, points }: State,
    { targets, holeAreas }: Job,
    lastMu: number | undefined,
  ): Generator<Iterate, void> {
    const { tolerance } = this.settings;
    // No step can mend a needle. Where they alone would miss the tolerance, the rest is not stretched for them.
    const hasFewNeedles = sum(this.land.shapes.degenerate) < 0.005 * targets.length;
    const problem = {
      land: this.land,
      targets,
      holeAreas,
      tolerance,
      lastMu,
      measureSpent: (trial: Float64Array): number =>
        toleranceSpent(measureAreas(this.surface, trial, targets, hasFewNeedles), tolerance),
    };
    let finalMu: number | undefined;
    for (const { mu, ...iterate } of refine(problem, { workspace, points: this.atUnitArea(points) })) {
      finalMu = mu;
      yield { ...iterate, stage: 'refine', backend: 'cpu', start };
    }
    this.lastMu = finalMu;
  }

  private atUnitArea(points: Float64Array): Float64Array {
    return scale(points.slice(), 1 / Math.sqrt(sum(signedAreas(points, this.land.triangles))));
  }
}
