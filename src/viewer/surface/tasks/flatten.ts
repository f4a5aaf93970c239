import { batch, type Signal } from '@preact/signals-core';
import type { Controller } from 'lil-gui';
import { Map as MapIcon } from 'lucide';
import {
  DEFAULT_TOLERANCE,
  type FlatTarget,
  type SurfaceData,
  UV_FORMATS,
} from '../../../engine/vocabulary.ts';
import { boundsOf } from '../../../mesh/geometry.ts';
import { exportFigure, exportMap } from '../files/exports.ts';
import type { Reference } from '../files/mesh-origin.ts';
import { faceMeans } from '../model/parts.ts';
import { type Marks, maskedFaces, withMask } from '../painting/marks.ts';
import { rounded } from '../scene/color-scales.ts';
import type { App } from '../state/app.ts';
import { colorOptions, shownData, shownOutlines, shownUnderlay } from '../state/coloration.ts';
import { canFill, canTurn, pinnedShape, type Recipe } from '../state/recipe.ts';
import type { Session } from '../state/session.ts';
import { type MapKind, RULES } from '../state/settings.ts';
import type { Commands } from '../ui/widgets.ts';
import { bound, type Panel } from './panel.ts';
import { type Command, EXPORTS, inFormats, stepFigures, type Task, unless } from './task.ts';

const MOST_LOOPS_LISTED = 40;

const shownSettings = ({ session }: App): Recipe['settings'] => session.value?.recipe.value.settings ?? {};

/** A button that takes some marks away, shown while there are any. */
export function addUndoer(
  panel: Panel,
  { session }: App,
  name: string,
  cleared: (marks: Marks) => Partial<Marks> | false,
): void {
  const clear = (): void => session.value?.history.mark((marks) => ({ ...marks, ...cleared(marks) }));
  panel.showWhile(
    () => session.value && cleared(session.value.history.marks.value),
    panel.button(name, clear),
  );
}

/** It names the outline of the map on show. Choosing one that this `method` cannot fill goes back to the refined map. */
export function addTarget(panel: Panel, app: App, method: Signal<MapKind>): Controller {
  const chosen = bound<FlatTarget>(
    () => shownSettings(app).target ?? 'free',
    (shape) =>
      batch(() => {
        app.settings.target.value = shape;
        if (!canFill(method.value, shape)) method.value = 'refined';
      }),
  );
  return panel.add('Target', 'What the map fills', chosen, {
    'Free outline': 'free',
    Disk: 'disk',
    Rectangle: 'rectangle',
    'Strip of a tube': 'tube',
  });
}

export function addRectangle(panel: Panel, app: App): void {
  const aspect = panel.number('Aspect', "The rectangle's width over its height", app.settings.aspect, {
    ...RULES.aspect,
    step: 0.05,
  });
  panel.showWhile(() => shownSettings(app).target === 'rectangle', aspect);
  addUndoer(
    panel,
    app,
    'Choose the corners for me',
    () => shownSettings(app).corners !== undefined && { corners: null },
  );
  addUnpin(panel, app);
}

export function addUnpin(panel: Panel, app: App): void {
  addUndoer(panel, app, 'Remove the pins', ({ pins }) => {
    const recipe = app.session.value?.recipe.value;
    return recipe?.settings.pins?.length
      ? { pins: { ...pins, [pinnedShape(recipe).target ?? 'free']: [] } }
      : false;
  });
}

/** The name of the file that the map on show follows. */
export const followedFile = (session: Session | undefined, role: Reference): string | undefined =>
  session?.recipe.value[role] && session.source.references?.[role]?.name;

export function addReference(
  panel: Panel,
  { session }: App,
  commands: Commands,
  role: Reference,
  name: string,
  hint: string,
): void {
  const file = (): string | undefined => followedFile(session.value, role);
  const choice = bound<string>(
    () => (file() ? 'file' : 'none'),
    (chosen) =>
      chosen === 'choose'
        ? commands.chooseReference(role)
        : chosen === 'none' && commands.dropReference(role),
  );
  panel.add(name, hint, choice, () => ({
    None: 'none',
    ...(file() && { [String(file())]: 'file' }),
    'Choose a file…': 'choose',
  }));
}

