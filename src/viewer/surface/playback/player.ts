import { batch, computed, effect, type ReadonlySignal, signal, untracked } from '@preact/signals-core';
import { isLarge } from '../model/drawn-mesh.ts';
import { type Anchor, anchored, blend, type DrawnMap, drawnAt, restated } from './drawn-map.ts';
import { type Snapshot, Timeline } from './snapshot.ts';

const GLIDE_MILLISECONDS = 320;
/** About how long playback takes to catch up, however many iterations wait. None is left out. */
const CATCH_UP_MILLISECONDS = 1400;
/** A diffusion that is watched never goes faster than this for each step. */
const WATCHED_MILLISECONDS = 130;

export const mayGlide = (): boolean => !matchMedia('(prefers-reduced-motion)').matches;

/** Moves through a timeline, gliding from each iteration to the next. */
export class Player {
  readonly timeline = signal(new Timeline());
  readonly drawn = signal<DrawnMap>();
  readonly playing = signal(true);
  readonly gliding = signal(false);
  /** The iteration shown. It belongs to the previous run until this one yields its first. */
  readonly snapshot = computed(() => this.drawn.value?.snapshot);
  private readonly step = signal(-1);
  readonly ahead = computed(() => this.snapshots().filter(({ step }) => step > this.step.value));
  readonly behind = computed(() => this.snapshots().filter(({ step }) => step < this.step.value));
  /** Whether the newest iteration is drawn and at rest. */
  readonly caughtUp = computed(() => this.ahead.value.length === 0 && !this.gliding.value);
  /** While it is set, sketches are drawn about it. */
  anchor?: Anchor;
  private readonly stopAdvancing: () => void;
  private readonly frozen = signal(false);
  private target?: Snapshot;
  private frameRequest = 0;

  constructor(speed: ReadonlySignal<number>) {
    this.stopAdvancing = effect(() => {
      const ahead = this.ahead.value;
      if (this.gliding.value || this.frozen.value) return;
      // A run's answer takes the place of its last step.
      const revised = this.snapshots().find(({ step }) => step === this.step.value);
      if (revised && revised !== this.target) untracked(() => this.goTo(revised, 0));
      if (ahead.length === 0 || this.gliding.peek()) return;
      // Even a paused player shows a run's first iteration.
      if (!this.playing.value && this.step.value >= 0) return;
      const milliseconds =
        (ahead[0].diffused && this.step.value >= 0
          ? WATCHED_MILLISECONDS * (ahead[0].stage === 'flow' ? 1 : 3)
          : Math.min(GLIDE_MILLISECONDS, CATCH_UP_MILLISECONDS / (2 * ahead.length))) / speed.peek();
      untracked(() => this.goTo(ahead[0], milliseconds));
    });
  }

  /** Starts on another run: at its beginning, or at its end if it has been watched before. */
  load(timeline: Timeline, playing: boolean): void {
    batch(() => {
      this.timeline.value = timeline;
      this.playing.value = playing;
      this.step.value = -1;
      this.target = undefined;
      cancelAnimationFrame(this.frameRequest);
      this.gliding.value = false;
      const last = timeline.snapshots.peek().at(-1);
      if (last) this.goTo(last, GLIDE_MILLISECONDS);
    });
  }

  /** Draws no map until the next arrives. */
  clear(): void {
    this.load(new Timeline(), true);
    this.drawn.value = undefined;
  }

  replay(): void {
    this.playFrom(0);
  }

  skipToEnd(): void {
    if (this.ahead.peek().length > 0 || !this.playing.peek()) this.playFrom(-1);
  }

  private playFrom(index: number): void {
    batch(() => {
      this.seek(index);
      this.playing.value = true;
    });
  }

  /** Stops at once, even between two iterations: under a brush, only sketches move the map. */
  freeze(): void {
    cancelAnimationFrame(this.frameRequest);
    this.frozen.value = true;
  }

  /** Without a glide, between whose ends a triangle might fold. */
  showSketch(sketch: Snapshot): void {
    // The view is not framed anew under the brush.
    const drawn = { ...drawnAt(sketch), halfSize: this.drawn.peek()?.halfSize ?? sketch.halfSize };
    this.drawn.value = this.anchor ? anchored(drawn, this.anchor) : drawn;
  }

  thaw(): void {
    this.anchor = undefined;
    this.frozen.value = false;
    if (this.gliding.peek() && this.target) this.glideTo(this.target, GLIDE_MILLISECONDS);
  }

  /** Pauses on the kept iteration with this index; -1 is the last. */
  seek(index: number): void {
    this.pauseOn(this.snapshots().at(index));
  }

  stepBy(direction: 1 | -1): void {
    this.pauseOn(direction > 0 ? this.ahead.value[0] : this.behind.value.at(-1));
  }

  dispose(): void {
    this.stopAdvancing();
    cancelAnimationFrame(this.frameRequest);
  }

  private snapshots(): readonly Snapshot[] {
    return this.timeline.value.snapshots.value;
  }

  private pauseOn(snapshot: Snapshot | undefined): void {
    batch(() => {
      this.playing.value = false;
      if (snapshot) this.goTo(snapshot, GLIDE_MILLISECONDS / 2);
    });
  }

  private goTo(snapshot: Snapshot, milliseconds: number): void {
    this.step.value = snapshot.step;
    this.gliding.value = true;
    this.glideTo(snapshot, milliseconds);
  }

  private glideTo(snapshot: Snapshot, milliseconds: number): void {
    cancelAnimationFrame(this.frameRequest);
    this.target = snapshot;
    const shown = mayGlide() && !isLarge(snapshot.cut) ? this.drawn.peek() : undefined;
    const from = shown && restated(shown, snapshot);
    const start = performance.now();
    const draw = (): void => {
      const share = (performance.now() - start) / milliseconds;
      // Without a glide, a watched step still stands for its time.
      if ((from || (snapshot.diffused && this.playing.peek())) && share < 1) {
        if (from) this.drawn.value = blend(from, share);
        else if (this.snapshot.peek() !== snapshot) this.drawn.value = drawnAt(snapshot);
        this.frameRequest = requestAnimationFrame(draw);
        return;
      }
      batch(() => {
        this.drawn.value = drawnAt(snapshot);
        this.gliding.value = false;
      });
    };
    this.frameRequest = requestAnimationFrame(draw);
  }
}
