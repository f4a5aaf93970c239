import { computed, effect, signal } from '@preact/signals-core';
import { Matrix4, Sphere, Vector3 } from 'three';
import { byId, element } from '../../shell/dom.ts';
import type { Snapshot } from '../playback/snapshot.ts';
import { SIDES } from '../scene/layer.ts';
import type { ModelScene } from '../scene/model-scene.ts';
import type { ScreenPoint } from '../scene/viewport.ts';
import { pinnedShape } from '../state/recipe.ts';
import type { Session, Side } from '../state/session.ts';
import type { Clicks } from './clicks.ts';
import { onSphere, withPin } from './marks.ts';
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

  /** The u and v under a point of the flat view. Beside the sphere, those of its rim. */
  const placeAt = (at: ScreenPoint, { middle, scale }: Snapshot['frame']): number[] => {
    const ray = scene.viewports.flat.rayThrough(at);
    if (recipe.peek().kind !== 'sphere')
      return [ray.origin.x, ray.origin.y].map((x, k) => middle[k] + x / scale);
    const centre = new Vector3();
    const point =
      ray.intersectSphere(new Sphere(centre, scale), new Vector3()) ??
      ray.closestPointToPoint(centre, new Vector3());
    return onSphere(point.applyMatrix4(new Matrix4().fromArray(model.placement.turn).invert()));
  };

  const pins = (): Handle[] => {
    const shape = pinnedShape(recipe.value);
    return (recipe.value.settings.pins ?? []).map(({ vertex }) => ({
      kind: 'pin',
      label: `Pin on vertex ${vertex}`,
      vertex,
      remove: () => history.mark((marks) => withPin(marks, shape, vertex)),
      drop: {
        flat(at): void {
          const frame = player.snapshot.peek()?.frame;
          if (frame) history.mark((marks) => withPin(marks, shape, vertex, placeAt(at, frame)));
        },
      },
    }));
  };

  const corners = (): Handle[] => {
    const { target, corners: given } = recipe.value.settings;
    const all =
      target === 'rectangle' && !recipe.value.like
        ? Array.from(given ?? flattening.run.value?.outcome.value?.corners ?? [])
        : [];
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
    const how = kind === 'pin' ? 'drag it on the map, or click to remove it' : 'drag it along the outline';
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
      const point = scene.locate(side, { triangle: Math.floor(h / 3), barycentric });
      // A pin on the far side of the sphere is behind it.
      if (side === 'flat' && recipe.value.kind === 'sphere')
        made.hidden = point.dot(viewport.rayThrough({ clientX: left, clientY: top }).direction) > 0.01;
      const { x, y } = at ? { x: at.clientX - left, y: at.clientY - top } : viewport.project(point);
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