export const addTolerance = (panel: Panel, { settings }: App): Controller =>
  panel.number(
    'Tolerance',
    'The area error allowed in 99% of faces. More gives less stretch.',
    settings.tolerance,
    {
      ...RULES.tolerance,
      max: 0.2,
      step: 0.001,
    },
  );

function addOutline(panel: Panel, { settings: { outerVertex }, session, tool }: App): Controller[] {
  const loops = (): (string | number)[][] => {
    const [choices, named] = [session.value?.model.outlines.choices ?? [], outerVertex.value ?? -1];
    const chosen =
      choices.find(({ meshVertex }) => meshVertex === named) ??
      choices.find(({ meshVertices }) => meshVertices.includes(named));
    return choices
      .map((loop, i) => [
        `Loop ${i + 1}, length ${rounded(loop.length)}`,
        loop === chosen ? named : loop.meshVertex,
      ])
      .filter((_, i) => i < MOST_LOOPS_LISTED || choices[i] === chosen);
  };
  return [
    panel.add('Outline', 'The boundary loop that goes round the outside of the map', outerVertex, () => ({
      'Longest loop': null,
      ...Object.fromEntries(loops()),
    })),
    panel.button('Pick the outline by clicking', () => {
      tool.value = tool.value === 'outline' ? 'enlarge' : 'outline';
    }),
  ];
}

/** Takes the faces of one label out of the map, as the command's --without does, and puts all back. */
export function addMask(panel: Panel, app: App): void {
  const labelled = (): SurfaceData | undefined => {
    const model = app.session.value?.model;
    return model && [shownData(model, app.settings), ...model.data].find((data) => data?.labels);
  };
  const leaveOut = (key: number | string): void => {
    const [session, data] = [app.session.value, labelled()];
    if (!session || !data) return;
    const isLabel = data.values.map((value) => Number(value === key));
    const shares = data.per === 'face' ? isLabel : faceMeans(session.model.surface.mesh, isLabel);
    session.history.mark((marks) =>
      withMask(
        marks,
        maskedFaces(marks.mask, shares.length).map((was, face) => was || Math.ceil(shares[face])),
      ),
    );
  };
  const choices = (): object =>
    Object.fromEntries(Array.from(labelled()?.labels ?? [], ([key, { name }]) => [name, key]));
  const list = panel.add(
    'Leave out',
    'Masks the faces of a label, such as the medial wall',
    bound(() => 'Choose a label…' as number | string, leaveOut),
    choices,
  );
  panel.showWhile(labelled, list);
  addUndoer(panel, app, 'Remove the mask', ({ mask }) => mask !== undefined && { mask: undefined });
}

export const addBackEndAndStart = (panel: Panel, { settings }: App): Controller[] => [
  panel.add(
    'Back end',
    'Where the flow runs. Automatic takes a GPU where that is faster, and to be watched.',
    settings.backend,
    {
      Automatic: 'auto',
      'GPU (WebGPU)': 'gpu',
      CPU: 'cpu',
    },
  ),
  panel.add('Initial map', 'The map that the flow starts from', settings.init, {
    Automatic: 'auto',
    'Mean value': 'mean-value',
    'Locally authalic': 'authalic',
    Tutte: 'tutte',
  }),
];

/** The flags for a flat map, if the command can make it. */
export function mapFlags({ recipe, flattening }: Session): Pick<Command, 'flags' | 'pins'> | undefined {
  const { kind, settings } = recipe.value;
  if (kind !== 'refined' && kind !== 'diffusion' && kind !== 'paper') return undefined;
  const { target, aspect = 1, corners, init, backend, outerVertex, tolerance, seams, turn } = settings;
  let { pins = [] } = settings;
  if (target === 'free') {
    // The export is fitted to the unit square, so the pins are too. One alone changes nothing then.
    const [left, bottom, right, top] = boundsOf(
      flattening.run.value?.outcome.value?.uvs ?? Float64Array.of(0, 0, 1, 1),
    );
    const fitted = (value: number, middle: number): number =>
      0.5 + (value - middle) / Math.max(right - left, top - bottom);
    pins =
      pins.length < 2
        ? []
        : pins.map(({ vertex, u, v }) => ({
            vertex,
            u: fitted(u, (left + right) / 2),
            v: fitted(v, (bottom + top) / 2),
          }));
  }
  return {
    pins: [...pins],
    flags: {
      target: unless('free', target),
      aspect: unless(1, aspect),
      corners: corners && String(corners),
      // The command keeps the seams of --cuts-from by itself.
      seams: unless('keep', seams),
      turn,
      method: unless('refined', kind),
      tolerance: kind === 'refined' ? unless(DEFAULT_TOLERANCE, tolerance) : undefined,
      init,
      'outer-vertex': outerVertex,
      backend: unless('auto', backend),
    },
  };
}

