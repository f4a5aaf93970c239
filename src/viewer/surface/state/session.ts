import { batch, computed, type ReadonlySignal, signal } from '@preact/signals-core';
import type { MeshOrigin } from '../files/mesh-origin.ts';
import type { Model } from '../model/model.ts';
import { paintedOnAllUses } from '../model/parts.ts';
import type { Symmetry } from '../model/symmetry.ts';
import type { SurfacePoint } from '../painting/geodesic-disk.ts';
import { History, type Painting } from '../painting/history.ts';
import { NO_MARKS } from '../painting/marks.ts';
import { Player } from '../playback/player.ts';
import type { Coloration } from '../scene/color-scales.ts';
import { runJob } from '../workers/jobs.ts';
import type { Opened } from '../workers/open.ts';
import type { BakedView, MeshExport } from '../workers/write-files.ts';
import { colorationOf } from './coloration.ts';
import { Derived } from './derived.ts';
import { Flattening, KeptMaps } from './flattening.ts';
import { type FinishedMap, keyOf, RECIPES, type Recipe } from './recipe.ts';
import { type Controls, Remeshing } from './remeshing.ts';
import { unwrapAssetOptions } from './settings.ts';

export type Side = 'surface' | 'flat';

/** A map without a key is for the settings that it is opened with. */
export type MappedPainting = Painting & { map?: FinishedMap; key?: string };

/** The undo history that a mesh is opened with. It is empty if the mesh is new. */
export interface Recalled {
  paintings: MappedPainting[];
  at: number;
  /** Whether some of the paintings were made in other tabs. */
  otherTabs: boolean;
  outerVertex?: number | null;
}

/** One open mesh, with its painting and everything computed from them. */
export class Session {
  readonly source: MeshOrigin;
  readonly model: Model;
  /** What reading the file left out or assumed. */
  readonly warnings: string[];
  /** The names of the materials and images that the mesh asked for in vain. */
  readonly missing: string[];
  /** Why it was opened in the task that suits it, until another is chosen. */
  readonly reason = signal<string>();
  /** The weights that the mesh came with. */
  readonly givenWeights: Float64Array;
  readonly unpainted: Painting;
  readonly history: History;
  /** The painting that was last saved as a project. */
  savedPainting?: Painting;
  /** The plane that the brush is mirrored in, once it has been looked for. */
  readonly symmetry = signal<Symmetry>();
  /** Paints at once what is left of the strokes that have been made. */
  finishStrokes?: () => void;
  readonly recipe: ReadonlySignal<Recipe>;
  /** The painting with the stroke in progress. The wrapper is new each time the array has changed. */
  readonly draft = signal<{ weights: Float64Array; isMasked?: Uint8Array }>();
  readonly hover = signal<SurfacePoint & { side: Side }>();
  /** The half-edges that a click would mark. */
  readonly aimedEdges = signal<number[]>([]);
  private readonly preparing = signal(0);
  readonly player: Player;
  readonly flattening: Flattening;
  readonly remeshing: Remeshing;
  /** The model as an unwrap exports it, while that stands beside the old one. */
  readonly baked: Derived<MeshExport, BakedView>;
  readonly coloration: ReadonlySignal<Coloration | undefined>;
  /** Whether a result is still to come, or still to be played. */
  readonly busy = computed(
    () =>
      this.draft.value !== undefined ||
      !this.flattening.run.value?.ended.value ||
      this.preparing.value > 0 ||
      this.remeshing.busy.value ||
      this.baked.pending.value ||
      this.player.gliding.value ||
      (this.player.playing.value && !this.player.caughtUp.value),
  );

  constructor(
    { source, model, weights, warnings, missing }: Opened,
    { paintings, at }: Recalled,
    private readonly controls: Controls,
  ) {
    const { settings } = controls;
    this.source = source;
    this.model = model;
    this.warnings = warnings;
    this.missing = missing;
    this.givenWeights = weights;
    this.unpainted = { weights, marks: NO_MARKS };
    // Earlier releases did not note the aspect that pins were placed for.
    const withAspect = ({ weights, marks }: Painting): Painting => ({
      weights,
      marks:
        marks.pins.rectangle.length > 0
          ? { ...marks, aspect: marks.aspect ?? settings.aspect.peek() }
          : marks,
    });
    this.history =
      paintings.length > 0 ? new History(paintings.map(withAspect), at) : new History([this.unpainted]);
    this.recipe = computed(() => RECIPES[settings.task.value](settings, this.history.marks, model));
    const kept = new KeptMaps();
    for (const { weights, map, key } of paintings)
      if (map) kept.add(weights, key ?? keyOf(this.recipe.peek()), map);
    this.player = new Player(settings.speed);
    this.flattening = new Flattening(model, this.history.weights, this.recipe, kept, this.player);
    this.remeshing = new Remeshing(model, this.flattening, controls);
    this.baked = new Derived(
      () => {
        const run = this.flattening.run.value;
        const map = run?.outcome.value;
        return (
          map && {
            mesh: model.surface.mesh,
            stem: 'baked',
            format: 'glb',
            map,
            recipe: run.request.recipe,
            options: unwrapAssetOptions(settings),
          }
        );
      },
      () => controls.beside.value === 'baked' && !this.flattening.run.value?.failure.value,
      (input, signal, onProgress) =>
        runJob('bakedView', { ...input, placement: model.placement }, signal, onProgress),
    );
    this.coloration = colorationOf(this, controls);
  }

  /** Makes these weights the painting. In an unwrap, the uses of one mesh share their texels, and so their paint. */
  paint(weights: Float64Array): void {
    const isShared = this.recipe.peek().kind === 'unwrap';
    this.history.commit(
      isShared ? paintedOnAllUses(this.model.surface.mesh, this.history.weights.peek(), weights) : weights,
    );
  }

  /** Plays the diffusion that leads to the map on show. The initial and the conformal map have none, so they give way. */
  watch(): void {
    const { map } = this.controls.settings;
    if (map.peek() === 'initial' || map.peek() === 'conformal') map.value = 'refined';
    this.flattening.watch();
  }

  /** Counts the session as busy while `work` goes on. */
  async prepare<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    this.preparing.value++;
    try {
      return await work();
    } finally {
      this.preparing.value--;
    }
  }

  beginPainting(): void {
    if (this.draft.peek()) return;
    this.flattening.hold();
    this.remeshing.story.stop();
    this.draft.value = { weights: this.history.weights.peek() };
  }

  showStroke(weights: Float64Array): void {
    this.draft.value = { weights };
    this.flattening.sketch(weights);
  }

  endPainting(): void {
    batch(() => {
      this.draft.value = undefined;
      this.flattening.release();
    });
  }

  dispose(): void {
    this.remeshing.dispose();
    this.baked.dispose();
    this.flattening.dispose();
    this.player.dispose();
  }
}
