import { SIDES } from '../scene/layer.ts';
import type { ModelScene } from '../scene/model-scene.ts';
import { type App, isMaskTool, isStroked, type MaskTool } from '../state/app.ts';
import type { Session, Side } from '../state/session.ts';
import { Clicks } from './clicks.ts';
import type { SurfacePoint } from './geodesic-disk.ts';
import { Painter, type PathPoint } from './painter.ts';
import type { BrushTool } from './stroke.ts';

const PEN_ERASER = 5;
/** A press that moves less than this is a click. */
export const CLICK_PIXELS = 5;

function pathPoint({ clientX, clientY, pressure, pointerType }: PointerEvent): PathPoint {
  // A pen at half pressure, which is also what one without a sensor reports, paints in full.
  return { clientX, clientY, pressure: pointerType === 'pen' ? Math.min(1, 0.1 + 2 * pressure) : 1 };
}

/**
 * Decides what each press is for. One that starts on the mesh paints; one that starts beside it, or with Alt,
 * another button or a second finger, moves the camera. It never changes its mind, except for that second finger.
 */
export class PointerInput {
  private readonly painter: Painter;
  readonly clicks: Clicks;
  private readonly listening = new AbortController();
  /** The press that began the stroke in progress. */
  private painting?: PointerEvent;
  private lastPress?: PointerEvent;

  constructor(
    private readonly app: App,
    private readonly session: Session,
    private readonly scene: ModelScene,
  ) {
    this.painter = new Painter(session);
    this.clicks = new Clicks(app, session, scene);
    const { signal } = this.listening;
    for (const side of SIDES) {
      const { canvas } = scene.viewports[side];
      // Capturing runs this before the camera's controls see the press.
      canvas.addEventListener('pointerdown', (event) => this.press(side, event), { signal, capture: true });
      canvas.addEventListener('pointermove', (event) => this.move(side, event), { signal });
      canvas.addEventListener('pointerup', (event) => this.lift(side, event), { signal });
      canvas.addEventListener('pointercancel', (event) => this.isPainting(event) && this.abandon(), {
        signal,
      });
      canvas.addEventListener('pointerleave', () => this.unhover(), { signal });
      canvas.addEventListener('wheel', () => this.unhover(), { signal, passive: true });
    }
    addEventListener('keydown', ({ key }) => key === 'Escape' && this.escape(), { signal });
  }

  dispose(): void {
    this.listening.abort();
    this.painter.dispose();
    this.setPainting(undefined);
  }

  /** The cameras are locked during a stroke, except under a finger, which a second may turn into a pinch. */
  private setPainting(press: PointerEvent | undefined): void {
    this.painting = press;
    for (const side of SIDES)
      this.scene.viewports[side].lock(press !== undefined && press.pointerType !== 'touch');
  }

  private isPainting({ pointerId }: PointerEvent): boolean {
    return pointerId === this.painting?.pointerId;
  }

  private press(side: Side, event: PointerEvent): void {
    this.lastPress = event;
    // Or a field that was typed in last would go on taking the keys.
    if (document.activeElement instanceof HTMLElement) document.activeElement.blur();
    if (this.painting) {
      // A second finger means a pinch. A touch during any other stroke is a resting hand, as is one before a pen.
      if (this.painting.pointerType === 'touch') this.abandon();
      if (this.painting || event.pointerType === 'touch') return;
    }
    const tool = event.button === PEN_ERASER ? 'erase' : this.app.tool.peek();
    const mayPaint = event.isPrimary && !event.altKey && (event.button === 0 || event.button === PEN_ERASER);
    const point = this.scene.pick(side, event);
    const paints = mayPaint && point !== undefined && isStroked(tool);
    this.scene.viewports[side].letDragNavigate(!paints);
    this.session.hover.value =
      point && (paints || event.pointerType === 'touch') ? { ...point, side } : undefined;
    if (paints) this.beginStroke(side, event, tool);
  }

  private beginStroke(side: Side, press: PointerEvent, tool: BrushTool | MaskTool): void {
    const { settings } = this.app;
    const brush = {
      ...(isMaskTool(tool)
        ? ({ tool: 'set', isMask: true, softness: 0, strength: 1, value: tool === 'mask' ? 2 : 1 } as const)
        : {
            tool,
            softness: settings.brushSoftness.peek(),
            value: settings.brushValue.peek(),
            strength: settings.strengths.peek()[tool],
          }),
      radius: settings.brushRadius.peek(),
      symmetry: settings.mirror.peek() ? this.session.symmetry.peek() : undefined,
    };
    this.setPainting(press);
    this.scene.viewports[side].canvas.setPointerCapture(press.pointerId);
    // A sphere or a morph cannot be held under the pointer, so there the stroke is made on the map as it was.
    const layout = this.scene.layouts[side].peek();
    const isHeld = side === 'flat' && !layout.depths;
    this.painter.press(
      brush,
      (at) => this.scene.aim(side, at, isHeld ? undefined : layout),
      pathPoint(press),
    );
    this.holdUnder(side, this.session.hover.peek());
  }

  /** Keeps the point that is being painted where it is, however the flat map moves round it. */
  private holdUnder(side: Side, point: SurfacePoint | undefined): void {
    if (!point || side !== 'flat' || this.scene.layouts.flat.peek().depths) return;
    const { x, y } = this.scene.locate(side, point);
    this.session.player.anchor = { point, place: [x, y] };
  }

  private move(side: Side, event: PointerEvent): void {
    if (this.isPainting(event)) {
      const events = event.getCoalescedEvents?.() ?? [];
      for (const each of events.length > 0 ? events : [event]) this.painter.move(pathPoint(each));
    } else if (this.painting) return;
    // A morphed surface that is still moving would need its picking tree refitted for every frame.
    const moving = side === 'surface' && this.app.morph.peek() > 0 && this.session.player.gliding.peek();
    if (moving && !this.painting) return;
    const navigating = event.buttons !== 0 && !this.painting;
    const point = navigating ? undefined : this.scene.pick(side, event);
    this.session.hover.value = point && { ...point, side };
    this.clicks.aim(point);
    if (this.painting) this.holdUnder(side, point);
  }

  private lift(side: Side, event: PointerEvent): void {
    if (this.isPainting(event)) {
      this.setPainting(undefined);
      this.painter.lift();
    } else if (this.lastPress && event.button === 0 && event.isPrimary) {
      const moved = Math.hypot(
        event.clientX - this.lastPress.clientX,
        event.clientY - this.lastPress.clientY,
      );
      if (moved < CLICK_PIXELS) this.clicks.click(side, event);
    }
  }

  private unhover(): void {
    this.session.hover.value = undefined;
    this.clicks.aim(undefined);
  }

  private escape(): void {
    this.abandon();
    if (this.app.tool.peek() === 'outline') this.app.tool.value = 'enlarge';
  }

  private abandon(): void {
    if (!this.painting) return;
    this.setPainting(undefined);
    this.painter.abandon();
    this.unhover();
  }
}
