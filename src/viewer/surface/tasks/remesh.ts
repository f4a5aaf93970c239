import { Grid3x3 } from 'lucide';
import { type Count, UV_FORMATS } from '../../../engine/vocabulary.ts';
import { faceCount } from '../../../mesh/mesh.ts';
import { counted, grouped } from '../../../support/messages.ts';
import { exportRemesh } from '../files/exports.ts';
import { settings } from '../state/app.ts';
import { isRegular, isRemeshedBy, remeshOptions, usualEdgeLength } from '../state/remeshing.ts';
import { openSession } from '../state/session.ts';
import { MAP_KINDS, RULES, type SettingValues } from '../state/settings.ts';
import { mapLabel, parseNumber, percent } from '../ui/labels.ts';
import { byLabel, type Panel, shownAs } from '../ui/widgets.ts';
import {
  addBackEndAndStart,
  addMask,
  addRectangle,
  addReference,
  addTarget,
  addTolerance,
  followedFile,
  mapFlags,
} from './map-controls.ts';
import { EXPORTS, inFormats, type Task } from './task.ts';

function parseCount(text: string): Count | undefined {
  const isShare = text.endsWith('%');
  const value = /^[\d\s,.'_]+%?$/.test(text) ? parseNumber(text, !isShare) : Number.NaN;
  if (isShare) return value >= 0.001 ? `${value}%` : undefined;
  return Number.isSafeInteger(value) ? value : undefined;
}

function parseLength(text: string): number | undefined {
  const typed = Number(text.replace(',', '.'));
  return typed > 0 && typed < Infinity ? typed : undefined;
}

const BASES = {
  'A count of vertices': 'vertices',
  'A count of triangles': 'triangles',
  'An edge length': 'edge',
  'A deviation': 'deviation',
  'A grid of quads': 'grid',
  'A grid on a tube': 'tube',
  'An icosahedron': 'sphere',
};

/** For the controls that only some ways of deciding have. */
const by = (panel: Panel, ...bases: SettingValues['remeshBy'][]): Panel =>
  panel.when(() => isRemeshedBy(...bases));

export const REMESH: Task = {
  label: 'Remesh',
  icon: Grid3x3,
  line: 'Make a new mesh from the map. What you paint gets more vertices.',
  sample: 'face',
  tools: () => (isRemeshedBy('sphere') ? [] : ['mask', 'unmask']),
  parts: ['steps'],
  beside: { map: 'Map', original: 'Original', conformal: 'Conformal' },
  controls(own, advanced) {
    const { edgeLength, remeshMap } = settings;
    own.add('Decided by', settings.remeshBy, BASES);
    addReference(own, 'Like', 'like');
    // An earlier subject decides the size.
    const sized = own.when(() => !followedFile('like'));
    by(sized, 'vertices', 'sphere').text('Vertices', settings.vertices, parseCount);
    by(own, 'triangles').text('Triangles', settings.triangles, parseCount);
    const length = (): number =>
      edgeLength.value ?? (openSession.value ? usualEdgeLength(openSession.value.model) : 1);
    by(own, 'edge').text('Edge length', shownAs(edgeLength, length), parseLength);
    by(own, 'deviation').number('Deviation', settings.deviation, { ...RULES.deviation, step: 0.0001 });
    const whole = { step: 1, isTyped: true };
    by(sized, 'grid', 'tube').number('Columns', settings.gridColumns, { ...RULES.gridColumns, ...whole });
    by(sized, 'tube').number('Rows', settings.tubeRows, { ...RULES.tubeRows, ...whole });
    const bounded = own.when(() => !isRegular() && openSession.value?.model.cut.borders.length);
    bounded.add('Keep boundary', settings.keepBoundary);
    addRectangle(own);
    addMask(own);

    const more = advanced();
    // Counted vertices lie on a lattice before they are relaxed.
    const onLattice = by(more, 'vertices', 'triangles', 'edge');
    onLattice.add('Lattice only', settings.lattice);
    onLattice.add('Method', remeshMap, byLabel(MAP_KINDS, mapLabel));
    addTarget(onLattice, remeshMap);
    addTolerance(more);
    addBackEndAndStart(by(more, 'vertices', 'triangles', 'edge', 'grid', 'tube'));
  },
  figures({ remeshing }) {
    const shown = (remeshing.shown.value ?? remeshing.finished).last.value;
    if (!shown) return undefined;
    const [{ mesh, report }, rival] = [shown, remeshing.conformal.current.value?.report];
    const isQuads = faceCount(mesh) < report.triangles;
    return {
      Size: `${counted(report.vertices, 'vertex', 'vertices')}, ${counted(faceCount(mesh), isQuads ? 'quad' : 'triangle')}`,
      'Detail lost': percent(report.lostDetail),
      ...(report.like && { 'From the earlier mesh': percent(report.like.distance) }),
      ...(rival && { 'By the conformal map': percent(rival.lostDetail) }),
      ...(!isQuads && {
        'Mean smallest angle': `${report.meanSmallestAngle.toFixed(1)}°`,
        'Triangles under 30°': percent(report.shareBelow30),
      }),
      'Variation in area': report.areaCv.toFixed(3),
      'Folded, piercing': `${grouped(report.folds)}, ${grouped(report.piercing)}`,
    };
  },
  mainExport: 'Export new mesh',
  exports: [
    [
      ...inFormats('Remesh', [...UV_FORMATS, 'stl', 'off'], exportRemesh),
      ...inFormats('Remesh with its data', ['csv', 'vtp'], exportRemesh, true),
      ...inFormats('Remesh, unwrapped and baked', ['glb'], (session, format) =>
        exportRemesh(session, format, true),
      ),
    ],
    [{ ...EXPORTS.png, label: 'Map with its samples (PNG)' }, EXPORTS.weights],
  ],
  command(session) {
    const options = remeshOptions(session.model);
    const { vertices, triangles, edgeLength, deviation, grid, keepBoundary, lattice, target } = options;
    const { pins, aspect } = session.recipe.value.settings;
    const map = target === 'sphere' ? { flags: { target }, pins } : mapFlags(session);
    const like = followedFile('like');
    // For a plain count the command would take a rougher map than the page shows.
    const tolerance = lattice || target || deviation ? undefined : settings.tolerance.value;
    const flags = {
      vertices,
      triangles,
      'edge-length': edgeLength,
      deviation,
      grid: grid?.join('x'),
      'keep-boundary': keepBoundary,
      lattice,
      ...map?.flags,
      ...(like && { like, aspect }),
      ...(tolerance && { tolerance }),
    };
    return map && { ...map, name: 'remesh', ending: '-remesh.obj', flags };
  },
};
