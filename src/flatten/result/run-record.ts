import { sum } from '../../mesh/geometry.ts';
import type { Surface } from '../../mesh/surface.ts';
import { counted } from '../../support/messages.ts';
import { once } from '../../support/once.ts';
import type { Stopwatch } from '../../support/stopwatch.ts';
import type { Land } from '../land.ts';
import type { ResolvedSettings } from '../settings.ts';
import type { Start } from '../start/initial-map.ts';
import { placeFinished, placeIterate } from '../start/placement.ts';
import type { FlattenReport, Frame, Quality, Solution, Stage } from '../types.ts';
import type { Workspace } from '../workspace.ts';
import { describeStretch, judgeConvergence } from './convergence.ts';
import { describeGrossErrors, measureQuality } from './quality.ts';

/** A map with its sea, in units in which the land's area is about 1. */
export interface State {
  start: Start;
  workspace: Workspace;
  points: Float64Array;
}

export interface Iterate extends State {
  stage: Stage;
  error: number;
  backend: Frame['backend'];
}

export type RunClock = Stopwatch<Exclude<keyof FlattenReport['seconds'], 'total'>>;

interface Judged extends ReturnType<typeof judgeConvergence> {
  points: Float64Array;
  quality: Quality;
}

/** Follows the iterates of one run, and makes its result from the last of them or else from the best. */
export class RunRecord {
  private readonly steps = { initial: 0, flow: 0, refine: 0 };
  private backend: Frame['backend'] = 'cpu';
  private latest!: Iterate;
  private best: Iterate | undefined;

  constructor(
    private readonly surface: Surface,
    private readonly land: Land,
    private readonly settings: ResolvedSettings,
    private readonly targets: Float64Array,
  ) {}

  add(iterate: Iterate): Frame {
    const { stage, backend, error, start } = iterate;
    const { triangles } = iterate.workspace.domain;
    const step = sum(Object.values(this.steps));
    this.steps[stage]++;
    this.latest = iterate;
    if (stage === 'flow') this.backend = backend;
    if (error < (this.best?.error ?? Infinity)) this.best = iterate;
    const place = once(() => placeIterate(this.land, start.view, iterate.points));
    return {
      stage,
      step,
      backend,
      error,
      triangles,
      get points(): Float64Array {
        return place();
      },
    };
  }

  finish(warnings: string[], clock: RunClock): Solution {
    const { method } = this.settings;
    const { latest, best, steps } = this;
    let result = this.judge(latest);
    if (!result.converged && method !== 'paper' && best && best !== latest) result = this.judge(best);
    clock.book(latest.stage);
    const report: FlattenReport = {
      method,
      backend: this.backend,
      converged: result.converged,
      ...result.quality,
      pieces: this.land.pieces.count,
      holes: this.land.holes.length,
      repairs: { ...this.surface.repairs },
      steps: { flow: steps.flow, refine: steps.refine },
      seconds: { ...clock.seconds, total: sum(Object.values(clock.seconds)) },
      warnings: [...latest.start.warnings, ...warnings, ...result.warnings, ...this.remarksOn(result)],
    };
    return { points: result.points, report };
  }

  private remarksOn({ points, quality, converged }: Judged): string[] {
    const { surface, targets, settings } = this;
    const mayHideErrors = converged && settings.method === 'refined' && quality.errorMax > settings.tolerance;
    const backs = counted(surface.backFaces.length, 'face is', 'faces are');
    return [
      ...(mayHideErrors ? describeGrossErrors(surface, points, targets, settings.tolerance) : []),
      ...describeStretch(quality),
      ...(surface.backFaces.length > 0
        ? [`${backs} the back of another, and laid out as its mirror image, beside the map`]
        : []),
    ];
  }

  private judge(state: State): Judged {
    const points = placeFinished(this.land, state.start.view, state.points);
    const quality = measureQuality(this.surface, points, this.targets);
    return { points, quality, ...judgeConvergence(quality, this.settings.method, this.settings.tolerance) };
  }
}
