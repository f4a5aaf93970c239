import { signedAreas } from '../../mesh/geometry.ts';
import type { Surface } from '../../mesh/mesh.ts';
import { counted } from '../../messages.ts';
import { sum } from '../../support/arrays.ts';
import { once } from '../../support/once.ts';
import { diffusedDensities, spreadOf } from '../flow/paper-flow.ts';
import { meshVertexOf } from '../land.ts';
import type { Iterate, RunClock } from '../levels/level-solver.ts';
import type { ResolvedSettings } from '../settings.ts';
import { type Layout, placeFinished, placeIterate } from '../start/placement.ts';
import { describeMissedPins, describePinnedTriangles } from '../target/pins.ts';
import type { FlattenReport, Frame, Solution, Stage } from '../types.ts';
import { asJudged, describeShortfall, describeStretch } from './convergence.ts';
import { densitiesOf, densityError, describeGrossErrors, measureQuality } from './quality.ts';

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
        if (excess) return spreadOf(diffusedDensities(excess, map().triangles));
        return spreadOf(densitiesOf(signedAreas(map().points, layout.land.triangles), targets));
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
    const { method, tolerance } = this.settings;
    const { steps, surface, targets } = this;
    const { land, goal } = this.layout;
    const points = placeFinished(this.layout, answer);
    const quality = measureQuality(surface, points, targets);
    const shortfall = describeShortfall(asJudged(quality, goal?.isPeriodic), method, tolerance);
    const missedPins = goal ? describeMissedPins(surface, points, goal.pins) : [];
    const converged = shortfall.length + missedPins.length === 0;
    const mayHideErrors = shortfall.length === 0 && method === 'refined' && quality.errorMax > tolerance;
    const backs = counted(surface.backFaces.length, 'face is', 'faces are');
    clock.book(this.stage);
    const report: FlattenReport = {
      method,
      backend: this.backend,
      converged,
      ...quality,
      pieces: land.pieces.count,
      holes: land.holes.length,
      ...(goal?.target === 'rectangle' && { corners: goal.corners.map((v) => meshVertexOf(surface, v)) }),
      repairs: { ...this.surface.repairs },
      steps: { flow: steps.flow, refine: steps.refine },
      seconds: { ...clock.seconds, total: sum(Object.values(clock.seconds)) },
      warnings: [
        ...new Set(warnings),
        ...missedPins,
        ...(goal && !converged ? describePinnedTriangles(land.triangles, goal.pins) : []),
        ...shortfall,
        ...(mayHideErrors ? describeGrossErrors(surface, points, targets, tolerance) : []),
        ...describeStretch(quality, !goal),
      ],
    };
    if (surface.backFaces.length > 0)
      report.warnings.push(`${backs} the back of another, and laid out as its mirror image, beside the map`);
    return { points, report };
  }
}
