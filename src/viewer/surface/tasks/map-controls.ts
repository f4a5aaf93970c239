// The controls and the flags that the tasks with a flat map or a sphere share.

import { batch, type Signal } from '@preact/signals-core';
import { DEFAULT_TOLERANCE, type FlatTarget, type SurfaceData } from '../../../engine/vocabulary.ts';
import { boundsOf } from '../../../mesh/geometry.ts';
import { faceMeans } from '../../../mesh/mesh.ts';
import { pickFiles } from '../../shell/files.ts';
import type { Reference } from '../files/mesh-origin.ts';
import { setReference } from '../files/opener.ts';
import { joinedMasks, type Marks, maskOf } from '../painting/marks.ts';
import { app, settings } from '../state/app.ts';
import { coloringData, figureOptions, shownData } from '../state/coloration.ts';
import { canFill, fittedToUnitSquare, pinnedShape, type Recipe } from '../state/recipe.ts';
import { openSession, type Session } from '../state/session.ts';
import { type MapKind, RULES } from '../state/settings.ts';
import { rounded } from '../ui/labels.ts';
import { bound, onSession, type Panel, set } from '../ui/widgets.ts';
import { type Command, unless } from './task.ts';

export const shownSettings = (): Recipe['settings'] => openSession.value?.recipe.value.settings ?? {};

/** The name of the file that the map on show follows. */
export const followedFile = (role: Reference): string | undefined =>
  openSession.value?.recipe.value[role] && openSession.value.source.references?.[role]?.name;

/** A button that takes some marks away. */
export function addUndoer(panel: Panel, name: string, cleared: Partial<Marks>): void {
  const clear = onSession(({ history }) => history.mark(() => cleared));
  panel.button(name, clear);
}

/** It names the outline of the map on show. Choosing one that this `method` cannot fill goes back to the refined map. */
export function addTarget(panel: Panel, method: Signal<MapKind>): void {
  const choose = (shape: FlatTarget): void =>
    batch(() => {
      settings.target.value = shape;
      if (!canFill(method.value, shape)) method.value = 'refined';
    });
  const chosen = bound(() => shownSettings().target ?? 'free', choose);
  panel.add('Target', chosen, {
    'Free outline': 'free',
    Disk: 'disk',
    Rectangle: 'rectangle',
    'Strip of a tube': 'tube',
  });
}

export function addUnpin(panel: Panel): void {
  const unpin = onSession(({ history, recipe }) =>
    history.mark(({ pins }) => ({ pins: { ...pins, [pinnedShape(recipe.value).target ?? 'free']: [] } })),
  );
  panel.when(() => shownSettings().pins?.length).button('Remove the pins', unpin);
}

export function addRectangle(panel: Panel): void {
  const rectangle = panel.when(() => shownSettings().target === 'rectangle');
  rectangle.number('Aspect', settings.aspect, { ...RULES.aspect, step: 0.05 });
  const placed = panel.when(() => shownSettings().corners);
  addUndoer(placed, 'Choose the corners for me', { corners: null });
  addUnpin(panel);
}

export function addReference(panel: Panel, name: 'Cuts from' | 'Like', role: Reference): void {
  const choose = async (choice: string): Promise<void> => {
    // FreeSurfer's files have any ending.
    const [file] = choice === 'choose' ? await pickFiles('') : [];
    if (file || choice === 'none') await setReference(role, file);
  };
  const chosen = bound(() => (followedFile(role) ? 'file' : 'none'), choose);
  panel.add(name, chosen, () => {
    const file = followedFile(role);
    return { None: 'none', ...(file && { [file]: 'file' }), 'Choose a file…': 'choose' };
  });
}

export const addTolerance = (panel: Panel): void =>
  panel.number('Tolerance', settings.tolerance, { ...RULES.tolerance, max: 0.2, step: 0.001 });

/** Takes the faces of one label out of the map, as the command's --without does, and puts all back. */
export function addMask(panel: Panel): void {
  const labelled = (): SurfaceData | undefined => {
    const model = openSession.value?.model;
    return model && [shownData(model), ...model.data].find((data) => data?.labels);
  };
  const leaveOut = (key: number | string): void => {
    const data = labelled();
    if (!openSession.value || !data) return;
    const isLabel = data.values.map((value) => Number(value === key));
    const shares = data.per === 'face' ? isLabel : faceMeans(openSession.value.model.surface.mesh, isLabel);
    openSession.value.history.mark(({ mask }) => ({ mask: joinedMasks(mask, maskOf(shares)) }));
  };
  const choices = (): object =>
    Object.fromEntries(Array.from(labelled()?.labels ?? [], ([key, { name }]) => [name, key]));
  const chosen = bound(() => 'Choose a label…', leaveOut);
  panel.when(labelled).add('Leave out', chosen, choices);
  const masked = panel.when(() => openSession.value?.history.marks.value.mask);
  addUndoer(masked, 'Remove the mask', { mask: undefined });
}

const MOST_LOOPS_LISTED = 40;

export function addOutline(panel: Panel): void {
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

export function addBackEndAndStart(panel: Panel): void {
  panel.add('Back end', settings.backend, { Automatic: 'auto', 'GPU (WebGPU)': 'gpu', CPU: 'cpu' });
  panel.add('Initial map', settings.init, {
    Automatic: 'auto',
    'Mean value': 'mean-value',
    'Locally authalic': 'authalic',
    Tutte: 'tutte',
  });
}

/** A free map's export is fitted to the unit square, so its pins are too. One alone changes nothing then. */
function exportedPins({ recipe, flattening }: Session): Command['pins'] {
  const { target, pins = [] } = recipe.value.settings;
  if (target !== 'free') return pins;
  if (pins.length < 2) return [];
  const bounds = boundsOf(flattening.map.value?.uvs ?? [0, 0, 1, 1]);
  return pins.map((pin) => {
    const [u, v] = fittedToUnitSquare(Float64Array.of(pin.u, pin.v), bounds);
    return { ...pin, u, v };
  });
}

/** The flags for a flat map, if the command can make it. */
export function mapFlags(shown: Session): Pick<Command, 'flags' | 'pins'> | undefined {
  const { kind, settings } = shown.recipe.value;
  if (kind !== 'refined' && kind !== 'diffusion' && kind !== 'paper') return undefined;
  const { target, aspect = 1, corners, init, backend, outerVertex, tolerance, seams, turn } = settings;
  const flags = {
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
  };
  return { flags, pins: exportedPins(shown) };
}

/** While data are on show, the command draws their figure. */
export function figureCommand({ model, source }: Session): Partial<Command> | undefined {
  const data = coloringData(model);
  if (!data) return undefined;
  const { underlay, outlines, palette, range, threshold } = figureOptions(model);
  const names = {
    data: data.name,
    underlay: underlay === 'curvature' ? underlay : underlay?.name,
    outlines: outlines?.name,
  };
  const isFile = (name?: string): boolean =>
    !name || name === 'curvature' || Boolean(source.dataFiles?.some((file) => file.name === name));
  if (source.sample && !Object.values(names).every(isFile))
    return { caveat: "A sample's own data are in no file, so the command draws no figure." };
  return {
    ending: '-figure.svg',
    flags: { 'unit-square': false, ...names, palette, range: range && String(range), threshold },
  };
}
