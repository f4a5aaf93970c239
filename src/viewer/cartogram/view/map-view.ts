import type { CartogramRegion } from '../../../engine/vocabulary.ts';
import { element } from '../../shell/dom.ts';
import { notifyError } from '../../shell/notices.ts';
import { WorkerCalls } from '../../shell/worker-calls.ts';
import type { Camera } from './camera.ts';
import { figureHolds, type Outlines, type Transform, traceFigure } from './outlines.ts';
import type { Painter, Subject } from './paint-worker.ts';

export const NO_DATA = '#566072';
const HIGHLIGHT = '#ffffff';

const contextOf = (canvas: HTMLCanvasElement): CanvasRenderingContext2D =>
  canvas.getContext('2d') as CanvasRenderingContext2D;

/**
 * One of the two maps. A worker paints it, and until that is done the last painting is moved and stretched. The
 * highlight has a canvas of its own.
 */
export class MapView {
  private readonly map: CanvasRenderingContext2D;
  private readonly overlay: CanvasRenderingContext2D;
  private readonly painter = new WorkerCalls<Painter>(
    new Worker(new URL('./paint-worker.ts', import.meta.url), { type: 'module' }),
  );
  private subject: Subject | undefined;
  /** The subject that the painter has. */
  private sent: Subject | undefined;
  private painting: (Transform & { image: ImageBitmap }) | undefined;
  private highlighted = -1;
  private isStale = false;
  private isDrawDue = false;

  /** `onPoint` gets the feature under the pointer, or -1. */
  constructor(
    container: HTMLElement,
    private readonly camera: Camera,
    onPoint: (feature: number, event: PointerEvent) => void,
  ) {
    const canvas = element('canvas', { role: 'img', ariaLabel: container.ariaLabel });
    const overlay = element('canvas', { ariaHidden: 'true' });
    container.append(canvas, overlay);
    this.map = contextOf(canvas);
    this.overlay = contextOf(overlay);
    camera.attach(overlay, () => this.invalidate());
    const point = (event: PointerEvent): void => onPoint(this.featureAt(event), event);
    overlay.addEventListener('pointermove', point);
    overlay.addEventListener('pointerdown', point);
    // A finger leaves as soon as it lifts, and would take the tooltip with it.
    overlay.addEventListener('pointerleave', (event) => event.pointerType !== 'touch' && onPoint(-1, event));
  }

  show(outlines: Outlines, regions: CartogramRegion[]): void {
    const fills = regions.map(({ status, value, color }) =>
      status === 'no-area' ? undefined : value === null ? NO_DATA : color,
    );
    this.subject = { outlines, fills };
    this.invalidate();
  }

  highlight(feature: number): void {
    if (feature === this.highlighted) return;
    this.highlighted = feature;
    this.drawHighlight();
  }

  private featureAt({ offsetX, offsetY }: PointerEvent): number {
    const { subject } = this;
    const [x, y] = this.camera.toMap(offsetX, offsetY);
    return subject?.fills.findLastIndex((fill, f) => fill && figureHolds(subject.outlines, f, x, y)) ?? -1;
  }

  private invalidate(): void {
    this.isStale = true;
    if (this.map.canvas.ariaBusy !== 'true') this.repaint().catch(notifyError);
    if (this.isDrawDue) return;
    this.isDrawDue = true;
    requestAnimationFrame(() => {
      this.isDrawDue = false;
      this.draw();
    });
  }

  /** Paints until the painting is up to date. What changes in the meantime costs one more, not one each. */
  private async repaint(): Promise<void> {
    const { canvas } = this.map;
    canvas.ariaBusy = 'true';
    while (this.isStale && this.subject && canvas.clientWidth * canvas.clientHeight > 0) {
      this.isStale = false;
      const { transform, moved } = this.camera;
      const { clientWidth: width, clientHeight: height } = canvas;
      const view = { ...transform, width, height, zoom: moved.k, pixelRatio: devicePixelRatio };
      const subject = this.subject === this.sent ? undefined : this.subject;
      this.sent = this.subject;
      const image = await this.painter.call('paint', { ...view, subject });
      this.painting?.image.close();
      this.painting = { ...transform, image };
      this.draw();
    }
    canvas.ariaBusy = 'false';
  }

  /** Clears a canvas, at the screen's resolution, and sets it to draw in CSS pixels. */
  private prepare(context: CanvasRenderingContext2D): void {
    const { canvas } = context;
    const width = Math.round(canvas.clientWidth * devicePixelRatio);
    const height = Math.round(canvas.clientHeight * devicePixelRatio);
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    context.resetTransform();
    context.clearRect(0, 0, width, height);
    context.scale(devicePixelRatio, devicePixelRatio);
  }

  private draw(): void {
    const { painting, map } = this;
    this.prepare(map);
    this.drawHighlight();
    if (!painting) return;
    const { scale, x, y } = this.camera.transform;
    const growth = scale / painting.scale;
    const width = (growth * painting.image.width) / devicePixelRatio;
    const height = (growth * painting.image.height) / devicePixelRatio;
    map.drawImage(painting.image, x - growth * painting.x, y - growth * painting.y, width, height);
  }

  private drawHighlight(): void {
    const { overlay, subject, highlighted } = this;
    this.prepare(overlay);
    if (!subject?.fills[highlighted]) return;
    overlay.beginPath();
    traceFigure(overlay, subject.outlines, highlighted, this.camera.transform, 1);
    overlay.fillStyle = `${HIGHLIGHT}55`;
    overlay.strokeStyle = HIGHLIGHT;
    overlay.lineWidth = 2;
    overlay.lineJoin = 'round';
    overlay.fill('evenodd');
    overlay.stroke();
  }
}
