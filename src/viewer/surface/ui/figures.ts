// The figures of the map, of the mesh, and of the point under the pointer.

import { faceCount } from '../../../mesh/mesh.ts';
import { counted, grouped } from '../../../messages.ts';
import { byId, element, showFigures } from '../../shell/dom.ts';
import { isInRegion, type RegionShare } from '../playback/snapshot.ts';
import type { ModelScene } from '../scene/model-scene.ts';
import { SIDES, views } from '../scene/viewport.ts';
import { app, isStroked } from '../state/app.ts';
import { coloringData, datumOn } from '../state/coloration.ts';
import { follow } from '../state/scope.ts';
import { type Session, type Side, watch } from '../state/session.ts';
import { currentTask } from '../tasks/tasks.ts';
import { FIGURE_HINTS, percent, repairFigures, rounded } from './labels.ts';

/** `reached` names the last row. */
function sharesTable(shares: RegionShare[], reached = 'Reached'): HTMLElement {
  const invitation = 'Paint a region to see the share of the map that it asks for, and the share it gets.';
  if (shares.length === 0) return element('p', { className: 'muted' }, invitation);
  const row = (name: string, cell: 'th' | 'td', text: (share: RegionShare) => string): HTMLElement =>
    element('tr', {}, element('th', {}, name), ...shares.map((share) => element(cell, {}, text(share))));
  return element(
    'table',
    {},
    row('', 'th', ({ region }) => region),
    row('Surface', 'td', ({ onSurface }) => percent(onSurface)),
    row('Asked', 'td', ({ asked }) => percent(asked)),
    row(reached, 'td', ({ reached }) => percent(reached)),
  );
}

/** In a remesh, a region reaches its share of the new faces. */
function sharesOf({ player, remeshing, history, model }: Session): HTMLElement | string {
  const [shares, weights] = [player.snapshot.value?.shares, history.weights.value];
  const sources = remeshing.shown.value?.current.value?.sourceTriangles;
  if (!shares) return '';
  if (!sources || !weights.includes(1)) return sharesTable(shares);
  const ofFaces = shares.map((share) => {
    const inRegion = sources.filter((t) => isInRegion(share.region, weights[model.surface.sourceFace[t]]));
    return { ...share, reached: inRegion.length / sources.length };
  });
  return sharesTable(ofFaces, 'New faces');
}

function showMesh({ model: { surface, outlines }, cut }: Session): void {
  const repairs = repairFigures({ ...surface.repairs, seamEdges: cut.value.seams.length / 4 });
  showFigures(byId('mesh-figures'), {
    Size: `${counted(surface.mesh.positions.length / 3, 'vertex')}, ${counted(faceCount(surface.mesh), 'face')}`,
    Topology: `${counted(outlines.pieces, 'piece')}, ${counted(outlines.holes, 'hole')}`,
    ...(repairs.length > 0 ? Object.fromEntries(repairs) : { Repairs: 'none needed' }),
  });
}

export function mountFigures(): void {
  watch((session) => showFigures(byId('figures'), currentTask().figures(session) ?? {}, FIGURE_HINTS));
  watch((session) => byId('shares').replaceChildren(sharesOf(session)));
  watch(showMesh);
}

/** In view units: a hit further than this from the marked point means that something covers it. */
const SAME_PLACE = 0.01;

function placeMarker(scene: ModelScene, side: Side): void {
  const [hover, marker, viewport] = [scene.session.hover.value, byId(`${side}-marker`), views[side]()];
  marker.hidden = !hover || (side === 'flat' && !scene.session.player.hasMap.value);
  const painting = hover?.side === side && isStroked(app.tool.value);
  viewport.canvas.style.cursor =
    !isStroked(app.tool.value) && app.tool.value !== 'orbit' ? 'pointer' : painting ? 'crosshair' : 'grab';
  if (!hover) return;
  const sample = scene.hoveredSample.value;
  const place = sample === undefined ? scene.locate(side, hover) : scene.locateSample(side, sample);
  marker.classList.toggle('sample', sample !== undefined);
  const { x, y } = viewport.project(place);
  marker.style.translate = `${x}px ${y}px`;
  const mayBeCovered = side === 'surface' && hover.side === 'flat' && app.morph.value === 0;
  const box = mayBeCovered && viewport.canvas.getBoundingClientRect();
  const front = box && scene.pick(side, { clientX: box.left + x, clientY: box.top + y });
  const gap = front ? scene.locate(side, front).distanceTo(place) : 0;
  marker.classList.toggle('behind', gap > (scene.remeshOnMap.value?.spacing ?? 0) + SAME_PLACE);
}

function showValues({ session: { hover, draft, history, player, model }, hoveredSample }: ModelScene): void {
  byId('readout').hidden = !hover.value || app.tool.value === 'outline';
  if (!hover.value) return;
  const { triangle } = hover.value;
  const face = model.surface.sourceFace[triangle];
  const [snapshot, sample] = [player.snapshot.value, hoveredSample.value];
  const data = coloringData(model);
  const datum = data ? datumOn(model, data, triangle) : Number.NaN;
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

/** Marks the point under the pointer in both views, and gives its values. */
export function followHover(scene: ModelScene): void {
  follow(() => showValues(scene));
  for (const side of SIDES) follow(() => placeMarker(scene, side));
}
