import { effect } from '@preact/signals-core';
import { grouped } from '../../../support/messages.ts';
import { byId, showFigures } from '../../shell/dom.ts';
import { rounded } from '../scene/color-scales.ts';
import { SIDES } from '../scene/layer.ts';
import type { ModelScene } from '../scene/model-scene.ts';
import { type App, isStroked } from '../state/app.ts';
import { datumOn, shownData } from '../state/coloration.ts';
import type { Session, Side } from '../state/session.ts';

/** In view units: a hit further than this from the marked point means that something covers it. */
const SAME_PLACE = 0.01;

function placeMarker(app: App, session: Session, scene: ModelScene, side: Side): void {
  const hover = session.hover.value;
  const marker = byId(`${side}-marker`);
  const viewport = scene.viewports[side];
  marker.hidden = !hover || (side === 'flat' && !session.player.drawn.value);
  const painting = hover?.side === side && isStroked(app.tool.value);
  viewport.canvas.style.cursor =
    !isStroked(app.tool.value) && app.tool.value !== 'orbit' ? 'pointer' : painting ? 'crosshair' : 'grab';
  if (!hover) return;
  const sample = scene.remesh.hovered.value;
  const place = sample === undefined ? scene.locate(side, hover) : scene.remesh.locate(side, sample);
  marker.classList.toggle('sample', sample !== undefined);
  const { x, y } = viewport.project(place);
  marker.style.translate = `${x}px ${y}px`;
  if (side === 'flat' || hover.side === 'surface' || app.morph.value > 0) {
    marker.classList.remove('behind');
    return;
  }
  const { left, top } = viewport.canvas.getBoundingClientRect();
  const front = scene.pick(side, { clientX: left + x, clientY: top + y });
  marker.classList.toggle(
    'behind',
    !!front &&
      scene.locate(side, front).distanceTo(place) > (scene.remesh.onMap.value?.spacing ?? 0) + SAME_PLACE,
  );
}

function showValues(app: App, { hover, draft, history, player, model }: Session, scene: ModelScene): void {
  byId('readout').hidden = !hover.value || app.tool.value === 'outline';
  if (!hover.value) return;
  const { triangle } = hover.value;
  const face = model.surface.sourceFace[triangle];
  const [snapshot, sample] = [player.snapshot.value, scene.remesh.hovered.value];
  const data = app.settings.coloring.value === 'data' ? shownData(model, app.settings) : undefined;
  const datum = data ? datumOn(model.surface, data, triangle) : Number.NaN;
  showFigures(byId('readout'), {
    ...(sample === undefined ? { Face: grouped(face) } : { Sample: grouped(sample) }),
    Population: `×${rounded((draft.value?.weights ?? history.weights.value)[face])}`,
    ...(snapshot &&
      snapshot.stretches[triangle] > 0 && {
        Density: snapshot.densities[triangle].toFixed(3),
        Stretch: snapshot.stretches[triangle].toFixed(2),
      }),
    ...(data
      ? { [data.name]: data.labels?.get(datum)?.name ?? (Number.isNaN(datum) ? 'none' : rounded(datum)) }
      : { Curvature: rounded(model.curvatures[triangle]) }),
  });
}

/** Marks the point under the pointer in both views, and gives its values. Returns how to stop. */
export function followHover(app: App, session: Session, scene: ModelScene): () => void {
  const stops = [
    effect(() => showValues(app, session, scene)),
    ...SIDES.map((side) => effect(() => placeMarker(app, session, scene, side))),
  ];
  return () => {
    for (const stop of stops) stop();
  };
}
