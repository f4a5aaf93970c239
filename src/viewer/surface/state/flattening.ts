import { batch, computed, type ReadonlySignal, signal, untracked } from '@preact/signals-core';
import { WorkerCalls } from '../../shell/worker-calls.ts';
import { isLarge } from '../model/drawn-mesh.ts';
import type { Model } from '../model/model.ts';
import { type History, isSameArray } from '../painting/history.ts';
import type { Player } from '../playback/player.ts';
import { type SentSnapshot, type Snapshot, Timeline } from '../playback/snapshot.ts';
import type { MapRequest, Progress, SolverApi } from '../workers/solver-worker.ts';
import { type FinishedMap, keyOf, type Recipe } from './recipe.ts';
import { follow, onCleanup } from './scope.ts';

const BUDGET_BYTES = 256 * 2 ** 20;

/** The maps that were made of one mesh, so that undo, or a return to a setting, brings back the very same one. */
export class KeptMaps {
  /** The most recently used is last. */
  private entries: { weights: Float64Array; key: string; map: FinishedMap }[] = [];

  add(weights: Float64Array, key: string, map: FinishedMap): void {
    this.entries = [
      ...this.entries.filter((each) => each.weights !== weights || each.key !== key),
      { weights, key, map },
    ];
    const bytes = (): number =>
      this.entries.reduce((total, { map }) => total + map.uvs.byteLength + map.uvIndices.byteLength, 0);
    while (this.entries.length > 2 && bytes() > BUDGET_BYTES) this.entries.shift();
  }

  find({ weights, recipe }: MapRequest): FinishedMap | undefined {
    const key = keyOf(recipe);
    const map = this.entries.find((each) => each.weights === weights && each.key === key)?.map;
    if (map) this.add(weights, key, map);
    return map;
  }
}

/** While the brush rests, the map takes this many more sketches towards its painting. */
const SKETCHES_AT_REST = 25;
const MOST_TIMELINES = 5;

/** One flattening of one painting. */
export class Run {
  readonly key: string;
  readonly timeline = new Timeline();
  readonly outcome = signal<FinishedMap>();
  readonly failure = signal<string>();
  readonly progress = signal<Progress>();
  readonly ended = computed(() => this.outcome.value !== undefined || this.failure.value !== undefined);

  constructor(readonly request: MapRequest) {
    this.key = keyOf(request.recipe);
  }
}

const isSameCut = (a: Snapshot['cut'], b: Snapshot['cut']): boolean =>
  a.sources.length === b.sources.length && isSameArray(a.triangles, b.triangles);
const canSketch = ({ kind, like }: Recipe): boolean => !like && (kind === 'refined' || kind === 'sphere');
const withoutMarks = (recipe: Recipe): string =>
  keyOf({ ...recipe, settings: { ...recipe.settings, pins: [], corners: [] } });

/** Keeps the flat map up to date with the painting and the settings. The solving is done in a worker. */
export class Flattening {
  readonly run = signal<Run>();
  /** How that run ended, once it has. */
  readonly map = computed(() => this.run.value?.outcome.value);
  readonly failure = computed(() => this.run.value?.failure.value);
  private readonly worker = new WorkerCalls<SolverApi>(
    new Worker(new URL('../workers/solver-worker.ts', import.meta.url), { type: 'module' }),
  );
  /** Finished runs for the present painting, so that switching between maps keeps their iterations. */
  private finished: Run[] = [];
  private readonly held = signal(false);
  private active?: Run;
  private cut?: Snapshot['cut'];
  private sea: Uint32Array = new Uint32Array(0);
  /** The stroke that is being followed. */
  private stroke?: { weights: Float64Array; sketchesLeft: number; isSketching: boolean };

  constructor(
    private readonly model: Model,
    history: History,
    recipe: ReadonlySignal<Recipe>,
    private readonly player: Player,
    private readonly kept: KeptMaps,
  ) {
    const { surface, placement, cutsFrom, like } = model;
    // If this fails, so does the first run, which reports it.
    this.worker.call('load', { surface, placement, cutsFrom, like }).catch(() => {});
    follow(() => {
      if (this.held.value) return;
      const request = { recipe: recipe.value, weights: history.weights.value };
      untracked(() => this.catchUpWith(request));
    });
    onCleanup(() => {
      this.active = this.stroke = undefined;
      this.worker.end();
    });
  }

  /** Stops the run for the length of a stroke. */
  hold(): void {
    this.held.value = true;
    this.player.freeze();
    this.active = undefined;
  }

