import { computed, effect, signal, untracked } from '@preact/signals-core';
import { WorkerCalls } from '../../shell/worker-calls.ts';
import type { Model } from '../model/model.ts';
import type { Player } from '../playback/player.ts';
import { Timeline } from '../playback/timeline.ts';
import type { Outcome, SolveRequest, SolverApi } from '../workers/solver-worker.ts';
import type { MapKind, SettingSignals } from './settings.ts';

/** One flattening of one painting. */
export class Run {
  readonly request: SolveRequest;
  readonly timeline = new Timeline();
  readonly outcome = signal<Outcome>();
  readonly failure = signal<string>();
  readonly ended = computed(() => this.outcome.value !== undefined || this.failure.value !== undefined);

  constructor(request: SolveRequest) {
    this.request = request;
  }
}

function isSameRequest(a: SolveRequest, b: SolveRequest): boolean {
  return a.weights === b.weights && JSON.stringify(a.settings) === JSON.stringify(b.settings);
}

/** Keeps the flat map up to date with the painting and the settings. The solving is done in a worker. */
export class Flattening {
  readonly run = signal<Run>();
  private readonly worker = new WorkerCalls<SolverApi>(
    new Worker(new URL('../workers/solver-worker.ts', import.meta.url), { type: 'module' }),
  );
  /** Finished runs for the present painting, so that switching between maps is instant. */
  private readonly finished = new Map<MapKind, Run>();
  private readonly held = signal(false);
  private readonly player: Player;
  private readonly stopFollowing: () => void;
  private active?: Run;

  constructor(model: Model, weights: { value: Float64Array }, settings: SettingSignals, player: Player) {
    this.player = player;
    // If this fails, so does the first run, which reports it.
    this.worker.call('load', { surface: model.surface, scale: model.placement.scale }).catch(() => {});
    this.stopFollowing = effect(() => {
      if (this.held.value) return;
      const request: SolveRequest = {
        map: settings.map.value,
        weights: weights.value,
        settings: {
          backend: settings.backend.value,
          init: settings.init.value === 'auto' ? undefined : settings.init.value,
          tolerance: settings.tolerance.value,
          outerVertex: settings.outerVertex.value ?? undefined,
        },
      };
      untracked(() => this.follow(request));
    });
  }

  /** Cancels the run and holds the map still, for the length of a stroke. */
  hold(): void {
    this.held.value = true;
    this.player.freeze();
    this.cancel();
  }

  release(): void {
    this.player.thaw();
    this.held.value = false;
  }

  /** Goes back to the initial map and waits there. */
  reset(): void {
    const run = this.run.peek();
    if (!run) return;
    if (run.timeline.snapshots.peek()[0]?.stage === 'initial' && !run.failure.peek()) this.player.seek(0);
    else this.start({ ...run.request, cold: true }, false);
  }

  dispose(): void {
    this.stopFollowing();
    this.active = undefined;
    this.worker.end();
  }

  private follow(request: SolveRequest): void {
    for (const [map, run] of this.finished)
      if (!isSameRequest(run.request, request)) this.finished.delete(map);
    const known = this.finished.get(request.map);
    if (!known) this.start(request, true);
    else if (known !== this.run.value) {
      this.cancel();
      this.show(known, true);
    }
  }

  private show(run: Run, playing: boolean): void {
    this.run.value = run;
    this.player.load(run.timeline, playing);
  }

  private cancel(): void {
    if (this.active) this.worker.call('cancel', undefined).catch(() => {});
    this.active = undefined;
  }

  private async start(request: SolveRequest, playing: boolean): Promise<void> {
    const run = new Run(request);
    this.active = run;
    this.finished.delete(request.map);
    this.show(run, playing);
    try {
      const outcome = await this.worker.call('solve', request, (snapshot) => {
        if (run === this.active) run.timeline.add(snapshot);
      });
      if (run !== this.active) return;
      this.finished.set(request.map, run);
      run.outcome.value = outcome;
    } catch (error) {
      if (run === this.active) run.failure.value = (error as Error).message;
    }
    if (run === this.active) this.active = undefined;
  }
}
