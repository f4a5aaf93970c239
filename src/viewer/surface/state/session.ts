import { computed, type ReadonlySignal, signal, untracked } from '@preact/signals-core';
import { notifyError } from '../../shell/notices.ts';
import type { MeshOrigin } from '../files/mesh-origin.ts';
import type { Symmetry } from '../model/drawn-mesh.ts';
import type { Model } from '../model/model.ts';
import { paintedOnAllUses } from '../model/parts.ts';
import type { SurfacePoint } from '../painting/geodesic-disk.ts';
import { History, type Painting } from '../painting/history.ts';
import { NO_MARKS } from '../painting/marks.ts';
import { Player } from '../playback/player.ts';
import { LiveJob, runJob } from '../workers/jobs.ts';
import type { Opened } from '../workers/open.ts';
import { app, settings, unwrapAssetOptions } from './app.ts';
import { type Coloration, colorationOf } from './coloration.ts';
import { Flattening, KeptMaps } from './flattening.ts';
import { type FinishedMap, keyOf, RECIPES } from './recipe.ts';
import { Remeshing } from './remeshing.ts';
import { follow } from './scope.ts';

export type Side = 'surface' | 'flat';

/** The key is that of the map's recipe. A map without one is for the settings that it is opened with. */
export type MappedPainting = Painting & { map?: FinishedMap; key?: string };

/** The undo history that a mesh is opened with. It is empty if the mesh is new. */
export interface Recalled {
  paintings: MappedPainting[];
  at: number;
  /** Whether some of the paintings were made in other tabs. */
  otherTabs: boolean;
  outerVertex?: number | null;
}

/** Earlier releases did not note the aspect that pins were placed for. */
const withAspect = ({ weights, marks }: Painting): Painting => ({
  weights,
  marks:
    marks.pins.rectangle.length > 0 ? { ...marks, aspect: marks.aspect ?? settings.aspect.peek() } : marks,
});

/** One open mesh, with its painting and everything computed from them. It works until the scope that it was made in ends. */
export class Session {
  readonly source: MeshOrigin;
  readonly model: Model;
  /** Why it was opened in the task that suits it, until another is chosen. */
  readonly reason = signal<string>();
  /** With the weights that the mesh came with. */
  readonly unpainted: Painting;
  readonly history: History;
  /** The painting that was last saved as a project. */
  savedPainting?: Painting;
  private readonly foundSymmetry = signal<Symmetry>();
  /** The plane that the brush is mirrored in, if it is. It is looked for when it is first needed. */
  readonly symmetry = computed(() => (settings.mirror.value ? this.foundSymmetry.value : undefined));
  /** Paints at once what is left of the strokes that have been made. */
  finishStrokes?: () => void;
  readonly recipe = computed(() => RECIPES[settings.task.value](settings, this.history.marks, this.model));
  /** The painting with the stroke in progress. The wrapper is new each time the array has changed. */
  readonly draft = signal<{ weights: Float64Array; isMasked?: Uint8Array }>();
  readonly hover = signal<SurfacePoint & { side: Side }>();
  /** The half-edges that a click would mark. */
  readonly aimedEdges = signal<number[]>([]);
  private readonly preparing = signal(0);
  readonly player = new Player();
  /** That of the map on show. */
  readonly cut = computed(() => this.player.snapshot.value?.cut ?? this.model.cut);
  readonly flattening: Flattening;
  readonly remeshing: Remeshing;
  /** The model as an unwrap exports it, while that stands beside the old one. */
  readonly baked: LiveJob<'bakedView'>;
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
    readonly opened: Opened,
    { paintings, at }: Recalled,
  ) {
    const { source, model, weights } = opened;
    this.source = source;
    this.model = model;
    this.unpainted = { weights, marks: NO_MARKS };
    this.history =
      paintings.length > 0 ? new History(paintings.map(withAspect), at) : new History([this.unpainted]);
    const kept = new KeptMaps();
    for (const { weights, map, key } of paintings)
      if (map) kept.add(weights, key ?? keyOf(this.recipe.peek()), map);
    this.flattening = new Flattening(model, this.history, this.recipe, this.player, kept);
    this.remeshing = new Remeshing(model, this.flattening);
    this.baked = new LiveJob(
      'bakedView',
      () => {
        const [recipe, map] = [this.flattening.run.value?.request.recipe, this.flattening.map.value];
        const [{ mesh }, { placement }] = [model.surface, model];
        return recipe && map && { mesh, placement, map, recipe, options: unwrapAssetOptions() };
      },
      () => app.beside.value === 'baked' && !this.flattening.failure.value,
    );
    this.coloration = colorationOf(this);
    follow(() => {
      if (!settings.mirror.value || this.foundSymmetry.value) return;
      const find = async (): Promise<void> => {
        this.foundSymmetry.value = await runJob('findSymmetry', model.shape);
      };
      untracked(() => this.prepare(find).catch(notifyError));
    });
  }

  /** Makes these weights the painting. In an unwrap, the uses of one mesh share their texels, and so their paint. */
  paint(weights: Float64Array): void {
    const isShared = this.recipe.peek().kind === 'unwrap';
    this.history.commit(
      isShared ? paintedOnAllUses(this.model.surface.mesh, this.history.weights.peek(), weights) : weights,
    );
  }

  /** Gives the brush's value to some faces. */
  fill(isFilled: (face: number) => boolean): void {
    const value = settings.brushValue.peek();
    this.paint(this.history.weights.peek().map((weight, face) => (isFilled(face) ? value : weight)));
  }

  /** Plays the diffusion that leads to the map on show. The initial and the conformal map have none, so they give way. */
  watch(): void {
    const { map } = settings;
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
}

export const openSession = signal<Session>();

/** Runs `update` now and whenever a signal that it read changes, as long as a mesh is open. */
export const watch = (update: (session: Session) => void): void =>
  follow(() => openSession.value && update(openSession.value));

/** Calls `begin` for each mesh that is opened, in a scope that ends when that mesh is replaced. */
export const forEachSession = (begin: (session: Session) => void): void =>
  watch((session) => untracked(() => begin(session)));