  /** Moves the map towards a stroke that is still being made. */
  async sketch(weights: Float64Array): Promise<void> {
    const recipe = this.run.peek()?.request.recipe;
    if (!recipe || !canSketch(recipe)) return;
    this.stroke ??= { weights, sketchesLeft: 0, isSketching: false };
    const stroke = Object.assign(this.stroke, { weights, sketchesLeft: SKETCHES_AT_REST });
    if (stroke.isSketching) return;
    stroke.isSketching = true;
    while (stroke === this.stroke && stroke.sketchesLeft-- > 0) {
      const request = { recipe, weights: stroke.weights };
      const sketch = await this.worker.call('sketch', request).catch(() => undefined);
      if (stroke !== this.stroke) break;
      if (sketch) this.player.showSketch(this.received(sketch));
      else if (!(await this.prime(request))) break;
      await new Promise(requestAnimationFrame);
    }
    stroke.isSketching = false;
  }

  release(): void {
    this.stroke = undefined;
    this.player.thaw();
    this.held.value = false;
  }

  /** Plays the run in small steps of its diffusion, from the start. */
  watch(): void {
    const run = this.run.peek();
    if (!run || this.held.peek()) return;
    if (run.request.shows === 'diffusion' && (run === this.active || run.outcome.peek()))
      this.player.playFrom(0);
    else this.start({ ...run.request, shows: 'diffusion', map: this.kept.find(run.request) }, true);
  }

  /** Goes back to the initial map and waits there. */
  reset(): void {
    const run = this.run.peek();
    if (!run) return;
    const stage = run.timeline.snapshots.peek()[0]?.stage;
    if (stage !== 'previous' && stage !== 'result' && !run.failure.peek()) this.player.seek(0);
    else this.start({ ...run.request, shows: 'all' }, false);
  }

  /** Each step brings its own copy of the cut and the sea. Sharing them spares the views work, and saves most of their size. */
  private received(snapshot: SentSnapshot): Snapshot {
    const { cut, seaTriangles } = snapshot;
    if (!cut || !this.cut || !isSameCut(cut, this.cut)) this.cut = cut ?? this.model.cut;
    if (!isSameArray(seaTriangles, this.sea)) this.sea = seaTriangles;
    return { ...snapshot, cut: this.cut, seaTriangles: this.sea };
  }

  /** Solves unseen, so that the solver has this map for a sketch to go on from. */
  private prime(request: MapRequest): Promise<FinishedMap | undefined> {
    return this.worker.call('solve', { ...request, shows: 'answer' }).catch(() => undefined);
  }

  /** A large mesh waits until it is painted, since a whole solve for nothing would slow the page. */
  private primeIfCheap(request: MapRequest): void {
    if (canSketch(request.recipe) && !isLarge(this.model.surface)) this.prime(request);
  }

  private catchUpWith(request: MapRequest): void {
    const [key, shown] = [keyOf(request.recipe), this.run.value];
    const isShown = shown?.request.weights === request.weights && shown.key === key;
    const wasSketched = this.player.snapshot.value?.stage === 'sketch';
    if (isShown && !wasSketched && (shown === this.active || shown.ended.value)) return;
    this.finished = this.finished.filter((run) => run.request.weights === request.weights);
    const known = this.finished.find((run) => run.key === key);
    if (known) {
      this.active = undefined;
      this.show(known, true);
      this.worker.call('cancel', undefined).catch(() => {});
      this.primeIfCheap(request);
      return;
    }
    // A pin or a corner that was moved should not send the map back to its start.
    const isNudge =
      shown && shown.key !== key && withoutMarks(shown.request.recipe) === withoutMarks(request.recipe);
    this.start({ ...request, shows: isNudge ? 'answer' : undefined }, true, this.kept.find(request));
  }

  private show(run: Run, playing: boolean): void {
    const [before, now] = [this.run.peek()?.request.recipe, run.request.recipe];
    batch(() => {
      // One map must not stand under another's name while that is being made.
      if (before?.kind !== now.kind || before.settings.target !== now.settings.target) this.player.clear();
      this.run.value = run;
      this.player.load(run.timeline, playing);
    });
  }

  private async start(request: MapRequest, playing: boolean, known?: FinishedMap): Promise<void> {
    const run = new Run(request);
    this.active = run;
    this.finished = this.finished.filter(({ key }) => key !== run.key).slice(-MOST_TIMELINES);
    this.show(run, playing);
    const add = (news: SentSnapshot | Progress): void => {
      if (!('stage' in news)) run.progress.value = news;
      else if (run === this.active) run.timeline.add(this.received(news));
    };
    try {
      if (known) add(await this.worker.call('show', { ...request, map: known }));
      const outcome = known ?? (await this.worker.call('solve', request, add));
      if (run !== this.active) return;
      this.finished.push(run);
      this.kept.add(request.weights, run.key, outcome);
      run.outcome.value = outcome;
      if (known) this.primeIfCheap(request);
    } catch (error) {
      if (run !== this.active) return;
      run.failure.value = (error as Error).message;
      this.player.clear();
    }
    if (run === this.active) this.active = undefined;
  }
}
