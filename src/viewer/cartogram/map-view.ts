import type { CartogramRegion } from '../../engine/vocabulary.ts';
import { type Bounds, boundsOf } from '../../mesh/geometry.ts';
import { element } from '../shell/dom.ts';
import { Camera } from './camera.ts';
import type { Outlines } from './outlines.ts';

/** Light, so that islands smaller than a pixel still show on the dark sea. */
const BORDER = '#e7ebf1';
const NO_DATA = '#566072';
const HIGHLIGHT = '#ffffff';

interface Figure {
  path: Path2D;
  bounds: Bounds;
}

function figuresOf({ points, lineStarts, featureStarts }: Outlines): Figure[] {
  return Array.from(featureStarts.subarray(1), (end, f) => {
    const path = new Path2D();
    for (let line = featureStarts[f]; line < end; line++) {
      path.moveTo(points[lineStarts[line]], points[lineStarts[line] + 1]);
      for (let i = lineStarts[line] + 2; i < lineStarts[line + 1]; i += 2)
        path.lineTo(points[i], points[i + 1]);
    }
    return { path, bounds: boundsOf(points.subarray(lineStarts[featureStarts[f]], lineStarts[end])) };
  });
}

const contextOf = (canvas: HTMLCanvasElement): CanvasRenderingContext2D =>
  canvas.getContext('2d') as CanvasRenderingContext2D;

/** One of the two maps. The highlight has a canvas of its own, so that hovering does not redraw the map. */
export class MapView {
  readonly camera: Camera;
  private readonly map: CanvasRenderingContext2D;
  private readonly overlay: CanvasRenderingContext2D;
  private figures: Figure[] = [];
  private regions: CartogramRegion[] = [];
  private highlighted = -1;
  private isStale = false;

  /** `onPoint` gets the feature under the pointer, or -1; `onDraw` is called when the scale may have changed. */
  constructor(
    container: HTMLElement,
    onPoint: (feature: number, event: PointerEvent) => void,
    private readonly onDraw?: () => void,
  ) {
    const canvas = element('canvas', { role: 'img', ariaLabel: container.ariaLabel });
    const overlay = element('canvas', { ariaHidden: 'true' });
    container.append(canvas, overlay);
    this.map = contextOf(canvas);
    this.overlay = contextOf(overlay);
    this.camera = new Camera(overlay, () => this.invalidate());
    const point = (event: PointerEvent): void => onPoint(this.featureAt(event), event);
    overlay.addEventListener('pointermove', point);
    overlay.addEventListener('pointerdown', point);
    // A finger leaves as soon as it lifts, and would take the tooltip with it.
    overlay.addEventListener('pointerleave', (event) => event.pointerType !== 'touch' && onPoint(-1, event));
    new ResizeObserver(() => this.invalidate()).observe(container);
  }

  show(outlines: Outlines, regions: CartogramRegion[]): void {
    this.figures = figuresOf(outlines);
    this.regions = regions;
    this.invalidate();
  }

  highlight(feature: number): void {
    if (feature === this.highlighted) return;
    this.highlighted = feature;
    this.drawHighlight();
  }

  private featureAt({ offsetX, offsetY }: PointerEvent): number {
    const [x, y] = this.camera.toMap(offsetX, offsetY);
    this.overlay.resetTransform();
    return this.figures.findLastIndex(
      ({ path, bounds }, f) =>
        x >= bounds[0] &&
        y >= bounds[1] &&
        x <= bounds[2] &&
        y <= bounds[3] &&
        this.regions[f].status !== 'no-area' &&
        this.overlay.isPointInPath(path, x, y, 'evenodd'),
    );
  }

  private invalidate(): void {
    if (this.isStale) return;
    this.isStale = true;
    requestAnimationFrame(() => {
      this.isStale = false;
      this.drawMap();
      this.drawHighlight();
      this.onDraw?.();
    });
  }

  /** Clears a canvas, at the screen's resolution, and sets it to draw in the map's units. */
  private prepare(context: CanvasRenderingContext2D, lineWidth: number): void {
    const { canvas } = context;
    canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
    canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
    const { scale, x, y } = this.camera.transform;
    context.scale(devicePixelRatio, devicePixelRatio);
    context.transform(scale, 0, 0, scale, x, y);
    context.lineWidth = lineWidth / scale;
    context.lineJoin = 'round';
  }

  private drawMap(): void {
    const { map, figures, regions } = this;
    // Many small regions would drown in their borders.
    this.prepare(map, Math.min(0.6, Math.max(0.15, (5 * this.camera.zoom) / Math.sqrt(figures.length))));
    figures.forEach(({ path }, f) => {
      map.fillStyle = regions[f].value === null ? NO_DATA : regions[f].color;
      if (regions[f].status !== 'no-area') map.fill(path, 'evenodd');
    });
    map.strokeStyle = BORDER;
    for (const { path } of figures) map.stroke(path);
  }

  private drawHighlight(): void {
    const { overlay } = this;
    this.prepare(overlay, 2);
    const figure = this.figures[this.highlighted];
    if (!figure) return;
    overlay.fillStyle = `${HIGHLIGHT}55`;
    overlay.strokeStyle = HIGHLIGHT;
    overlay.fill(figure.path, 'evenodd');
    overlay.stroke(figure.path);
  }
}
