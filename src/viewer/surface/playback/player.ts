import { batch, computed, signal, untracked } from '@preact/signals-core';
import { isLarge } from '../model/drawn-mesh.ts';
import { interpolate, type SurfacePoint } from '../painting/geodesic-disk.ts';
import { settings } from '../state/app.ts';
import { follow, onCleanup } from '../state/scope.ts';
import { type Snapshot, Timeline } from './snapshot.ts';

const GLIDE_MILLISECONDS = 320;
/** About how long playback takes to catch up, however many iterations wait. None is left out. */
const CATCH_UP_MILLISECONDS = 1400;
/** A diffusion that is watched never goes faster than this for each step. */
const WATCHED_MILLISECONDS = 130;

export const mayGlide = (): boolean => !matchMedia('(prefers-reduced-motion)').matches;

/** The map as it is drawn at this instant: at `snapshot`, or on its way there. It has that one's cut. */
export interface DrawnMap extends Pick<Snapshot, 'points' | 'depths' | 'halfSize'> {
  snapshot: Snapshot;
}

/** A point of the surface that must stay at x, y of the flat view. */
interface Anchor {
  point: SurfacePoint;
  place: number[];
}

export function drawnAt(snapshot: Snapshot): DrawnMap {
  const { points, depths, halfSize } = snapshot;
  return { snapshot, points, depths, halfSize };
}

/** A drawn map on the vertices of another snapshot, whose seams and sea may differ. A sea that is new starts where it ends. */
export function restated({ points, depths, halfSize, snapshot: { cut } }: DrawnMap, to: Snapshot): DrawnMap {
  const own = {
    snapshot: to,
    halfSize,
    points: to.points.slice(),
    depths: (depths ?? to.depths) && new Float32Array(to.cut.sources.length),
  };
  if (cut === to.cut && points.length === to.points.length) own.points.set(points);
  for (let h = 0; h < cut.triangles.length; h++) {
    const [from, into] = [cut.triangles[h], to.cut.triangles[h]];
    own.points[2 * into] = points[2 * from];
    own.points[2 * into + 1] = points[2 * from + 1];
    if (depths && own.depths) own.depths[into] = depths[from];
  }
  return own;
}

/** From a drawn map that was `restated`, a share of the way to its snapshot. */
export function blend(from: DrawnMap, share: number): DrawnMap {
  const { snapshot } = from;
  const mixed = (start: Float32Array, end?: Float32Array): Float32Array => {
    const values = new Float32Array(start.length);
    for (let i = 0; i < start.length; i++) values[i] = start[i] + share * ((end ? end[i] : 0) - start[i]);
    return values;
  };
  return {
    snapshot,
    points: mixed(from.points, snapshot.points),
    depths: from.depths && mixed(from.depths, snapshot.depths),
    halfSize: from.halfSize.map((half, axis) => half + share * (snapshot.halfSize[axis] - half)),
  };
}

function anchored(drawn: DrawnMap, { point, place }: Anchor): DrawnMap {
  const shift = interpolate(drawn.points, 2, drawn.snapshot.cut.triangles, point).map(
    (now, axis) => place[axis] - now,
  );
  return { ...drawn, points: drawn.points.map((value, i) => value + shift[i & 1]) };
}

export type Square = { centre: number[]; half: number };

/** Where the flat view draws the unit square of the exported UVs. */
export function uvSquare({ halfSize, snapshot: { frame } }: DrawnMap): Square {
  return frame.isUnit
    ? { centre: frame.middle.map((middle) => (0.5 - middle) * frame.scale), half: frame.scale / 2 }
    : { centre: [0, 0], half: Math.max(...halfSize) };
}

/** Moves through a timeline, gliding from each iteration to the next. */
export class Player {
  readonly timeline = signal(new Timeline());
  readonly drawn = signal<DrawnMap>();
  readonly playing = signal(true);
  readonly gliding = signal(false);
  /** The iteration shown. It belongs to the previous run until this one yields its first. */
  readonly snapshot = computed(() => this.drawn.value?.snapshot);
  readonly hasMap = computed(() => this.drawn.value !== undefined);
  readonly isDiffusing = computed(() => this.snapshot.value?.diffused !== undefined);
  private readonly step = signal(-1);
  readonly ahead = computed(() => this.snapshots().filter(({ step }) => step > this.step.value));
  readonly behind = computed(() => this.snapshots().filter(({ step }) => step < this.step.value));
  /** Whether the newest iteration is drawn and at rest. */
  readonly caughtUp = computed(() => this.ahead.value.length === 0 && !this.gliding.value);
  /** While it is set, sketches are drawn about it. */
  anchor?: Anchor;
  private readonly frozen = signal(false);
  private target?: Snapshot;
  private frameRequest = 0;

  constructor() {
    onCleanup(() => cancelAnimationFrame(this.frameRequest));
    follow(() => {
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
          : Math.min(GLIDE_MILLISECONDS, CATCH_UP_MILLISECONDS / (2 * ahead.length))) / settings.speed.peek();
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

  skipToEnd(): void {
    if (this.ahead.peek().length > 0 || !this.playing.peek()) this.playFrom(-1);
  }

  playFrom(index: number): void {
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
