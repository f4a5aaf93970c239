import { Map as MapIcon } from 'lucide';
import { UV_FORMATS } from '../../../engine/vocabulary.ts';
import { exportFigure, exportMap } from '../files/exports.ts';
import { rounded } from '../scene/color-scales.ts';
import { app, settings } from '../state/app.ts';
import { coloringData, colorOptions, shownOutlines, shownUnderlay } from '../state/coloration.ts';
import { canTurn } from '../state/recipe.ts';
import { openSession, type Session } from '../state/session.ts';
import { RULES } from '../state/settings.ts';
import { type Panel, set } from '../ui/widgets.ts';
import {
  addBackEndAndStart,
  addMask,
  addRectangle,
  addReference,
  addTarget,
  addTolerance,
  followedFile,
  mapFlags,
  shownSettings,
} from './map-controls.ts';
import { type Command, EXPORTS, inFormats, stepFigures, type Task } from './task.ts';

const MOST_LOOPS_LISTED = 40;

function addOutline(panel: Panel): void {
  const [{ tool }, { outerVertex }] = [app, settings];
  const loops = (): (string | number)[][] => {
    const [choices, named] = [openSession.value?.model.outlines.choices ?? [], outerVertex.value ?? -1];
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
  panel.add('Outline', outerVertex, () => ({ 'Longest loop': null, ...Object.fromEntries(loops()) }));
  panel.button('Pick the outline by clicking', () =>
    set(tool, tool.value === 'outline' ? 'enlarge' : 'outline'),
  );
}

/** While data are on show, the command draws their figure. */
function figureCommand({ model, source }: Session): Partial<Command> | undefined {
  const data = coloringData(model);
  if (!data) return undefined;
  const [underlay, outlines] = [shownUnderlay(model), shownOutlines(model)];
  const names = {
    data: data.name,
    underlay: underlay === 'curvature' ? underlay : underlay?.name,
    outlines: outlines?.name,
  };
  const isFile = (name?: string): boolean =>
    !name || name === 'curvature' || Boolean(source.dataFiles?.some((file) => file.name === name));
  if (source.sample && !Object.values(names).every(isFile))
    return { caveat: "A sample's own data are in no file, so the command draws no figure." };
  const { palette, range, threshold } = colorOptions();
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
  tools() {
    const takesPins = settings.map.value === 'refined' && settings.target.value !== 'tube';
    return takesPins ? ['mask', 'unmask', 'outline', 'pin'] : ['mask', 'unmask', 'outline'];
  },
  parts: ['compare', 'timeline', 'watch', 'flow', 'wireframe', 'plots'],
  controls(own, advanced) {
    const { map, cuts, turn } = settings;
    const refined = own.when(() => map.value === 'refined');
    addTarget(own, map);
    addRectangle(own);
    refined
      .when(() => shownSettings().target === 'free' && shownSettings().seams !== 'keep')
      .add('Relief cuts', cuts);
    addReference(own, 'Cuts from', 'cutsFrom');
    addMask(own);
    own.when(() => canTurn(shownSettings())).number('Turn', turn, { ...RULES.turn, step: 1 });
    addTolerance(refined);
    addOutline(own.when(() => map.value !== 'conformal' && openSession.value?.model.outlines.choices.length));
    addBackEndAndStart(advanced());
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
    const [map, figure] = [mapFlags(session), figureCommand(session)];
    const isFitted = map?.flags.target === undefined && !map?.pins?.length;
    const cutsFrom = followedFile('cutsFrom');
    const flags = { 'unit-square': isFitted, ...map?.flags, 'cuts-from': cutsFrom, ...figure?.flags };
    return map && { ...map, name: 'flatten', ending: '-uv.obj', ...figure, flags };
  },
};
