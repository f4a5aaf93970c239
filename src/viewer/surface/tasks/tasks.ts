// The four tasks, each with its tools, controls, figures, exports and command.

import { Globe, Grid3x3, LayoutDashboard, Map as MapIcon } from 'lucide';
import { type Count, DEFAULT_TOLERANCE, UNWRAP_DEFAULTS, UV_FORMATS } from '../../../engine/vocabulary.ts';
import { faceCount } from '../../../mesh/mesh.ts';
import { counted, grouped } from '../../../messages.ts';
import { EXPORTS, exportFigure, exportMap, exportRemesh, inFormats } from '../files/exports.ts';
import { app, isSeamTool, settings, unwrapAssetOptions } from '../state/app.ts';
import { canTurn } from '../state/recipe.ts';
import { isRegular, isRemeshedBy, remeshOptions, usualEdgeLength } from '../state/remeshing.ts';
import { openSession, type Session } from '../state/session.ts';
import { MAP_KINDS, RULES, type SettingValues, SIZES, type TaskName } from '../state/settings.ts';
import { mapLabel, parseNumber, percent, rounded } from '../ui/labels.ts';
import { byLabel, type Panel, shownAs } from '../ui/widgets.ts';
import * as shared from './map-controls.ts';
import { type Task, unless } from './task.ts';

/** The figures of the step that is shown. Refinement always runs on the CPU, so a GPU run names both. */
function stepFigures({ player }: Session): Record<string, string> | undefined {
  const shown = player.snapshot.value;
  if (!shown) return undefined;
  const { median, iqr, flips, errorP99, stretchMedian } = shown.quality;
  const onGpu = player.timeline.value.errors.filter(
    ({ stage, backend }) => stage === 'flow' && backend === 'gpu',
  );
  const wasOnGpu = shown.flowBackend === 'gpu' || onGpu.some(({ step }) => step < shown.step);
  return {
    Median: median.toFixed(3),
    IQR: iqr < 10 ? iqr.toFixed(4) : rounded(iqr),
    '99% within': percent(errorP99),
    Stretch: stretchMedian.toFixed(2),
    Flips: grouped(flips),
    Steps: grouped(shown.step),
    Time: `${shown.seconds.toFixed(2)} s`,
    'Back end': onGpu.some(({ step }) => step === shown.step) ? 'GPU' : wasOnGpu ? 'GPU, then CPU' : 'CPU',
  };
}

const FLATTEN: Task = {
  label: 'Flatten',
  icon: MapIcon,
  line: 'Lay the surface flat in one piece. What you paint gets more of the map.',
  sample: 'face',
  tools() {
    const takesPins = settings.map.value === 'refined' && settings.target.value !== 'tube';
    return takesPins ? ['mask', 'unmask', 'outline', 'pin'] : ['mask', 'unmask', 'outline'];
  },
  parts: ['compare', 'timeline', 'watch', 'flow', 'wireframe', 'plots'],
  controls(own, advanced) {
    const { map, cuts, turn } = settings;
    const refined = own.when(() => map.value === 'refined');
    shared.addTarget(own, map);
    shared.addRectangle(own);
    refined
      .when(() => shared.shownSettings().target === 'free' && shared.shownSettings().seams !== 'keep')
      .add('Relief cuts', cuts);
    shared.addReference(own, 'Cuts from', 'cutsFrom');
    shared.addMask(own);
    own.when(() => canTurn(shared.shownSettings())).number('Turn', turn, { ...RULES.turn, step: 1 });
    shared.addTolerance(refined);
    shared.addOutline(
      own.when(() => map.value !== 'conformal' && openSession.value?.model.outlines.choices.length),
    );
    shared.addBackEndAndStart(advanced());
  },
  figures: stepFigures,
  mainExport: 'Export mesh with UVs',
  exports: [
    inFormats('Mesh with UVs', UV_FORMATS, exportMap),
    [
      ...inFormats('Figure of the data', ['svg', 'png'], exportFigure, true),
      EXPORTS.png,
      EXPORTS.layout,
      EXPORTS.svg,
      ...inFormats('Flat map', ['obj', 'gii', 'freesurfer', 'vtp'], (session, format) =>
        exportMap(session, format, true),
      ),
      EXPORTS.film,
    ],
    [EXPORTS.weights, EXPORTS.faces, EXPORTS.steps],
  ],
  command(session) {
    const [map, figure] = [shared.mapFlags(session), shared.figureCommand(session)];
    const isFitted = map?.flags.target === undefined && !map?.pins?.length;
    const cutsFrom = shared.followedFile('cutsFrom');
    const flags = { 'unit-square': isFitted, ...map?.flags, 'cuts-from': cutsFrom, ...figure?.flags };
    return map && { ...map, name: 'flatten', ending: '-uv.obj', ...figure, flags };
  },
};

