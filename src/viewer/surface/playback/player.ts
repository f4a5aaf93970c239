import { batch, computed, effect, signal, untracked } from '@preact/signals-core';
import type { Snapshot } from './snapshot.ts';
import { Timeline } from './timeline.ts';

/** The map as it is drawn at this instant: at `snapshot`, or on its way there. */
export interface Pose extends Pick<Snapshot, 'points' | 'halfSize'> {
  snapshot: Snapshot;
}

const GLIDE_MILLISECONDS = 220;
/** About how long playback takes to catch up, however many iterations wait. None is left out. */
const CATCH_UP_MILLISECONDS = 900;

function blend(from: Pose, to: Snapshot, share: number, landLength: number): Pose {
  const points = to.points.slice();
  const length = from.points.length === points.length ? points.length : landLength;
  for (let i = 0; i < length; i++) points[i] = from.points[i] + share * (points[i] - from.points[i]);
  const half = (axis: number): number =>
    from.halfSize[axis] + share * (to.halfSize[axis] - from.halfSize[axis]);
  return { snapshot: to, points, halfSize: [half(0), half(1)] };
}

/** Moves through a timeline, gliding from each iteration to the next. */
export class Player {
  readonly timeline = signal(new Timeline());
  readonly pose = signal<Pose>();
  readonly playing = signal(true);
  readonly gliding = signal(false);
  /** The iteration shown. It belongs to the previous run until this one yields its first. */
  readonly snapshot = computed(() => this.pose.value?.snapshot);
  private readonly step = signal(-1);
  readonly ahead = computed(() => this.snapshots().filter(({ step }) => step > this.step.value));
  readonly behind = computed(() => this.snapshots().filter(({ step }) => step < this.step.value));
  /** Whether the newest iteration is drawn and at rest. */
  readonly caughtUp = computed(() => this.ahead.value.length === 0 && !this.gliding.value);
  private readonly landLength: number;
  private readonly stopAdvancing: () => void;
  private readonly frozen = signal(false);
  private target?: Snapshot;
  private frameRequest = 0;

  constructor(vertexCount: number) {
    this.landLength = 2 * vertexCount;
    this.stopAdvancing = effect(() => {
      const ahead = this.ahead.value;
      if (ahead.length === 0 || this.gliding.value || this.frozen.value) return;
      // Even a paused player shows a run's first iteration.
      if (!this.playing.value && this.step.value >= 0) return;
      const milliseconds = Math.min(GLIDE_MILLISECONDS, CATCH_UP_MILLISECONDS / (2 * ahead.length));
      untracked(() => this.goTo(ahead[0], milliseconds));
    });
  }

  /** Starts on another run: at its beginning, or at its end if it has been watched before. */
  load(timeline: Timeline, playing: boolean): void {
    batch(() => {
      this.timeline.value = timeline;
      this.playing.value = playing;
      this.step.value = -1;
      const last = timeline.snapshots.peek().at(-1);
      if (last) this.goTo(last, GLIDE_MILLISECONDS);
    });
  }

  /** Stops at once, even between two iterations: the map must hold still under a brush. */
  freeze(): void {
    cancelAnimationFrame(this.frameRequest);
    this.frozen.value = true;
  }

  thaw(): void {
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
    const from = matchMedia('(prefers-reduced-motion)').matches ? undefined : this.pose.peek();
    const start = performance.now();
    const draw = (): void => {
      const share = (performance.now() - start) / milliseconds;
      if (from && share < 1) {
        this.pose.value = blend(from, snapshot, share, this.landLength);
        this.frameRequest = requestAnimationFrame(draw);
        return;
      }
      batch(() => {
        this.pose.value = { snapshot, points: snapshot.points, halfSize: snapshot.halfSize };
        this.gliding.value = false;
      });
    };
    this.frameRequest = requestAnimationFrame(draw);
  }
}
