import type { Bounds } from '../../../mesh/geometry.ts';
import type { Transform } from './outlines.ts';

/** In pixels: room at the sides, and for the title above and the key below. */
const MARGIN_X = 16;
const MARGIN_Y = 44;
const MOST_ZOOM = 200;
/** Zoom per pixel, line and page of the wheel. */
const WHEEL_RATES = [0.002, 0.05, 1];

/**
 * Fits some bounds to canvases of one size, which all show the same place. Dragging pans, the wheel or two fingers
 * zoom, and a double click resets.
 */
export class Camera {
  zoom = 1;
  private pan = { x: 0, y: 0 };
  bounds: Bounds = [0, 0, 1, 1];
  private readonly pointers = new Map<number, { x: number; y: number }>();
  private readonly listeners: (() => void)[] = [];
  private size = { width: 1, height: 1 };

  listen(onChange: () => void): void {
    this.listeners.push(onChange);
  }

  attach(canvas: HTMLCanvasElement, onChange: () => void): void {
    this.listen(onChange);
    new ResizeObserver(() => {
      this.size = { width: canvas.clientWidth, height: canvas.clientHeight };
      this.onChange();
    }).observe(canvas);
    const onWheel = (event: WheelEvent): void => {
      event.preventDefault();
      this.zoomAt(event.offsetX, event.offsetY, Math.exp(-event.deltaY * WHEEL_RATES[event.deltaMode]));
    };
    canvas.addEventListener('wheel', onWheel, { passive: false });
    canvas.addEventListener('pointerdown', ({ pointerId, offsetX, offsetY, button }) => {
      if (button !== 0) return;
      canvas.setPointerCapture(pointerId);
      this.pointers.set(pointerId, { x: offsetX, y: offsetY });
    });
    canvas.addEventListener('pointermove', (event) => this.drag(event));
    canvas.addEventListener('lostpointercapture', ({ pointerId }) => this.pointers.delete(pointerId));
    canvas.addEventListener('dblclick', () => this.reset());
  }

  get transform(): Transform {
    const { width, height } = this.size;
    const [left, top, right, bottom] = this.bounds;
    const room = [width - 2 * MARGIN_X, height - 2 * MARGIN_Y].map((pixels) => Math.max(1, pixels));
    const scale = this.zoom * Math.min(room[0] / (right - left), room[1] / (bottom - top));
    return {
      scale,
      x: this.pan.x + (width - scale * (left + right)) / 2,
      y: this.pan.y + (height - scale * (top + bottom)) / 2,
    };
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

  reset(): void {
    this.zoom = 1;
    this.pan = { x: 0, y: 0 };
    this.onChange();
  }

  private onChange(): void {
    for (const listener of this.listeners) listener();
  }

  private zoomAt(pixelX: number, pixelY: number, factor: number): void {
    const [mapX, mapY] = this.toMap(pixelX, pixelY);
    this.zoom = Math.min(MOST_ZOOM, Math.max(1, this.zoom * factor));
    const { scale, x, y } = this.transform;
    this.pan.x += pixelX - (scale * mapX + x);
    this.pan.y += pixelY - (scale * mapY + y);
    this.onChange();
  }

  private drag({ pointerId, offsetX: x, offsetY: y }: PointerEvent): void {
    const last = this.pointers.get(pointerId);
    if (!last) return;
    this.pointers.set(pointerId, { x, y });
    const other = [...this.pointers].find(([id]) => id !== pointerId)?.[1];
    const share = other ? 0.5 : 1;
    this.pan.x += share * (x - last.x);
    this.pan.y += share * (y - last.y);
    const span = (from: { x: number; y: number }): number =>
      other ? Math.hypot(from.x - other.x, from.y - other.y) || 1 : 1;
    this.zoomAt((x + (other?.x ?? x)) / 2, (y + (other?.y ?? y)) / 2, span({ x, y }) / span(last));
  }
}
