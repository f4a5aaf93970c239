import { batch, computed, effect, type ReadonlySignal, type Signal, signal } from '@preact/signals-core';
import type { RemeshSettings } from '../../../engine/vocabulary.ts';
import type { Model } from '../model/model.ts';
import { mayGlide } from '../playback/player.ts';
import type { Snapshot } from '../playback/snapshot.ts';
import { runJob } from '../workers/jobs.ts';
import type { RemeshView, ViewedRemeshInput } from '../workers/remesh.ts';
import { Derived } from './derived.ts';
import type { Flattening } from './flattening.ts';
import { followedLike } from './recipe.ts';
import { RULES, type SettingSignals } from './settings.ts';

/** What stands beside the surface: its map, or another mesh that turns with it. */
export type Beside = 'map' | 'original' | 'conformal' | 'baked';

/** What the page shows, whichever mesh is open. */
export interface Controls {
  settings: SettingSignals;
  /** From the surface at 0 to its flat map at 1. */
  morph: Signal<number>;
  beside: Signal<Beside>;
}

/** Remeshing as Choi and Rycroft (2018) tell it, and then the finished mesh. */
export const STEPS = ['map', 'lattice', 'lift', 'finished'] as const;
export type Step = (typeof STEPS)[number];

const MILLISECONDS = { rest: 1600, flat: 500, lift: 2200 };

/** About the length that gives the usual number of vertices, to two digits. */
export const usualEdgeLength = ({ area, placement }: Model): number =>
  Number(
    (Math.sqrt(area / (Math.sqrt(0.75) * Number(RULES.vertices.initial))) / placement.scale).toPrecision(2),
  );

/** Whether the vertices are counted, and so lie on a lattice before they are relaxed. */
export const isCounted = ({ remeshBy }: SettingSignals): boolean =>
  ['vertices', 'triangles', 'edge'].includes(remeshBy.value);

export function remeshOptions(settings: SettingSignals, model: Model): RemeshSettings {
  const { remeshBy, vertices, triangles, edgeLength, lattice, deviation, gridColumns, aspect } = settings;
  const like = followedLike(model, settings);
  if (like) return like.layout;
  if (remeshBy.value === 'sphere') return { target: 'sphere', vertices: vertices.value };
  const keepBoundary = settings.keepBoundary.value && model.cut.borders.length > 0;
  if (remeshBy.value === 'deviation') return { deviation: deviation.value, keepBoundary };
  const counted = { lattice: lattice.value, keepBoundary };
  if (remeshBy.value === 'vertices') return { ...counted, vertices: vertices.value };
  if (remeshBy.value === 'triangles') return { ...counted, triangles: triangles.value };
  if (remeshBy.value === 'edge')
    return { ...counted, edgeLength: edgeLength.value ?? usualEdgeLength(model) };
  const columns = Math.round(gridColumns.value);
  if (remeshBy.value === 'tube')
    return { target: 'tube', grid: [columns, Math.round(settings.tubeRows.value)] };
  return { target: 'rectangle', grid: [columns, Math.max(1, Math.round(columns / aspect.value))] };
}

/** Goes through the steps, one at a time or all in a row. */
class Story {
  readonly step = signal<Step>('finished');
  readonly playing = signal(false);
  readonly moving = signal(false);
  /** Whatever was started under an earlier number gives up. */
  private turn = 0;

  constructor(
    private readonly controls: Controls,
    private readonly isWaiting: () => boolean,
  ) {}

  async show(...steps: Step[]): Promise<void> {
    const { morph, beside, settings } = this.controls;
    const turn = ++this.turn;
    const pass = async (milliseconds: number, draw?: (share: number) => void): Promise<void> => {
      const start = performance.now();
      for (let share = 0; turn === this.turn && (share < 1 || this.isWaiting()); ) {
        await new Promise(requestAnimationFrame);
        share = Math.min(1, ((performance.now() - start) * settings.speed.peek()) / milliseconds);
        if (turn === this.turn) draw?.(share);
      }
    };
    [this.playing.value, this.moving.value] = [steps.length > 1, true];
    for (const step of steps) {
      batch(() => {
        [this.step.value, morph.value] = [step, 0];
        if (step === 'map' || step === 'lattice') beside.value = 'map';
      });
      await pass(1);
      if (step === 'lift' && mayGlide() && turn === this.turn) {
        morph.value = 1;
        await pass(MILLISECONDS.flat);
        await pass(MILLISECONDS.lift, (share) => {
          morph.value = 1 - share * share * (3 - 2 * share);
        });
      }
      if (step !== steps.at(-1)) await pass(MILLISECONDS.rest);
      if (turn !== this.turn) return;
    }
    this.stop();
  }

