import { faceCount } from '../../../mesh/mesh.ts';
import { counted } from '../../../support/messages.ts';
import { byId, element, showFigures } from '../../shell/dom.ts';
import type { RegionShare } from '../playback/snapshot.ts';
import type { App } from '../state/app.ts';
import type { Session } from '../state/session.ts';
import { taskOf } from '../tasks/tasks.ts';
import { FIGURE_HINTS, percent, repairFigures } from './labels.ts';

/** `reached` names the last row. */
function sharesTable(shares: RegionShare[], reached = 'Reached'): HTMLElement {
  if (shares.length === 0) {
    return element(
      'p',
      { className: 'muted' },
      'Paint a region to see the share of the map that it asks for, and the share it gets.',
    );
  }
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
function showShares({ player, remeshing, history, model }: Session): void {
  const [shares, sources] = [
    player.snapshot.value?.shares,
    remeshing.shown.value?.current.value?.sourceTriangles,
  ];
  const weights = history.weights.value;
  if (!shares || !sources || !weights.includes(1)) {
    byId('shares').replaceChildren(shares ? sharesTable(shares) : '');
    return;
  }
  const shareOf = (sign: number): number =>
    sources.filter((t) => sign * (weights[model.surface.sourceFace[t]] - 1) > 1e-9).length / sources.length;
  const ofFaces = shares.map((share) => ({
    ...share,
    reached: shareOf(share.region === 'Enlarged' ? 1 : -1),
  }));
  byId('shares').replaceChildren(sharesTable(ofFaces, 'New faces'));
}

function showMesh({ model: { surface, outlines, cut }, player }: Session): void {
  const repairs = repairFigures({
    ...surface.repairs,
    seamEdges: (player.snapshot.value?.cut ?? cut).seams.length / 4,
  });
  showFigures(byId('mesh-figures'), {
    Size: `${counted(surface.mesh.positions.length / 3, 'vertex', 'vertices')}, ${counted(faceCount(surface.mesh), 'face')}`,
    Topology: `${counted(outlines.pieces, 'piece')}, ${counted(outlines.holes, 'hole')}`,
    ...(repairs.length > 0 ? Object.fromEntries(repairs) : { Repairs: 'none needed' }),
  });
}

export function mountFigures(app: App): void {
  app.watch((session) => showFigures(byId('figures'), taskOf(app).figures(session) ?? {}, FIGURE_HINTS));
  for (const show of [showShares, showMesh]) app.watch(show);
}
