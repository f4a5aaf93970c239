import { Vector2, Vector3 } from 'three';
import { type ModelScene, SIDES } from '../scene/model-scene.ts';
import { placeVertices } from '../scene/picker.ts';
import type { ScreenPoint } from '../scene/viewport.ts';
import { type App, isBrush } from '../state/app.ts';
import type { Session, Side } from '../state/session.ts';
import { Painter, type PathPoint } from './painter.ts';
import type { BrushTool } from './stroke.ts';

const PEN_ERASER = 5;
/** A press that moves less than this is a click. */
const CLICK_PIXELS = 5;

function pathPoint({ clientX, clientY, pressure, pointerType }: PointerEvent): PathPoint {
  // A pen at half pressure, which is also what one without a sensor reports, paints in full.
  return { clientX, clientY, pressure: pointerType === 'pen' ? Math.min(1, 0.1 + 2 * pressure) : 1 };
}

/**
 * Decides what each press is for. One that starts on the mesh paints; one that starts beside it, or with Alt,
 * another button or a second finger, moves the camera. It never changes its mind, except for that second finger.
 */
export class PointerInput {
  private readonly app: App;
  private readonly session: Session;
  private readonly scene: ModelScene;
  private readonly painter: Painter;
  private readonly listening = new AbortController();
  /** The press that began the stroke in progress. */
  private painting?: PointerEvent;
  private lastPress?: PointerEvent;

  constructor(app: App, session: Session, scene: ModelScene) {
    this.app = app;
    this.session = session;
    this.scene = scene;
    this.painter = new Painter(session);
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
    if (this.painting) {
      // A second finger means a pinch. A touch during any other stroke is a resting hand, as is one before a pen.
      if (this.painting.pointerType === 'touch') this.abandon();
      if (this.painting || event.pointerType === 'touch') return;
    }
    const tool = event.button === PEN_ERASER ? 'erase' : this.app.tool.peek();
    const mayPaint = event.isPrimary && !event.altKey && (event.button === 0 || event.button === PEN_ERASER);
    const point = this.scene.pick(side, event);
    const paints = mayPaint && point !== undefined && isBrush(tool);
    this.scene.viewports[side].letDragNavigate(!paints);
    this.session.hover.value =
      point && (paints || event.pointerType === 'touch') ? { ...point, side } : undefined;
    if (paints) this.beginStroke(side, event, tool);
  }

  private beginStroke(side: Side, press: PointerEvent, tool: BrushTool): void {
    const { settings, strengths } = this.app;
    const brush = {
      tool,
      radius: settings.brushRadius.peek(),
      softness: settings.brushSoftness.peek(),
      value: settings.brushValue.peek(),
      strength: strengths.peek()[tool],
    };
    this.setPainting(press);
    this.scene.viewports[side].canvas.setPointerCapture(press.pointerId);
    this.painter.press(brush, (at) => this.scene.aim(side, at), pathPoint(press));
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
  }

  private lift(side: Side, event: PointerEvent): void {
    if (this.isPainting(event)) {
      this.setPainting(undefined);
      this.painter.lift();
    } else if (this.app.tool.peek() === 'outline' && this.lastPress) {
      const moved = Math.hypot(
        event.clientX - this.lastPress.clientX,
        event.clientY - this.lastPress.clientY,
      );
      if (moved < CLICK_PIXELS) this.chooseOutline(side, event);
    }
  }

  private unhover(): void {
    this.session.hover.value = undefined;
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

  /** Takes the loop that is drawn nearest to the click. */
  private chooseOutline(side: Side, { clientX, clientY }: ScreenPoint): void {
    const { shape, outlines } = this.session.model;
    const viewport = this.scene.viewports[side];
    const { left, top } = viewport.canvas.getBoundingClientRect();
    const click = new Vector2(clientX - left, clientY - top);
    let nearest = { distance: Infinity, meshVertex: this.app.settings.outerVertex.peek() };
    for (const { vertices, meshVertex } of outlines.choices) {
      const placed = placeVertices(shape.positions, this.scene.layouts[side].peek(), vertices);
      for (let i = 0; i < placed.length; i += 3) {
        const distance = viewport.project(new Vector3().fromArray(placed, i)).distanceTo(click);
        if (distance < nearest.distance) nearest = { distance, meshVertex };
      }
    }
    this.app.settings.outerVertex.value = nearest.meshVertex;
    this.app.tool.value = 'enlarge';
  }
}
