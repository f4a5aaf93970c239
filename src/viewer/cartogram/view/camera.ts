import { select } from 'd3-selection';
import { type D3ZoomEvent, zoom, zoomIdentity } from 'd3-zoom';
import type { Bounds } from '../../../mesh/geometry.ts';
import type { Transform } from './outlines.ts';

/** In pixels: room at the sides, and for the title above and the key below. */
const MARGIN_X = 16;
const MARGIN_Y = 44;
const MOST_ZOOM = 200;
/** Doublings of the zoom per pixel, line and page of the wheel. */
const WHEEL_RATES = [0.0029, 0.072, 1.44];

/**
 * Fits some bounds to canvases of one size, which all show the same place. Dragging pans, the wheel or two fingers
 * zoom, and a double click resets.
 */
export class Camera {
  bounds: Bounds = [0, 0, 1, 1];
  /** What the user has done to the fitted map. */
  moved = zoomIdentity;
  private readonly canvases: HTMLCanvasElement[] = [];
  private readonly listeners: (() => void)[] = [];
  private readonly gestures = zoom<HTMLCanvasElement, unknown>()
    .scaleExtent([1, MOST_ZOOM])
    .wheelDelta(({ deltaY, deltaMode }: WheelEvent) => -deltaY * WHEEL_RATES[deltaMode])
    .on('zoom', ({ transform }: D3ZoomEvent<Element, unknown>) => this.move(transform));

  listen(onChange: () => void): void {
    this.listeners.push(onChange);
  }

  attach(canvas: HTMLCanvasElement, onChange: () => void): void {
    this.listen(onChange);
    this.canvases.push(canvas);
    new ResizeObserver(() => this.onChange()).observe(canvas);
    select(canvas)
      .call(this.gestures)
      .on('dblclick.zoom', () => this.move());
  }

  get transform(): Transform {
    const { clientWidth: width, clientHeight: height } = this.canvases[0];
    const [left, top, right, bottom] = this.bounds;
    const room = [width - 2 * MARGIN_X, height - 2 * MARGIN_Y].map((pixels) => Math.max(1, pixels));
    const fitted = Math.min(room[0] / (right - left), room[1] / (bottom - top));
    const [x, y] = this.moved.apply([
      (width - fitted * (left + right)) / 2,
      (height - fitted * (top + bottom)) / 2,
    ]);
    return { scale: this.moved.k * fitted, x, y };
  }

  toMap(pixelX: number, pixelY: number): [x: number, y: number] {
    const { scale, x, y } = this.transform;
    return [(pixelX - x) / scale, (pixelY - y) / scale];
  }

  fit(bounds: Bounds): void {
    if (String(bounds) === String(this.bounds)) return;
    this.bounds = bounds;
    this.onChange();
  }

  /** By default, back to the whole map. Each canvas's next gesture goes on from there. */
  move(to = zoomIdentity): void {
    this.moved = to;
    for (const canvas of this.canvases) select(canvas).property('__zoom', to);
    this.onChange();
  }

  private onChange(): void {
    for (const listener of this.listeners) listener();
  }
}
