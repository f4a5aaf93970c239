import { batch, effect, signal } from '@preact/signals-core';
import type { RemeshSettings } from '../../../engine/vocabulary.ts';
import { isCancellation } from '../../shell/worker-calls.ts';
import type { Model } from '../model/model.ts';
import type { Snapshot } from '../playback/snapshot.ts';
import { runJob } from '../workers/jobs.ts';
import type { MapRequest } from '../workers/map-maker.ts';
import type { RemeshInput, RemeshView } from '../workers/remesh.ts';
import type { Flattening, Run } from './flattening.ts';
import type { Recipe } from './recipe.ts';
import type { SettingSignals, SettingValues } from './settings.ts';

type Result = RemeshView & { run: Run; input: RemeshInput };

/** Only a rectangle takes a grid, and the sphere only a count. */
export function remeshBasis(
  { remeshBy }: SettingSignals,
  { kind, settings }: Recipe,
): SettingValues['remeshBy'] {
  return kind === 'sphere' || (remeshBy.value === 'grid' && settings.target !== 'rectangle')
    ? 'vertices'
    : remeshBy.value;
}

function optionsOf(settings: SettingSignals, { weights, recipe }: MapRequest): RemeshSettings {
  const basis = remeshBasis(settings, recipe);
  if (recipe.kind === 'sphere') return { weights, target: 'sphere', vertices: settings.vertices.value };
  if (basis === 'vertices')
    return { weights, vertices: settings.vertices.value, lattice: settings.lattice.value };
  if (basis === 'deviation') return { weights, deviation: settings.deviation.value };
  const columns = Math.round(settings.gridColumns.value);
  return {
    weights,
    target: 'rectangle',
    grid: [columns, Math.max(1, Math.round(columns / (recipe.settings.aspect ?? 1)))],
  };
}

/** While remeshing is switched on, remeshes through each finished map. */
export class Remeshing {
  /** The last remesh stays on show until the next is ready. */
  readonly result = signal<Result>();
  readonly failure = signal<string>();
  readonly pending = signal(false);
  readonly dispose: () => void;

  constructor({ surface, placement }: Model, flattening: Flattening, settings: SettingSignals) {
    const settle = (result?: Result, failure?: string): void =>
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
      const input = { surface, map: run.outcome.value, options: optionsOf(settings, run.request) };
      const { frame } = run.timeline.snapshots.peek().at(-1) as Snapshot;
      runJob('remesh', { ...input, placement, frame }, stale.signal).then(
        (result) => settle({ ...result, run, input }),
        (error) => isCancellation(error) || settle(undefined, error.message),
      );
      return () => stale.abort();
    });
  }
}
