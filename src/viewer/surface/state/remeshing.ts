import { batch, computed, type ReadonlySignal, signal } from '@preact/signals-core';
import type { RemeshSettings } from '../../../engine/vocabulary.ts';
import type { Model } from '../model/model.ts';
import { mayGlide } from '../playback/player.ts';
import type { Snapshot } from '../playback/snapshot.ts';
import { LiveJob } from '../workers/jobs.ts';
import type { ViewedRemeshInput } from '../workers/remesh.ts';
import { app, settings } from './app.ts';
import type { Flattening } from './flattening.ts';
import { followedLike } from './recipe.ts';
import { follow, onCleanup } from './scope.ts';
import { RULES, type SettingValues } from './settings.ts';

/** Remeshing as Choi and Rycroft (2018) tell it, and then the finished mesh. */
export const STEPS = ['map', 'lattice', 'lift', 'finished'] as const;
export type Step = (typeof STEPS)[number];

const MILLISECONDS = { rest: 1600, flat: 500, lift: 2200 };

/** About the length that gives the usual number of vertices, to two digits. */
export const usualEdgeLength = ({ area, placement }: Model): number =>
  Number(
    (Math.sqrt(area / (Math.sqrt(0.75) * Number(RULES.vertices.initial))) / placement.scale).toPrecision(2),
  );

export const isRemeshedBy = (...bases: SettingValues['remeshBy'][]): boolean =>
  bases.includes(settings.remeshBy.value);

/** Whether the new mesh is a grid or an icosahedron. */
export const isRegular = (): boolean => isRemeshedBy('grid', 'tube', 'sphere');

export function remeshOptions(model: Model): RemeshSettings {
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
  /** False where the new mesh is made without a lattice. */
  readonly hasSteps = computed(() => !isRemeshedBy('deviation'));

  constructor(private readonly isWaiting: () => boolean) {
    onCleanup(() => this.stop());
    follow(() => {
      if (settings.task.value === 'remesh' && this.hasSteps.value) return;
      this.stop();
      this.step.value = 'finished';
    });
  }

  /** Goes to the step before or after the one shown. */
  stepBy(direction: 1 | -1): void {
    const step = STEPS[STEPS.indexOf(this.step.peek()) + direction];
    if (step && this.hasSteps.peek()) this.show(step);
  }

  /** Stops the steps, or plays them on from the one shown; at the last, from the first. */
  togglePlay(): void {
    const step = this.step.peek();
    if (this.playing.peek()) this.show(step);
    else if (this.hasSteps.peek()) this.show(...STEPS.slice(STEPS.indexOf(step) % (STEPS.length - 1)));
  }

  async show(...steps: Step[]): Promise<void> {
    const { morph, beside } = app;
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

type Remesh = LiveJob<'remesh'>;

function inputOf(model: Model, flattening: Flattening): ViewedRemeshInput | undefined {
  const [run, map] = [flattening.run.value, flattening.map.value];
  if (!run || !map) return undefined;
  const { surface, placement, shape, tree } = model;
  const { recipe, weights } = run.request;
  const { frame } = run.timeline.snapshots.peek().at(-1) as Snapshot;
  const options = { ...remeshOptions(model), weights };
  const like =
    recipe.like && model.like
      ? { mesh: model.like.mesh, outerVertex: recipe.settings.outerVertex }
      : undefined;
  return { surface, map, mask: recipe.mask, like, options, placement, frame, shape, tree };
}

/** The plain lattice with as many vertices as a finished mesh has. */
function latticeOf({ input, current }: Remesh, isConformal: boolean): ViewedRemeshInput | undefined {
  const [given, vertices] = [input.value, current.value?.report.vertices];
  if (!given || !vertices) return undefined;
  const options = { weights: given.options.weights, vertices, lattice: true };
  return { ...given, isConformal, like: undefined, options };
}

/** In the Remesh task, remeshes through each finished map. The lattice and the conformal map's wait until they are shown. */
export class Remeshing {
  readonly finished: Remesh;
  readonly conformal: Remesh;
  readonly all: Remesh[];
  readonly story = new Story(() => this.shown.peek()?.pending.peek() ?? false);
  /** The remesh that the step shows, unless that is the bare map. */
  readonly shown: ReadonlySignal<Remesh | undefined>;
  readonly busy = computed(() => this.all.some(({ pending }) => pending.value) || this.story.moving.value);

  constructor(model: Model, flattening: Flattening) {
    const { step } = this.story;
    const isOn = (): boolean => settings.task.value === 'remesh' && !flattening.failure.value;
    const finished = new LiveJob('remesh', () => inputOf(model, flattening), isOn);
    const latticeWhile = (isWanted: () => boolean, isConformal: boolean): Remesh =>
      new LiveJob(
        'remesh',
        () => latticeOf(finished, isConformal),
        () => isOn() && !finished.failure.value && isWanted(),
      );
    const needsLattice = computed(() => {
      const { lattice, target } = remeshOptions(model);
      return !lattice && !target && ['lattice', 'lift'].includes(step.value);
    });
    const lattice = latticeWhile(() => needsLattice.value, false);
    this.finished = finished;
    this.conformal = latticeWhile(() => app.beside.value === 'conformal', true);
    this.all = [finished, lattice, this.conformal];
    this.shown = computed(() => {
      if (!isOn() || step.value === 'map') return undefined;
      return needsLattice.value ? lattice : finished;
    });
  }
}
