import { batch, effect, signal } from '@preact/signals-core';
import { isCancellation } from '../../shell/worker-calls.ts';
import type { Model } from '../model/model.ts';
import type { RemeshView } from '../workers/job-worker.ts';
import { runJob } from '../workers/jobs.ts';
import type { Flattening, Run } from './flattening.ts';
import type { SettingSignals } from './settings.ts';

/** While remeshing is switched on, remeshes through each finished map. */
export class Remeshing {
  /** The last remesh stays on show until the next is ready. */
  readonly result = signal<RemeshView & { run: Run }>();
  readonly failure = signal<string>();
  readonly pending = signal(false);
  readonly dispose: () => void;

  constructor({ surface, placement }: Model, flattening: Flattening, settings: SettingSignals) {
    const settle = (result?: RemeshView & { run: Run }, failure?: string): void =>
      batch(() => {
        this.result.value = result;
        this.failure.value = failure;
        this.pending.value = false;
      });

    this.dispose = effect(() => {
      const run = settings.remesh.value ? flattening.run.value : undefined;
      if (!run || run.failure.value) return settle();
      this.pending.value = true;
      if (!run.outcome.value) return;
      const stale = new AbortController();
      const options = {
        weights: run.request.weights,
        vertices: settings.vertices.value,
        lattice: settings.lattice.value,
      };
      runJob(
        'remesh',
        {
          surface,
          placement,
          map: run.outcome.value,
          frame: run.timeline.snapshots.peek().at(-1)?.frame,
          options,
        },
        stale.signal,
      ).then(
        (result) => settle({ ...result, run }),
        (error) => isCancellation(error) || settle(undefined, error.message),
      );
      return () => stale.abort();
    });
  }
}
