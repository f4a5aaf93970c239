import type { ModelScene } from '../scene/model-scene.ts';
import { isClick, SIDES, views } from '../scene/viewport.ts';
import { app, isBrush, isStroked, type StrokeTool, settings } from '../state/app.ts';
import { onCleanup } from '../state/scope.ts';
import type { Side } from '../state/session.ts';
import { aimClick, click } from './clicks.ts';
import type { SurfacePoint } from './geodesic-disk.ts';
import { Painter, type PathPoint } from './painter.ts';
import type { Brush } from './stroke.ts';

const PEN_ERASER = 5;

function pathPoint({ clientX, clientY, pressure, pointerType }: PointerEvent): PathPoint {
  // A pen at half pressure, which is also what one without a sensor reports, paints in full.
  return { clientX, clientY, pressure: pointerType === 'pen' ? Math.min(1, 0.1 + 2 * pressure) : 1 };
}

function brushOf(tool: StrokeTool): Brush {
  const { brushRadius, brushSoftness, brushValue, strengths } = settings;
  const radius = brushRadius.value;
  return isBrush(tool)
    ? {
        tool,
        radius,
        softness: brushSoftness.value,
        strength: strengths.value[tool],
        value: brushValue.value,
      }
    : { tool: 'set', radius, softness: 0, strength: 1, value: tool === 'mask' ? 2 : 1, isMask: true };
}

/**
 * Decides what each press is for. One that starts on the mesh paints; one that starts beside it, or with Alt,
 * another button or a second finger, moves the camera. It never changes its mind, except for that second finger.
 */
export function listenToPointer(scene: ModelScene): void {
  const { session } = scene;
  const painter = new Painter(scene);
  /** The press that began the stroke in progress. */
  let painting: PointerEvent | undefined;
  let lastPress: PointerEvent | undefined;
  const isPainting = ({ pointerId }: PointerEvent): boolean => pointerId === painting?.pointerId;

  /** The cameras are locked during a stroke, except under a finger, which a second may turn into a pinch. */
  function setPainting(press: PointerEvent | undefined): void {
    painting = press;
    for (const side of SIDES) views[side]().lock(press !== undefined && press.pointerType !== 'touch');
  }

  function press(side: Side, event: PointerEvent): void {
    lastPress = event;
    // Or a field that was typed in last would go on taking the keys.
    if (document.activeElement instanceof HTMLElement) document.activeElement.blur();
    if (painting) {
      // A second finger means a pinch. A touch during any other stroke is a resting hand, as is one before a pen.
      if (painting.pointerType === 'touch') abandon();
      if (painting || event.pointerType === 'touch') return;
    }
    const tool = event.button === PEN_ERASER ? 'erase' : app.tool.peek();
    const mayPaint = event.isPrimary && !event.altKey && (event.button === 0 || event.button === PEN_ERASER);
    const point = scene.pick(side, event);
    const paints = mayPaint && point !== undefined && isStroked(tool);
    views[side]().letDragNavigate(!paints);
    session.hover.value = point && (paints || event.pointerType === 'touch') ? { ...point, side } : undefined;
    if (!paints) return;
    setPainting(event);
    views[side]().canvas.setPointerCapture(event.pointerId);
    // A sphere or a morph cannot be held under the pointer, so there the stroke is made on the map as it was.
    const layout = isHeld(side) ? undefined : scene.layouts[side].peek();
    const brush = { ...brushOf(tool), symmetry: session.symmetry.peek() };
    painter.press(brush, (at) => scene.aim(side, at, layout), pathPoint(event));
    holdUnder(side, point);
  }

  const isHeld = (side: Side): boolean => side === 'flat' && !scene.layouts.flat.peek().depths;

  /** Keeps the point that is being painted where it is, however the flat map moves round it. */
  function holdUnder(side: Side, point: SurfacePoint | undefined): void {
    if (point && isHeld(side)) session.player.anchor = { point, place: [...scene.locate(side, point)] };
  }

  function move(side: Side, event: PointerEvent): void {
    if (isPainting(event)) {
      const events = event.getCoalescedEvents?.() ?? [];
      for (const each of events.length > 0 ? events : [event]) painter.move(pathPoint(each));
    } else if (painting) return;
    // A morphed surface that is still moving would need its picking tree refitted for every frame.
    const moving = side === 'surface' && app.morph.peek() > 0 && session.player.gliding.peek();
    if (moving && !painting) return;
    const navigating = event.buttons !== 0 && !painting;
    const point = navigating ? undefined : scene.pick(side, event);
    session.hover.value = point && { ...point, side };
    aimClick(session, point);
    if (painting) holdUnder(side, point);
  }

  function lift(side: Side, event: PointerEvent): void {
    if (isPainting(event)) {
      setPainting(undefined);
      painter.lift();
    } else if (lastPress && event.button === 0 && event.isPrimary && isClick(lastPress, event))
      click(scene, side, event);
  }

  function unhover(): void {
    session.hover.value = undefined;
    aimClick(session);
  }

  function abandon(): void {
    if (!painting) return;
    setPainting(undefined);
    painter.abandon();
    unhover();
  }

  function onKey({ key }: KeyboardEvent): void {
    if (key !== 'Escape') return;
    abandon();
    if (app.tool.peek() === 'outline') app.tool.value = 'enlarge';
  }

  const listening = new AbortController();
  const { signal } = listening;
  for (const side of SIDES) {
    const { canvas } = views[side]();
    // Capturing runs this before the camera's controls see the press.
    canvas.addEventListener('pointerdown', (event) => press(side, event), { signal, capture: true });
    canvas.addEventListener('pointermove', (event) => move(side, event), { signal });
    canvas.addEventListener('pointerup', (event) => lift(side, event), { signal });
    canvas.addEventListener('pointercancel', (event) => isPainting(event) && abandon(), { signal });
    canvas.addEventListener('pointerleave', unhover, { signal });
    canvas.addEventListener('wheel', unhover, { signal, passive: true });
  }
  addEventListener('keydown', onKey, { signal });
  onCleanup(() => listening.abort());
  onCleanup(() => setPainting(undefined));
}
