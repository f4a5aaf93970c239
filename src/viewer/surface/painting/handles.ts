// The pins and a rectangle's corners, as buttons over both views that can be dragged.

import { signal } from '@preact/signals-core';
import { Matrix4, Sphere, Vector3 } from 'three';
import { byId, element } from '../../shell/dom.ts';
import { meshVertexAt } from '../model/drawn-mesh.ts';
import type { ModelScene } from '../scene/model-scene.ts';
import { isClick, type ScreenPoint, SIDES, views } from '../scene/viewport.ts';
import { pinnedShape } from '../state/recipe.ts';
import { follow, onCleanup } from '../state/scope.ts';
import type { Session, Side } from '../state/session.ts';
import { onSphere, withPin } from './marks.ts';

interface Handle {
  kind: 'pin' | 'corner';
  label: string;
  /** Of the mesh. */
  vertex: number;
  /** A pin is dragged only on the map. */
  drop(side: Side, at: ScreenPoint): void;
  remove?(): void;
}

/** The u and v under a point of the flat view. Beside the sphere, those of its rim. */
function placeAt({ model, player, recipe }: Session, at: ScreenPoint): number[] | undefined {
  const [ray, frame] = [views.flat().rayThrough(at), player.snapshot.peek()?.frame];
  if (!frame) return undefined;
  const { middle, scale } = frame;
  if (recipe.peek().kind !== 'sphere')
    return [ray.origin.x, ray.origin.y].map((x, k) => middle[k] + x / scale);
  const [centre, point] = [new Vector3(), new Vector3()];
  if (!ray.intersectSphere(new Sphere(centre, scale), point)) ray.closestPointToPoint(centre, point);
  return onSphere(point.applyMatrix4(new Matrix4().fromArray(model.placement.turn).invert()));
}

function pinsOf(session: Session): Handle[] {
  const { recipe, history } = session;
  const shape = pinnedShape(recipe.value);
  return (recipe.value.settings.pins ?? []).map(({ vertex }) => ({
    kind: 'pin',
    label: `Pin on vertex ${vertex}`,
    vertex,
    remove: () => history.mark((marks) => withPin(marks, shape, vertex)),
    drop(_, at) {
      const place = placeAt(session, at);
      if (place) history.mark((marks) => withPin(marks, shape, vertex, place));
    },
  }));
}

function cornersOf(scene: ModelScene): Handle[] {
  const { model, recipe, history, flattening, cut } = scene.session;
  const { settings, like } = recipe.value;
  if (settings.target !== 'rectangle' || like) return [];
  const all = Array.from(settings.corners ?? flattening.map.value?.corners ?? []);
  return all.map((vertex, i) => ({
    kind: 'corner',
    label: `Corner ${'ABCD'[i]}`,
    vertex,
    drop(side, at) {
      const { borders, seams, triangles } = cut.peek();
      const nearest = scene.nearestOnScreen(side, [...borders, ...seams], at);
      const chosen = meshVertexAt(model.surface, triangles.indexOf(nearest));
      if (!all.includes(chosen)) history.mark(() => ({ corners: all.with(i, chosen) }));
    },
  }));
}

function showHandle(scene: ModelScene, { kind, label, vertex, drop, remove }: Handle, side: Side): void {
  const { model, player, recipe } = scene.session;
  const how = kind === 'pin' ? 'drag it on the map, or click to remove it' : 'drag it along the outline';
  const properties = { className: `handle ${kind}`, ariaLabel: label, title: `${label}: ${how}` };
  const made = element('button', { type: 'button', ...properties }, kind === 'corner' ? label.slice(-1) : '');
  const [viewport, dragged, isMovable] = [
    views[side](),
    signal<ScreenPoint>(),
    kind === 'corner' || side === 'flat',
  ];
  let press: PointerEvent | undefined;
  made.onpointerdown = (event) => {
    press = event;
    made.setPointerCapture(event.pointerId);
  };
  made.onpointermove = (event) => {
    if (press && (dragged.peek() || !isClick(press, event))) dragged.value = event;
  };
  made.onpointerup = (event) => {
    if (press && !dragged.peek()) remove?.();
    else if (press && isMovable) drop(side, event);
  };
  made.onlostpointercapture = () => {
    press = dragged.value = undefined;
  };
  made.addEventListener('keydown', ({ key }) => ['Delete', 'Backspace', 'Enter'].includes(key) && remove?.());
  byId(`${side}-view`).append(made);
  onCleanup(() => made.remove());

  const h = model.surface.sourceCorner.findIndex((_, each) => meshVertexAt(model.surface, each) === vertex);
  follow(() => {
    made.hidden =
      h < 0 || !player.hasMap.value || (side === 'surface' && scene.remeshOnSurface.value !== undefined);
    if (made.hidden) return;
    const { left, top } = viewport.canvas.getBoundingClientRect();
    const at = isMovable && dragged.value;
    const point = new Vector3(...scene.place(side, [scene.session.cut.value.triangles[h]]));
    // A pin on the far side of the sphere is behind it.
    if (side === 'flat' && recipe.value.kind === 'sphere')
      made.hidden = point.dot(viewport.rayThrough({ clientX: left, clientY: top }).direction) > 0.01;
    const { x, y } = at ? { x: at.clientX - left, y: at.clientY - top } : viewport.project(point);
    made.style.translate = `${x}px ${y}px`;
  });
}

export function showHandles(scene: ModelScene): void {
  follow(() => {
    for (const handle of [...cornersOf(scene), ...pinsOf(scene.session)])
      for (const side of SIDES) showHandle(scene, handle, side);
  });
}
