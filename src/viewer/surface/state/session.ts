import { batch, computed, type ReadonlySignal, signal } from '@preact/signals-core';
import type { MeshOrigin } from '../files/mesh-origin.ts';
import type { Model } from '../model/model.ts';
import type { SurfacePoint } from '../painting/geodesic-disk.ts';
import { History } from '../painting/history.ts';
import { Player } from '../playback/player.ts';
import type { Coloration } from '../scene/color-scales.ts';
import type { Opened } from '../workers/open.ts';
import { colorationOf } from './coloration.ts';
import { Flattening } from './flattening.ts';
import { Remeshing } from './remeshing.ts';
import type { SettingSignals } from './settings.ts';

export type Side = 'surface' | 'flat';

/** One open mesh, with its painting and everything computed from them. */
export class Session {
  readonly source: MeshOrigin;
  readonly model: Model;
  /** What reading the file left out or assumed. */
  readonly warnings: string[];
  /** The weights that the mesh came with. */
  readonly givenWeights: Float64Array;
  readonly history: History;
  /** The painting that was last saved as a project. */
  savedWeights?: Float64Array;
  /** The painting with the stroke in progress. The wrapper is new each time the array has changed. */
  readonly draft = signal<{ weights: Float64Array }>();
  readonly hover = signal<SurfacePoint & { side: Side }>();
  /** How many presets are being computed. */
  readonly preparing = signal(0);
  readonly player: Player;
  readonly flattening: Flattening;
  readonly remeshing: Remeshing;
  readonly coloration: ReadonlySignal<Coloration | undefined>;
  /** Whether a result is still to come, or still to be played. */
  readonly busy = computed(
    () =>
      this.draft.value !== undefined ||
      !this.flattening.run.value?.ended.value ||
      this.preparing.value > 0 ||
      this.remeshing.pending.value ||
      this.player.gliding.value ||
      (this.player.playing.value && !this.player.caughtUp.value),
  );

  /** `paintings` follow the given weights in the history, so that each can be undone. */
  constructor(
    { source, model, weights, warnings }: Opened,
    paintings: Float64Array[],
    settings: SettingSignals,
  ) {
    this.source = source;
    this.model = model;
    this.warnings = warnings;
    this.givenWeights = weights;
    this.history = new History(weights);
    for (const painting of paintings) this.history.commit(painting);
    this.player = new Player(model.surface.positions.length / 3);
    this.flattening = new Flattening(model, this.history.weights, settings, this.player);
    this.remeshing = new Remeshing(model, this.flattening, settings);
    this.coloration = colorationOf(this, settings);
  }

  beginPainting(): void {
    if (this.draft.peek()) return;
    this.flattening.hold();
    this.draft.value = { weights: this.history.weights.peek() };
  }

  endPainting(): void {
    batch(() => {
      this.draft.value = undefined;
      this.flattening.release();
    });
  }

  dispose(): void {
    this.remeshing.dispose();
    this.flattening.dispose();
    this.player.dispose();
  }
}
