import { Grid3x3 } from 'lucide';
import { type Count, UV_FORMATS } from '../../../engine/vocabulary.ts';
import { faceCount } from '../../../mesh/mesh.ts';
import { counted, grouped } from '../../../support/messages.ts';
import { exportRemesh } from '../files/exports.ts';
import { isCounted, remeshOptions, usualEdgeLength } from '../state/remeshing.ts';
import { MAP_KINDS, RULES } from '../state/settings.ts';
import { MAP_LABELS, parseNumber, percent } from '../ui/labels.ts';
import {
  addBackEndAndStart,
  addMask,
  addRectangle,
  addReference,
  addTarget,
  addTolerance,
  followedFile,
  mapFlags,
} from './flatten.ts';
import { bound } from './panel.ts';
import { EXPORTS, inFormats, type Task } from './task.ts';

function parseCount(text: string): Count | undefined {
  const isShare = text.endsWith('%');
  const value = /^[\d\s,.'_]+%?$/.test(text) ? parseNumber(text, !isShare) : Number.NaN;
  if (isShare) return value >= 0.001 ? `${value}%` : undefined;
  return Number.isSafeInteger(value) ? value : undefined;
}

export const REMESH: Task = {
  label: 'Remesh',
  icon: Grid3x3,
  line: 'Make a new mesh from the map. What you paint gets more vertices.',
  sample: 'face',
  tools: ({ settings }) => (settings.remeshBy.value === 'sphere' ? [] : ['mask', 'unmask']),
  parts: ['steps'],
  beside: { map: 'Map', original: 'Original', conformal: 'Conformal' },
  controls(own, advanced, app, commands) {
    const {
      remeshBy,
      remeshMap,
      vertices,
      triangles,
      edgeLength,
      deviation,
      gridColumns,
      tubeRows,
      keepBoundary,
      lattice,
    } = app.settings;
    const isBy =
      (...bases: (typeof remeshBy.value)[]) =>
      (): boolean =>
        bases.includes(remeshBy.value);
    // An earlier subject decides the size.
    const isSizedBy =
      (...bases: Parameters<typeof isBy>) =>
      (): boolean =>
        isBy(...bases)() && !followedFile(app.session.value, 'like');
    own.add('Decided by', 'What sets the number of vertices', remeshBy, {
      'A count of vertices': 'vertices',
      'A count of triangles': 'triangles',
      'An edge length': 'edge',
      'A deviation': 'deviation',
      'A grid of quads': 'grid',
      'A grid on a tube': 'tube',
      'An icosahedron': 'sphere',
    });
    addReference(
      own,
      app,
      commands,
      'like',
      'Like',
      "An earlier subject's grid or icosahedron. The new one gets its size, and is laid to agree with it.",
    );
    const count = "Type a whole number, or a share of the old mesh's such as 50%.";
    own.showWhile(isSizedBy('vertices', 'sphere'), own.text('Vertices', count, vertices, parseCount));
    own.showWhile(isBy('triangles'), own.text('Triangles', count, triangles, parseCount));
    const length = bound(
      () => edgeLength.value ?? (app.session.value ? usualEdgeLength(app.session.value.model) : 1),
      (typed) => {
        edgeLength.value = typed;
      },
    );
    const units = "Type a length in the mesh's own units. Paint makes edges shorter or longer than that.";
    own.showWhile(
      isBy('edge'),
      own.text('Edge length', units, length, (text) => {
        const typed = Number(text.replace(',', '.'));
        return typed > 0 && typed < Infinity ? typed : undefined;
      }),
    );
    const reach = "How far the new surface may be from the old, over the bounding box's diagonal";
    own.showWhile(
      isBy('deviation'),
      own.number('Deviation', reach, deviation, { ...RULES.deviation, step: 0.0001 }),
    );
    const across = 'Quads round the tube, or across the rectangle, whose aspect gives the rows';
    own.showWhile(
      isSizedBy('grid', 'tube'),
      own.number('Columns', across, gridColumns, { ...RULES.gridColumns, step: 1, isTyped: true }),
    );
    own.showWhile(
      isSizedBy('tube'),
      own.number('Rows', 'Rings of quads along the tube', tubeRows, {
        ...RULES.tubeRows,
        step: 1,
        isTyped: true,
      }),
    );
    own.showWhile(
      () => !isBy('grid', 'tube', 'sphere')() && app.session.value?.model.cut.borders.length,
      own.add(
        'Keep boundary',
        "Leave the boundary's vertices exactly where they are, so that tiles still meet",
        keepBoundary,
      ),
    );
    addRectangle(own, app);
    addMask(own, app);

    const more = advanced();
    const methods = Object.fromEntries(MAP_KINDS.map((kind) => [MAP_LABELS[kind].label, kind]));
    more.showWhile(
      () => isCounted(app.settings),
      more.add('Lattice only', "Stop at the paper's scheme, with no relaxing on the surface", lattice),
      more.add('Method', 'The map that is sampled', remeshMap, methods),
      addTarget(more, app, remeshMap),
    );
    addTolerance(more, app);
    more.showWhile(isBy('vertices', 'triangles', 'edge', 'grid', 'tube'), ...addBackEndAndStart(more, app));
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
      ...inFormats('Remesh, unwrapped and baked', ['glb'], (page, format) =>
        exportRemesh(page, format, true),
      ),
    ],
    [{ ...EXPORTS.png, label: 'Map with its samples (PNG)' }, EXPORTS.weights],
  ],
  command({ settings }, session) {
    const { vertices, triangles, edgeLength, deviation, grid, keepBoundary, lattice, target } = remeshOptions(
      settings,
      session.model,
    );
    const { pins = [], aspect } = session.recipe.value.settings;
    const map = target === 'sphere' ? { flags: { target }, pins: [...pins] } : mapFlags(session);
    const like = followedFile(session, 'like');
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
    };
    return (
      map && {
        ...map,
        name: 'remesh',
        ending: '-remesh.obj',
        flags: { ...flags, ...(tolerance && { tolerance }) },
      }
    );
  },
};
