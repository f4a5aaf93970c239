import { faceCount } from '../../../mesh/mesh.ts';
import type { Repairs } from '../../../mesh/surface.ts';
import { counted, grouped } from '../../../support/messages.ts';
import { byId, element, showFigures } from '../../shell/dom.ts';
import type { RegionShare, Snapshot } from '../playback/snapshot.ts';
import { rounded } from '../scene/color-scales.ts';
import type { App } from '../state/app.ts';
import type { Session } from '../state/session.ts';
import { FIGURE_HINTS, percent } from './labels.ts';

const REPAIR_LABELS: Record<keyof Repairs, string> = {
  weldedVertices: 'Vertices welded',
  unusedVertices: 'Unused vertices',
  duplicateFaces: 'Duplicate faces',
  zeroAreaFaces: 'Faces with no area',
  reversedFaces: 'Faces turned over',
  splitEdges: 'Non-manifold edges split',
  splitVertices: 'Non-manifold vertices split',
  triangulatedPolygons: 'Polygons triangulated',
  seamEdges: 'Edges cut as seams',
};

function repairFigures(repairs: Repairs): [string, string][] {
  return Object.entries(REPAIR_LABELS).flatMap(([repair, label]) => {
    const count = repairs[repair as keyof Repairs];
    return count > 0 ? [[label, grouped(count)]] : [];
  });
}

/** What was mended or cut, if anything was. Polygons are no fault. */
export function repairSummary({ model, source, recipe }: Session): string {
  const { repairs } = model.surface;
  const mended = repairFigures({ ...repairs, triangulatedPolygons: 0, seamEdges: 0 });
  const list = mended.map(([label, count]) => `${label.toLowerCase()}: ${count}`).join('; ');
  return [
    mended.length > 0 ? `${source.name} was repaired (${list}).` : '',
    repairs.seamEdges > 0 && recipe.peek().kind !== 'sphere'
      ? 'To lie flat, the surface was cut along the orange seams.'
      : '',
  ]
    .join(' ')
    .trim();
}

/** Refinement always runs on the CPU, so a GPU run names both. */
function backendLabel(shown: Snapshot, snapshots: readonly Snapshot[]): string {
  const onGpu = ({ stage, backend }: Snapshot): boolean => stage === 'flow' && backend === 'gpu';
  if (onGpu(shown)) return 'GPU';
  return shown.flowBackend === 'gpu' || snapshots.some((each) => onGpu(each) && each.step < shown.step)
    ? 'GPU, then CPU'
    : 'CPU';
}

function sharesTable(shares: RegionShare[]): HTMLElement {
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
    row('Reached', 'td', ({ reached }) => percent(reached)),
  );
}

function showStep({ player }: Session): void {
  const shown = player.snapshot.value;
  if (!shown) {
    byId('figures').replaceChildren();
    byId('shares').replaceChildren();
    return;
  }
  const { median, iqr, flips, errorP99, stretchMedian } = shown.quality;
  showFigures(
    byId('figures'),
    {
      Median: median.toFixed(3),
      IQR: iqr < 10 ? iqr.toFixed(4) : rounded(iqr),
      '99% within': percent(errorP99),
      Stretch: stretchMedian.toFixed(2),
      Flips: grouped(flips),
      Steps: grouped(shown.step),
      Time: `${shown.seconds.toFixed(2)} s`,
      'Back end': backendLabel(shown, player.timeline.value.snapshots.value),
    },
    FIGURE_HINTS,
  );
  byId('shares').replaceChildren(sharesTable(shown.shares));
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

function showRemesh({ remeshing }: Session): void {
  const report = remeshing.result.value?.report;
  const section = byId('remesh-report');
  const appears = section.hidden && report;
  section.hidden = !report;
  if (!report) return;
  showFigures(byId('remesh-figures'), {
    Size: `${grouped(report.vertices)} vertices, ${grouped(report.triangles)} faces`,
    'Mean smallest angle': `${report.meanSmallestAngle.toFixed(1)}°`,
    'Triangles under 30°': percent(report.shareBelow30),
    'Variation in area': report.areaCv.toFixed(3),
    'Detail lost': percent(report.lostDetail),
    'Folded, piercing': `${grouped(report.folds)}, ${grouped(report.piercing)}`,
  });
  if (appears) section.scrollIntoView({ block: 'nearest' });
}

export function mountFigures(app: App): void {
  for (const show of [showStep, showMesh, showRemesh]) app.watch(show);
}
