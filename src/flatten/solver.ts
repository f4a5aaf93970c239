// Density-equalizing maps of open surfaces, after Choi and Rycroft (2018). This file turns a population into target
// areas, hands them to levels/level-solver.ts, which has the algorithm, and reports each iterate.

import { signedAreas } from '../mesh/geometry.ts';
import type { Surface } from '../mesh/mesh.ts';
import { pause } from '../support/drain.ts';
import { once } from '../support/once.ts';
import { Stopwatch } from '../support/stopwatch.ts';
import type { Accelerator } from './flow/backend.ts';
import { type Land, landOf } from './land.ts';
import { LevelSolver } from './levels/level-solver.ts';
import { PiecewiseSolver } from './levels/piecewise-solver.ts';
import { populationShares } from './population.ts';
import { areaErrorOverTolerance, asJudged, measureProgress } from './result/convergence.ts';
import { RunRecord } from './result/run-record.ts';
import type { FlatMesh } from './sea/domain.ts';
import { type ResolvedSettings, resolveSettings } from './settings.ts';
import { movingGroups } from './start/initial-map.ts';
import { placeIterate } from './start/placement.ts';
import { goalOf } from './target/find-goal.ts';
import type { Frame, Population, Settings, Solution } from './types.ts';

/**
 * Flattens one surface again and again. It keeps what does not depend on the population, and an answer never depends on
 * the runs before it.
 */
export class SurfaceSolver {
  private readonly settings: ResolvedSettings;
  private readonly land: Land;
  private readonly parts = once(() => {
    const { surface, land, settings, given } = this;
    const [view, goal] = [movingGroups(land), goalOf(surface, land, settings)];
    const isPacked = settings.method === 'refined' && view.groupCount > 1;
    return {
      layout: { land, view, goal, turn: settings.turn },
      solver: isPacked
        ? new PiecewiseSolver(land, view, settings, given)
        : new LevelSolver(land, settings, given, goal),
    };
  });
  /** The last map that was given out. */
  private last: FlatMesh | undefined;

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

  /**
   * A later run of `refined` shows the last map, and then only the steps that are near its own end. The flow takes
   * small steps if it `isSlow`.
   */
  async *run(population: Population, signal?: AbortSignal, isSlow = false): AsyncGenerator<Frame, Solution> {
    signal?.throwIfAborted();
    const { surface, land, settings, accelerator } = this;
    const clock = new Stopwatch({ repair: 0, initial: 0, sea: 0, flow: 0, refine: 0 });
    const { values: targets, warnings } = populationShares(surface, population);
    const { layout, solver } = this.parts();
    const record = new RunRecord(surface, layout, settings, targets);
    const errorOverTolerance = (points: Float64Array): number => {
      const quality = measureProgress(surface, signedAreas(points, land.triangles), targets);
      return areaErrorOverTolerance(asJudged(quality, layout.goal?.isPeriodic), settings.tolerance);
    };
    const earlier = settings.method === 'refined' ? this.last : undefined;
    if (earlier) yield record.show({ stage: 'initial', backend: 'cpu', isLate: true, map: () => earlier });
    clock.book('initial');
    const steps = solver.solve({ targets, errorOverTolerance, accelerator, isSlow, warnings, clock });
    try {
      for (;;) {
        const { done, value } = await steps.next();
        if (done) {
          this.last = { points: value.subarray(0, layout.view.points.length), triangles: land.triangles };
          return record.finish(value, warnings, clock);
        }
        record.count(value);
        clock.book(value.stage);
        if (!earlier || value.isLate) yield record.show(value, warnings);
        await pause(signal);
        clock.skip();
      }
    } finally {
      await steps.return(targets);
    }
  }

  /** One quick and rough step from the last map towards a population. It is unfolded. Undefined if there is none. */
  sketch(population: Population): Pick<Frame, 'points' | 'triangles'> | undefined {
    const { layout, solver } = this.parts();
    const map = solver.sketch(populationShares(this.surface, population).values);
    this.last = map ?? this.last;
    return map && { points: placeIterate(layout, map.points), triangles: map.triangles };
  }

  dispose(): void {
    if (this.last) this.parts().solver.release();
    this.last = undefined;
    this.accelerator?.dispose();
  }
}
