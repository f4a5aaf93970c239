import { Vector3 } from 'three';
import type { ScreenPoint } from '../scene/viewport.ts';
import type { Session } from '../state/session.ts';
import { type GeodesicDisks, interpolate, type SurfacePoint } from './geodesic-disk.ts';
import { type Brush, Stroke } from './stroke.ts';

/** The pointer's path is followed at least this finely, however far apart its events are. */
const STEP_PIXELS = 2;
/** The distance between dabs, as a share of the radius. */
const DAB_SPACING = 0.15;
/** Painting yields to the page after this long, and goes on in the next frame. */
const SLICE_MILLISECONDS = 8;

export interface PathPoint extends ScreenPoint {
  pressure: number;
}

/** Turns the path of a pointer into the dabs of one stroke. */
export class Drag {
  private readonly session: Session;
  private readonly stroke: Stroke;
  private readonly spacing: number;
  private readonly pick: (at: ScreenPoint) => SurfacePoint | undefined;
  private readonly path: PathPoint[] = [];
  private readonly lastDab = new Vector3(Infinity, 0, 0);
  private followed = 0;
  private lifted = false;
  private frameRequest = 0;

  constructor(session: Session, disks: GeodesicDisks, brush: Brush, pick: Drag['pick']) {
    this.session = session;
    this.pick = pick;
    this.spacing = DAB_SPACING * brush.radius;
    this.stroke = new Stroke(disks, session.model.surface.sourceFace, session.history.weights.peek(), brush);
    session.flattening.hold();
    session.draft.value = { weights: this.stroke.weights };
  }

  extend(to: PathPoint): void {
    const from = this.path.at(-1) ?? to;
    const steps = Math.max(
      1,
      Math.ceil(Math.hypot(to.clientX - from.clientX, to.clientY - from.clientY) / STEP_PIXELS),
    );
    for (let step = 1; step <= steps; step++) {
      const mix = (name: keyof PathPoint): number => from[name] + ((to[name] - from[name]) * step) / steps;
      this.path.push({ clientX: mix('clientX'), clientY: mix('clientY'), pressure: mix('pressure') });
    }
    this.schedule();
  }

  /** The pointer has lifted: the stroke is committed once the rest of its path is painted. */
  finish(): void {
    this.lifted = true;
    this.paintSlice(SLICE_MILLISECONDS);
  }

  /** Commits a finished stroke now, because the next one begins. */
  flush(): void {
    if (this.frameRequest) this.paintSlice(Infinity);
  }

  abandon(): void {
    cancelAnimationFrame(this.frameRequest);
    this.frameRequest = 0;
    this.session.endStroke();
  }

  private schedule(): void {
    this.frameRequest ||= requestAnimationFrame(() => this.paintSlice(SLICE_MILLISECONDS));
  }

  private paintSlice(milliseconds: number): void {
    cancelAnimationFrame(this.frameRequest);
    this.frameRequest = 0;
    const deadline = performance.now() + milliseconds;
    while (this.followed < this.path.length && performance.now() < deadline) {
      this.visit(this.path[this.followed++]);
    }
    const { weights } = this.stroke;
    if (this.followed < this.path.length) this.schedule();
    if (this.lifted && !this.frameRequest) this.session.endStroke(weights);
    else this.session.draft.value = { weights };
  }

  private visit(at: PathPoint): void {
    const point = this.pick(at);
    if (!point) return;
    const { positions, triangles } = this.session.model.shape;
    const place = new Vector3(...interpolate(positions, 3, triangles, point));
    if (place.distanceTo(this.lastDab) < this.spacing && this.stroke.covers(point.triangle)) return;
    this.lastDab.copy(place);
    this.stroke.dab(point, at.pressure);
  }
}