/** While data are on show, the command draws their figure. */
function figureCommand({ settings }: App, { model, source }: Session): Partial<Command> | undefined {
  const data = settings.coloring.value === 'data' && shownData(model, settings);
  if (!data) return undefined;
  const [underlay, outlines] = [shownUnderlay(model, settings), shownOutlines(model, settings)];
  const names = {
    data: data.name,
    underlay: underlay === 'curvature' ? underlay : underlay?.name,
    outlines: outlines?.name,
  };
  const isFile = (name?: string): boolean =>
    !name || name === 'curvature' || Boolean(source.dataFiles?.some((file) => file.name === name));
  if (source.sample && !Object.values(names).every(isFile))
    return { caveat: "A sample's own data are in no file, so the command draws no figure." };
  const { palette, range, threshold } = colorOptions(settings);
  return {
    ending: '-figure.svg',
    flags: { 'unit-square': false, ...names, palette, range: range && String(range), threshold },
  };
}

export const FLATTEN: Task = {
  label: 'Flatten',
  icon: MapIcon,
  line: 'Lay the surface flat in one piece. What you paint gets more of the map.',
  sample: 'face',
  tools: ({ settings: { map, target } }) => [
    'mask',
    'unmask',
    'outline',
    ...(map.value === 'refined' && target.value !== 'tube' ? (['pin'] as const) : []),
  ],
  parts: ['compare', 'timeline', 'watch', 'flow', 'wireframe', 'plots'],
  controls(own, advanced, app, commands) {
    const { map } = app.settings;
    addTarget(own, app, map);
    addRectangle(own, app);
    own.showWhile(
      () =>
        map.value === 'refined' &&
        shownSettings(app).target === 'free' &&
        shownSettings(app).seams !== 'keep',
      own.add(
        'Relief cuts',
        'Cut in from the outline until the stretch is low, as a deep bowl or a cortex needs',
        app.settings.cuts,
      ),
    );
    addReference(
      own,
      app,
      commands,
      'cutsFrom',
      'Cuts from',
      'An existing flat map of the same vertices, whose cuts to take',
    );
    addMask(own, app);
    own.showWhile(
      () => canTurn(shownSettings(app)),
      own.number('Turn', 'Turns the map anticlockwise, in degrees', app.settings.turn, {
        ...RULES.turn,
        step: 1,
      }),
    );
    own.showWhile(() => map.value === 'refined', addTolerance(own, app));
    own.showWhile(
      () => map.value !== 'conformal' && app.session.value?.model.outlines.choices.length,
      ...addOutline(own, app),
    );
    addBackEndAndStart(advanced(), app);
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
      ...inFormats('Flat map', ['obj', 'gii', 'freesurfer', 'vtp'], (page, format) =>
        exportMap(page, format, true),
      ),
      EXPORTS.film,
    ],
    [EXPORTS.weights, EXPORTS.faces, EXPORTS.steps],
  ],
  command(app, session) {
    const [map, figure] = [mapFlags(session), figureCommand(app, session)];
    const isFitted = map?.flags.target === undefined && !map?.pins?.length;
    const flags = {
      'unit-square': isFitted,
      ...map?.flags,
      'cuts-from': followedFile(session, 'cutsFrom'),
      ...figure?.flags,
    };
    return map && { ...map, name: 'flatten', ending: '-uv.obj', ...figure, flags };
  },
};