function hasMarkedEdges(): boolean {
  const marks = openSession.value?.history.marks.value;
  return Boolean(marks?.markedEdges.length || marks?.clearedEdges.length);
}

const UNWRAP: Task = {
  label: 'Unwrap',
  icon: LayoutDashboard,
  line: 'Cut and pack islands for a texture. What you paint gets more texels.',
  sample: 'vase',
  tools: () => ['seam', 'loop', 'region'],
  parts: ['wireframe'],
  beside: { map: 'Layout', baked: 'Baked' },
  controls(own, advanced) {
    const { seams, detail, textureFormat, textureQuality } = settings;
    const isTextured = (): unknown => openSession.value?.model.baseColors?.textures.length;
    own.when(() => isTextured() || detail.value).add('Follow detail', detail);
    const chosen = own.when(() => !detail.value);
    chosen.add('Seams', seams, { Automatic: 'auto', "The file's own": 'keep', 'As few as will do': 'none' });
    const automatic = chosen.when(() => seams.value === 'auto');
    automatic.number('Most stretch', settings.stretch, { ...RULES.stretch, step: 0.05 });
    own.add('Size', settings.size, [...SIZES]);
    chosen.add('Second UV set', settings.secondUvSet);
    const baked = own.when(() => isTextured() && !unwrapAssetOptions().uvSet);
    baked.add('Format', textureFormat, { 'Their own': 'own', PNG: 'png', JPEG: 'jpeg', WebP: 'webp' });
    const lossy = baked.when(() => textureFormat.value !== 'png');
    lossy.number('Quality', textureQuality, { ...RULES.textureQuality, step: 1 });
    own
      .when(() => isSeamTool(app.tool.value))
      .add('A click', app.joins, { Cuts: false, 'Keeps joined': true });
    shared.addUndoer(own.when(hasMarkedEdges), 'Forget my seams', { markedEdges: [], clearedEdges: [] });
    const more = advanced().when(() => !detail.value);
    more.number('Area error', settings.unwrapTolerance, { ...RULES.unwrapTolerance, step: 0.01 });
    more.number('Padding', settings.padding, { ...RULES.padding, step: 1 });
  },
  figures({ player, flattening, baked }) {
    const [shown, atlas] = [player.snapshot.value, flattening.map.value?.atlas];
    const { textures: [texture] = [], byteCount } = baked.current.value ?? {};
    if (!shown) return undefined;
    return {
      ...(atlas?.size && { Size: `${atlas.size} × ${atlas.size}` }),
      ...(atlas && { Islands: grouped(atlas.islands), 'Texture filled': percent(atlas.fill) }),
      '99% within': percent(shown.quality.errorP99) + (atlas?.preset ? ', loose for detail' : ''),
      Stretch: shown.quality.areaStretchMedian.toFixed(2),
      'Most stretch': shown.quality.areaStretchP95.toFixed(2),
      Flips: grouped(shown.quality.flips),
      ...(texture && { Likeness: `${texture.psnr.toFixed(1)} dB, as ${texture.format.toUpperCase()}` }),
      ...(byteCount && { 'Baked file': `${grouped(Math.ceil(byteCount / 1000))} kB` }),
    };
  },
  mainExport: 'Export baked model',
  exports: [
    inFormats('Baked model', ['glb', 'obj'], exportMap),
    [EXPORTS.layout, EXPORTS.png, EXPORTS.svg],
    [EXPORTS.weights, EXPORTS.faces],
  ],
  command({ recipe }) {
    const { preset, seams, stretch, tolerance, size, padding } = recipe.value.settings;
    const { textureFormat, textureQuality, uvSet } = unwrapAssetOptions();
    return {
      name: 'unwrap',
      ending: '-uv.glb',
      flags: {
        preset,
        'texture-format': textureFormat,
        'texture-quality': textureQuality,
        'uv-set': uvSet,
        seams: unless(UNWRAP_DEFAULTS.seams, seams),
        stretch: seams === 'auto' ? unless(UNWRAP_DEFAULTS.stretch, stretch) : undefined,
        tolerance: unless(UNWRAP_DEFAULTS.tolerance, tolerance),
        size: unless(preset ? 'auto' : UNWRAP_DEFAULTS.size, size),
        padding: unless(UNWRAP_DEFAULTS.padding, padding),
      },
      caveat: hasMarkedEdges()
        ? 'The command cannot take the seams that you marked. To keep them, export the model and unwrap that with --seams keep.'
        : undefined,
    };
  },
};

