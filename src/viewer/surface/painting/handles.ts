import { computed, effect, signal } from '@preact/signals-core';
import { Vector3 } from 'three';
import { byId, element } from '../../shell/dom.ts';
import { SIDES } from '../scene/layer.ts';
import type { ModelScene } from '../scene/model-scene.ts';
import type { ScreenPoint } from '../scene/viewport.ts';
import type { Session, Side } from '../state/session.ts';
import type { Clicks } from './clicks.ts';
import { withPin } from './marks.ts';
import { CLICK_PIXELS } from './pointer-input.ts';

interface Handle {
  kind: 'pin' | 'corner';
  label: string;
  /** Of the mesh. */
  vertex: number;
  /** Only for the sides on which it can be dragged. */
  drop: Partial<Record<Side, (at: ScreenPoint) => void>>;
  remove?(): void;
}

/** The pins and a rectangle's corners, as buttons over both views that can be dragged. Returns how to stop. */
export function showHandles(session: Session, scene: ModelScene, clicks: Clicks): () => void {
  const { model, history, flattening, player, recipe } = session;
  const { mesh, sourceCorner } = model.surface;
  const cornerAt = (vertex: number): number =>
    sourceCorner.findIndex((corner) => mesh.indices[corner] === vertex);

  const pins = (): Handle[] => {
    const { settings } = recipe.value;
    return (settings.pins ?? []).map(({ vertex }) => ({
      kind: 'pin',
      label: `Pin on vertex ${vertex}`,
      vertex,
      remove: () => history.mark((marks) => withPin(marks, settings, vertex)),
      drop: {
        flat(at): void {
          const [{ origin }, frame] = [scene.viewports.flat.rayThrough(at), player.snapshot.peek()?.frame];
          if (frame)
            history.mark((marks) =>
              withPin(
                marks,
                settings,
                vertex,
                [origin.x, origin.y].map((x, k) => frame.middle[k] + x / frame.scale),
              ),
            );
        },
      },
    }));
  };

  const corners = (): Handle[] => {
    const { target, corners: given } = recipe.value.settings;
    const all =
      target === 'rectangle' ? Array.from(given ?? flattening.run.value?.outcome.value?.corners ?? []) : [];
    const dropOn =
      (side: Side, i: number) =>
      (at: ScreenPoint): void => {
        const { borders, seams, triangles } = player.snapshot.peek()?.cut ?? model.cut;
        const { vertex } = clicks.nearestOnScreen(side, [...borders, ...seams], at);
        const chosen = mesh.indices[sourceCorner[triangles.indexOf(vertex)]];
        if (!all.includes(chosen)) history.mark((marks) => ({ ...marks, corners: all.with(i, chosen) }));
      };
    return all.map((vertex, i) => ({
      kind: 'corner',
      label: `Corner ${'ABCD'[i]}`,
      vertex,
      drop: { surface: dropOn('surface', i), flat: dropOn('flat', i) },
    }));
  };

  const mount = ({ kind, label, vertex, drop, remove }: Handle, side: Side): (() => void) => {
    const how =
      kind === 'pin' ? 'drag it on the flat map, or click to remove it' : 'drag it along the outline';
    const made = element(
      'button',
      { type: 'button', className: `handle ${kind}`, ariaLabel: label, title: `${label}: ${how}` },
      kind === 'corner' ? label.slice(-1) : '',
    );
    const [viewport, h, dragged] = [scene.viewports[side], cornerAt(vertex), signal<ScreenPoint>()];
    let press: PointerEvent | undefined;
    made.addEventListener('pointerdown', (event) => {
      press = event;
      made.setPointerCapture(event.pointerId);
    });
    made.addEventListener('pointermove', (event) => {
      if (
        press &&
        (dragged.peek() ||
          Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) >= CLICK_PIXELS)
      )
        dragged.value = event;
    });
    made.addEventListener(
      'pointerup',
      (event) => press && (dragged.peek() ? drop[side]?.(event) : remove?.()),
    );
    made.addEventListener('lostpointercapture', () => {
      press = dragged.value = undefined;
    });
    made.addEventListener(
      'keydown',
      ({ key }) => ['Delete', 'Backspace', 'Enter'].includes(key) && remove?.(),
    );
    byId(`${side}-view`).append(made);
    const stop = effect(() => {
      made.hidden =
        h < 0 || !player.drawn.value || (side === 'surface' && scene.remesh.onSurface.value !== undefined);
      if (made.hidden) return;
      const { left, top } = viewport.canvas.getBoundingClientRect();
      const at = drop[side] && dragged.value;
      const barycentric = new Vector3().setComponent(h % 3, 1).toArray();
      const { x, y } = at
        ? { x: at.clientX - left, y: at.clientY - top }
        : viewport.project(scene.locate(side, { triangle: Math.floor(h / 3), barycentric }));
      made.style.translate = `${x}px ${y}px`;
    });
    return () => {
      stop();
      made.remove();
    };
  };

  const handles = computed(() => [...corners(), ...pins()]);
  return effect(() => {
    const stops = handles.value.flatMap((handle) => SIDES.map((side) => mount(handle, side)));
    return () => {
      for (const stop of stops) stop();
    };
  });
}
