import { batch } from '@preact/signals-core';
import { Vector3 } from 'three';
import type { ModelScene } from '../scene/model-scene.ts';
import { pixelsBetween, type ScreenPoint } from '../scene/viewport.ts';
import { onCleanup } from '../state/scope.ts';
import { GeodesicDisks, type SurfacePoint } from './geodesic-disk.ts';
import { maskedFaces, maskOf } from './marks.ts';
import { type Brush, Stroke } from './stroke.ts';

/** The pointer's path is followed at least this finely, however far apart its events are. */
const STEP_PIXELS = 2;
/** The distance between dabs, as a share of the radius. */
const DAB_SPACING = 0.15;
/** Painting yields to the page after this long, and then goes on. */
const SLICE_MILLISECONDS = 8;
/** When painting is behind the pointer it is shown only this often, or slow drawing would hold it back more. */
const SLICES_PER_SHOWING = 12;

export interface PathPoint extends ScreenPoint {
  pressure: number;
}

/** Fixes the ray through a point now, while the camera is still there; the result picks along it later. */
type Aim = (at: ScreenPoint) => () => SurfacePoint | undefined;

const maskedBy = ({ weights }: Stroke): Uint8Array =>
  Uint8Array.from(weights, (weight) => Number(weight > Math.SQRT2));

interface Drag {
  brush: Brush;
  aim: Aim;
  last: PathPoint;
  samples: { pick: ReturnType<Aim>; pressure: number }[];
  lifted: boolean;
  /** Set once its turn has come. */
  progress?: { stroke: Stroke; steps: Generator<'waiting' | undefined, void> };
}

/**
 * Turns the pointer's paths into strokes, a slice of work at a time, so that no brush and no mesh is large enough
 * to block the page. Strokes wait their turn, and the map only follows them by sketches until the last is done.
 */
export class Painter {
  private readonly disks: GeodesicDisks;
  private readonly drags: Drag[] = [];
  private timer?: ReturnType<typeof setTimeout>;
  private slices = 0;

  constructor(private readonly scene: ModelScene) {
    const { session } = scene;
    onCleanup(() => clearTimeout(this.timer));
    this.disks = new GeodesicDisks(session.model.joined);
    session.finishStrokes = () => this.drags.length > 0 && this.work(Infinity);
  }

  press(brush: Brush, aim: Aim, at: PathPoint): void {
    const { draft, flattening, remeshing, history } = this.scene.session;
    if (!draft.peek()) {
      flattening.hold();
      remeshing.story.stop();
      draft.value = { weights: history.weights.peek() };
    }
    this.drags.push({ brush, aim, last: at, samples: [], lifted: false });
    this.move(at);
  }

  move(to: PathPoint): void {
    const drag = this.drags[this.drags.length - 1];
    const from = drag.last;
    const steps = Math.max(1, Math.ceil(pixelsBetween(from, to) / STEP_PIXELS));
    for (let step = 1; step <= steps; step++) {
      const mix = (name: keyof PathPoint): number => from[name] + ((to[name] - from[name]) * step) / steps;
      const pick = drag.aim({ clientX: mix('clientX'), clientY: mix('clientY') });
      drag.samples.push({ pick, pressure: mix('pressure') });
    }
    drag.last = to;
    this.schedule();
  }

  lift(): void {
    this.drags[this.drags.length - 1].lifted = true;
    this.schedule();
  }

  /** Drops the stroke that the pointer is making. */
  abandon(): void {
    this.drags.pop();
    this.schedule();
  }

  private schedule(): void {
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      this.work(performance.now() + SLICE_MILLISECONDS);
    });
  }

  private work(deadline: number): void {
    const { session } = this.scene;
    for (let drag = this.drags.at(0); drag; drag = this.drags.at(0)) {
      drag.progress ??= this.begin(drag);
      const { stroke, steps } = drag.progress;
      const { done, value } = steps.next();
      if (done) {
        if (drag.brush.isMask) session.history.mark(() => ({ mask: maskOf(maskedBy(stroke)) }));
        else session.paint(stroke.weights);
        this.drags.shift();
      } else if (value === 'waiting' || performance.now() > deadline) {
        const behind = value !== 'waiting';
        if (behind) this.schedule();
        if (!behind || ++this.slices % SLICES_PER_SHOWING === 0) {
          if (drag.brush.isMask)
            session.draft.value = { weights: session.history.weights.peek(), isMasked: maskedBy(stroke) };
          else {
            session.draft.value = { weights: stroke.weights };
            session.flattening.sketch(stroke.weights);
          }
        }
        return;
      }
    }
    batch(() => {
      session.draft.value = undefined;
      session.flattening.release();
    });
  }

  private begin(drag: Drag): Required<Drag>['progress'] {
    const { model, history } = this.scene.session;
    const weights = history.weights.peek();
    const before = drag.brush.isMask
      ? Float64Array.from(maskedFaces(history.marks.peek().mask, weights.length), (each) => 1 + each)
      : weights;
    const stroke = new Stroke(this.disks, model.surface.sourceFace, before, drag.brush);
    return { stroke, steps: this.follow(drag, stroke) };
  }

  private *follow(drag: Drag, stroke: Stroke): Generator<'waiting' | undefined, void> {
    const lastDab = new Vector3(Infinity, 0, 0);
    while (drag.samples.length > 0 || !drag.lifted) {
      const sample = drag.samples.shift();
      const point = sample?.pick();
      if (sample && point) {
        const place = this.scene.onSurface(point);
        // A face that is long and thin may lie under the pointer and still have been missed.
        if (place.distanceTo(lastDab) >= DAB_SPACING * drag.brush.radius || !stroke.covers(point.triangle)) {
          lastDab.copy(place);
          yield* stroke.dab(point, sample.pressure);
          const { symmetry, radius } = drag.brush;
          const image = symmetry && this.scene.imageOf(point, symmetry, 2 * radius);
          if (image) yield* stroke.dab(image, sample.pressure);
        }
      }
      yield sample ? undefined : 'waiting';
    }
  }
}
