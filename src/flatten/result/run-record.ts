import { signedAreas, sum } from '../../mesh/geometry.ts';
import type { Surface } from '../../mesh/surface.ts';
import { counted } from '../../support/messages.ts';
import { once } from '../../support/once.ts';
import { diffusedDensities, spreadOf } from '../flow/paper-flow.ts';
import { meshVertexOf } from '../land.ts';
import type { Iterate, RunClock } from '../levels/level-solver.ts';
import type { ResolvedSettings } from '../settings.ts';
import { type Layout, placeFinished, placeIterate } from '../start/placement.ts';
import { describeMissedPins, describePinnedTriangles } from '../target/pins.ts';
import type { FlattenReport, Frame, Quality, Solution, Stage } from '../types.ts';
import { asJudged, describeStretch, judgeConvergence } from './convergence.ts';
import { densityError } from './density-error.ts';
import { densitiesOf, describeGrossErrors, measureQuality } from './quality.ts';

interface Judged extends ReturnType<typeof judgeConvergence> {
  points: Float64Array;
  quality: Quality;
}

/** Follows the iterates of one run, and judges its result. */
export class RunRecord {
  private readonly steps = { initial: 0, flow: 0, refine: 0 };
  private backend: Frame['backend'] = 'cpu';
  private stage: Stage = 'initial';
  private shown = 0;

  constructor(
    private readonly surface: Surface,
    private readonly layout: Layout,
    private readonly settings: ResolvedSettings,
    private readonly targets: Float64Array,
  ) {}

  count({ stage, backend }: Iterate): void {
    this.steps[stage]++;
    this.stage = stage;
    if (stage === 'flow') this.backend = backend;
  }

  /** Nothing is computed for a frame that nobody looks at. */
  show({ stage, backend, excess, map }: Iterate, warnings: string[] = []): Frame {
    const { layout, targets } = this;
    const place = once(() => placeIterate(layout, map().points));
    const error = once(() => densityError(map().points, layout.land.triangles, targets).error);
    return {
      stage,
      step: this.shown++,
      backend,
      excess,
      warnings: [...new Set(warnings)],
      get error(): number {
        return error();
      },
      get spread(): number {
        const { points, triangles } = map();
        return spreadOf(
          excess
            ? diffusedDensities(excess, triangles)
            : densitiesOf(signedAreas(points, layout.land.triangles), targets),
        );
      },
      get triangles(): Uint32Array {
        return map().triangles;
      },
      get points(): Float64Array {
        return place();
      },
    };
  }

  finish(answer: Float64Array, warnings: string[], clock: RunClock): Solution {
    const { method } = this.settings;
    const { steps, surface } = this;
    const { land, goal } = this.layout;
    const result = this.judge(answer);
    const missedPins = goal ? describeMissedPins(surface, result.points, goal.pins) : [];
    const converged = result.converged && missedPins.length === 0;
    if (!converged && goal) missedPins.push(...describePinnedTriangles(land.triangles, goal.pins));
    clock.book(this.stage);
    const report: FlattenReport = {
      method,
      backend: this.backend,
      converged,
      ...result.quality,
      pieces: land.pieces.count,
      holes: land.holes.length,
      ...(goal?.target === 'rectangle' && { corners: goal.corners.map((v) => meshVertexOf(surface, v)) }),
      repairs: { ...this.surface.repairs },
      steps: { flow: steps.flow, refine: steps.refine },
      seconds: { ...clock.seconds, total: sum(Object.values(clock.seconds)) },
      warnings: [...new Set(warnings), ...missedPins, ...result.warnings, ...this.remarksOn(result)],
    };
    return { points: result.points, report };
  }

  private remarksOn({ points, quality, converged }: Judged): string[] {
    const { surface, targets, settings } = this;
    const mayHideErrors = converged && settings.method === 'refined' && quality.errorMax > settings.tolerance;
    const backs = counted(surface.backFaces.length, 'face is', 'faces are');
    return [
      ...(mayHideErrors ? describeGrossErrors(surface, points, targets, settings.tolerance) : []),
      ...describeStretch(quality, !this.layout.goal),
      ...(surface.backFaces.length > 0
        ? [`${backs} the back of another, and laid out as its mirror image, beside the map`]
        : []),
    ];
  }

  private judge(answer: Float64Array): Judged {
    const points = placeFinished(this.layout, answer);
    const quality = measureQuality(this.surface, points, this.targets);
    return {
      points,
      quality,
      ...judgeConvergence(
        asJudged(quality, this.layout.goal?.isPeriodic),
        this.settings.method,
        this.settings.tolerance,
      ),
    };
  }
}