const SPHERE: Task = {
  label: 'Sphere',
  icon: Globe,
  line: 'Map a closed surface onto a sphere. What you paint gets more of it.',
  sample: 'cortex',
  tools: () => ['pin'],
  parts: ['timeline', 'wireframe', 'plots'],
  controls(own) {
    shared.addTolerance(own);
    shared.addUnpin(own);
  },
  figures: stepFigures,
  mainExport: 'Export sphere',
  exports: [
    inFormats('Sphere', [...UV_FORMATS, 'gii', 'freesurfer', 'vtp'], exportMap),
    [{ ...EXPORTS.png, label: 'Picture of the sphere (PNG)' }, EXPORTS.film],
    [EXPORTS.weights, EXPORTS.faces, EXPORTS.steps],
  ],
  command: ({ recipe }) => ({
    name: 'sphere',
    ending: '-sphere.obj',
    pins: recipe.value.settings.pins,
    flags: { tolerance: unless(DEFAULT_TOLERANCE, settings.tolerance.value) },
  }),
};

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

const REMESH: Task = {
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
    shared.addReference(own, 'Like', 'like');
    // An earlier subject decides the size.
    const sized = own.when(() => !shared.followedFile('like'));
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
    shared.addRectangle(own);
    shared.addMask(own);

    const more = advanced();
    // Counted vertices lie on a lattice before they are relaxed.
    const onLattice = by(more, 'vertices', 'triangles', 'edge');
    onLattice.add('Lattice only', settings.lattice);
    onLattice.add('Method', remeshMap, byLabel(MAP_KINDS, mapLabel));
    shared.addTarget(onLattice, remeshMap);
    shared.addTolerance(more);
    shared.addBackEndAndStart(by(more, 'vertices', 'triangles', 'edge', 'grid', 'tube'));
  },
  figures({ remeshing }) {
    const shown = (remeshing.shown.value ?? remeshing.finished).last.value;
    if (!shown) return undefined;
    const [{ mesh, report }, rival] = [shown, remeshing.conformal.current.value?.report];
    const isQuads = faceCount(mesh) < report.triangles;
    return {
      Size: `${counted(report.vertices, 'vertex')}, ${counted(faceCount(mesh), isQuads ? 'quad' : 'triangle')}`,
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
    const map = target === 'sphere' ? { flags: { target }, pins } : shared.mapFlags(session);
    const like = shared.followedFile('like');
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

export const TASKS: Record<TaskName, Task> = {
  flatten: FLATTEN,
  unwrap: UNWRAP,
  sphere: SPHERE,
  remesh: REMESH,
};

export const currentTask = (): Task => TASKS[settings.task.value];
