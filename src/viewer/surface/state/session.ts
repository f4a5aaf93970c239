import { batch, computed, type ReadonlySignal, signal } from '@preact/signals-core';
import type { MeshOrigin } from '../files/mesh-origin.ts';
import type { Model } from '../model/model.ts';
import type { Symmetry } from '../model/symmetry.ts';
import type { SurfacePoint } from '../painting/geodesic-disk.ts';
import type { Painting } from '../painting/history.ts';
import { History } from '../painting/history.ts';
import { Player } from '../playback/player.ts';
import type { Coloration } from '../scene/color-scales.ts';
import type { Opened } from '../workers/open.ts';
import { colorationOf } from './coloration.ts';
import { Flattening, KeptMaps } from './flattening.ts';
import type { FinishedMap, Recipe } from './recipe.ts';
import { keyOf, recipeOf } from './recipe.ts';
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
  readonly unpainted: Painting;
  readonly history: History;
  /** The painting that was last saved as a project. */
  savedPainting?: Painting;
  /** The plane that the brush is mirrored in, once it has been looked for. */
  readonly symmetry = signal<Symmetry>();
  /** Whether the map on show is the paper's flow in small steps. */
  readonly watching = signal(false);
  readonly recipe: ReadonlySignal<Recipe>;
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

  /** `paintings` follow the given weights in the history, so that each can be undone. A map without a key is for these settings. */
  constructor(
    { source, model, weights, warnings }: Opened,
    paintings: (Painting & { map?: FinishedMap; key?: string })[],
    settings: SettingSignals,
  ) {
    this.source = source;
    this.model = model;
    this.warnings = warnings;
    this.givenWeights = weights;
    this.history = new History(weights);
    this.unpainted = this.history.painting.peek();
    this.recipe = computed(() => recipeOf(settings, this.history.marks, this.watching.value));
    const kept = new KeptMaps();
    for (const { weights, marks, map, key } of paintings) {
      this.history.commit(weights, marks);
      if (map) kept.add(this.history.weights.peek(), key ?? keyOf(this.recipe.peek()), map);
    }
    this.player = new Player(settings.speed);
    this.flattening = new Flattening(model, this.history.weights, this.recipe, kept, this.player);
    this.remeshing = new Remeshing(model, this.flattening, settings);
    this.coloration = colorationOf(this, settings);
  }

  beginPainting(): void {
    if (this.draft.peek()) return;
    this.flattening.hold();
    this.draft.value = { weights: this.history.weights.peek() };
  }

  showStroke(weights: Float64Array): void {
    this.draft.value = { weights };
    this.flattening.sketch(weights);
  }

  endPainting(): void {
    batch(() => {
      this.watching.value = false;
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