  stop(): void {
    this.turn++;
    this.playing.value = this.moving.value = false;
  }
}

type Remesh = Derived<ViewedRemeshInput, RemeshView>;

/** In the Remesh task, remeshes through each finished map. The lattice and the conformal map's wait until they are shown. */
export class Remeshing {
  readonly finished: Remesh;
  readonly lattice: Remesh;
  readonly conformal: Remesh;
  readonly story: Story;
  /** False where the new mesh is made without a lattice. */
  readonly hasSteps: ReadonlySignal<boolean>;
  /** The remesh that the step shows, unless that is the bare map. */
  readonly shown: ReadonlySignal<Remesh | undefined>;
  readonly busy = computed(() => this.all().some(({ pending }) => pending.value) || this.story.moving.value);
  private readonly stopEnding: () => void;

  constructor(model: Model, flattening: Flattening, controls: Controls) {
    const [{ surface, placement, shape, tree }, { settings, beside }] = [model, controls];
    const isOn = (): boolean => settings.task.value === 'remesh' && !flattening.run.value?.failure.value;
    const input = computed((): ViewedRemeshInput | undefined => {
      const run = flattening.run.value;
      const map = run?.outcome.value;
      if (!map) return undefined;
      const { frame } = run.timeline.snapshots.peek().at(-1) as Snapshot;
      const options = { ...remeshOptions(settings, model), weights: run.request.weights };
      const { recipe } = run.request;
      const like =
        recipe.like && model.like
          ? { mesh: model.like.mesh, outerVertex: recipe.settings.outerVertex }
          : undefined;
      return { surface, map, mask: recipe.mask, like, options, placement, frame, shape, tree };
    });
    const latticeOf = (vertices: number | undefined, isConformal: boolean): ViewedRemeshInput | undefined =>
      input.value && vertices
        ? {
            ...input.value,
            isConformal,
            like: undefined,
            options: { weights: input.value.options.weights, vertices, lattice: true },
          }
        : undefined;
    const isLattice = computed(() => {
      const { lattice, target } = remeshOptions(settings, model);
      return Boolean(lattice || target);
    });
    const count = (): number | undefined => this.finished.current.value?.report.vertices;
    const isOnAfter = (): boolean => isOn() && !this.finished.failure.value;
    const remesh = (given: () => ViewedRemeshInput | undefined, isWanted: () => boolean): Remesh =>
      new Derived(given, isWanted, (each, signal, onProgress) => runJob('remesh', each, signal, onProgress));

    this.story = new Story(controls, () => this.shown.peek()?.pending.peek() ?? false);
    this.hasSteps = computed(() => settings.remeshBy.value !== 'deviation');
    const needsLattice = computed(
      () => !isLattice.value && ['lattice', 'lift'].includes(this.story.step.value),
    );
    this.finished = remesh(() => input.value, isOn);
    this.lattice = remesh(
      () => latticeOf(count(), false),
      () => isOnAfter() && needsLattice.value,
    );
    this.conformal = remesh(
      () => latticeOf(count(), true),
      () => isOnAfter() && beside.value === 'conformal',
    );
    this.shown = computed(() => {
      if (!isOn() || this.story.step.value === 'map') return undefined;
      return needsLattice.value ? this.lattice : this.finished;
    });
    this.stopEnding = effect(() => {
      if (settings.task.value === 'remesh' && this.hasSteps.value) return;
      this.story.stop();
      this.story.step.value = 'finished';
    });
  }

  all(): Remesh[] {
    return [this.finished, this.lattice, this.conformal];
  }

  dispose(): void {
    this.story.stop();
    this.stopEnding();
    for (const each of this.all()) each.dispose();
  }
}
