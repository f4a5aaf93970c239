import { batch, computed, effect } from '@preact/signals-core';
import type GUI from 'lil-gui';
import type { Controller } from 'lil-gui';
import type { Marks } from '../../painting/marks.ts';
import { rounded } from '../../scene/color-scales.ts';
import type { App } from '../../state/app.ts';
import type { Recipe } from '../../state/recipe.ts';
import { remeshBasis } from '../../state/remeshing.ts';
import { MAP_KINDS, RULES, SIZES } from '../../state/settings.ts';
import { MAP_LABELS } from '../labels.ts';
import { add, addDeferred, bound, showWhile } from './controls.ts';

const MOST_LOOPS_LISTED = 40;

function addOutlineControls(folder: GUI, app: App): void {
  const { outerVertex } = app.settings;
  const list = add(
    folder,
    'Outline',
    'The boundary loop that goes round the outside of the map',
    outerVertex,
    [],
  );
  const pickLoop = (): void => {
    app.tool.value = app.tool.value === 'outline' ? 'enlarge' : 'outline';
  };
  const picker = folder.add({ pickLoop }, 'pickLoop').name('Pick the outline by clicking');
  app.watch(({ model: { outlines } }) => {
    const entries = outlines.choices
      .map(({ meshVertex, length }, i) => [`Loop ${i + 1}, length ${rounded(length)}`, meshVertex])
      .filter(([, meshVertex], i) => i < MOST_LOOPS_LISTED || meshVertex === outerVertex.value);
    list.options({ 'Longest loop': null, ...Object.fromEntries(entries) });
    for (const controller of [list, picker]) controller.show(entries.length > 0);
  });
}

/** A button that takes some marks away, shown while there are any. */
function addUndoer(
  folder: GUI,
  { session }: App,
  name: string,
  cleared: (marks: Marks) => Partial<Marks> | false,
): void {
  const clear = (): void => session.value?.history.mark((marks) => ({ ...marks, ...cleared(marks) }));
  showWhile(
    () => session.value && cleared(session.value.history.marks.value),
    folder.add({ clear }, 'clear').name(name),
  );
}

function addTargetControls(folder: GUI, app: App): Controller {
  const { map, target, aspect } = app.settings;
  const chosen = bound(
    () => target.value,
    (shape) =>
      batch(() => {
        target.value = shape;
        const canFill =
          shape === 'free' || (shape !== 'sphere' && (map.value === 'initial' || map.value === 'diffusion'));
        if (!canFill) map.value = 'refined';
      }),
  );
  const list = add(folder, 'Target', 'What the map fills. The sphere is for closed surfaces.', chosen, {
    'Free outline': 'free',
    Disk: 'disk',
    Rectangle: 'rectangle',
    Sphere: 'sphere',
  });
  const settings = (): Recipe['settings'] => app.session.value?.recipe.value.settings ?? {};
  const ratio = addDeferred(folder, 'Aspect', "The rectangle's width over its height", aspect)
    .min(RULES.aspect.min)
    .max(RULES.aspect.max)
    .step(0.05)
    .decimals(2);
  showWhile(() => settings().target === 'rectangle', ratio);
  addUndoer(
    folder,
    app,
    'Choose the corners for me',
    () => settings().corners !== undefined && { corners: null },
  );
  addUndoer(
    folder,
    app,
    'Remove the pins',
    ({ pins }) =>
      Boolean(settings().pins?.length) && { pins: { ...pins, [settings().target ?? 'free']: [] } },
  );
  return list;
}

export function addFlatteningFolder(folder: GUI, app: App): void {
  const { map, backend, init, tolerance } = app.settings;
  const methods = Object.fromEntries(MAP_KINDS.map((kind) => [MAP_LABELS[kind].label, kind]));
  add(folder, 'Method', 'The map on the flat side', map, methods);
  const shape = addTargetControls(folder, app);
  const where = add(
    folder,
    'Back end',
    'Where the flow runs. Automatic takes the GPU where timing has shown it to be faster.',
    backend,
    {
      Automatic: 'auto',
      'GPU (WebGPU)': 'gpu',
      CPU: 'cpu',
    },
  );
  const start = add(folder, 'Initial map', 'The map that the flow starts from', init, {
    Automatic: 'auto',
    'Mean value': 'mean-value',
    'Locally authalic': 'authalic',
    Tutte: 'tutte',
  });
  const slider = addDeferred(
    folder,
    'Tolerance',
    'The area error allowed in 99% of faces. More gives less stretch.',
    tolerance,
  )
    .min(RULES.tolerance.min)
    .max(0.2)
    .step(0.001)
    .decimals(3);
  effect(() => {
    slider.enable(map.value === 'refined');
  });
  showWhile(() => map.value !== 'unwrap', shape, slider);
  showWhile(() => map.value !== 'unwrap' && app.session.value?.recipe.value.kind !== 'sphere', where, start);
  addOutlineControls(folder, app);
}

export function addUnwrapFolder(folder: GUI, app: App): void {
  const { map, seams, stretch, unwrapTolerance, size, padding } = app.settings;
  add(folder, 'Seams', 'Where the surface is cut, besides the seams that you mark', seams, {
    Automatic: 'auto',
    "The file's own": 'keep',
    'As few as will do': 'none',
  });
  const most = addDeferred(
    folder,
    'Most stretch',
    '95% of the area stays under this. Less takes more seams.',
    stretch,
  )
    .min(RULES.stretch.min)
    .max(RULES.stretch.max)
    .step(0.05)
    .decimals(2);
  addDeferred(folder, 'Area error', 'The error in texel density allowed in 99% of faces', unwrapTolerance)
    .min(RULES.unwrapTolerance.min)
    .max(RULES.unwrapTolerance.max)
    .step(0.01)
    .decimals(2);
  add(folder, 'Size', 'The side of the baked textures and of the layout picture, in texels', size, [
    ...SIZES,
  ]);
  addDeferred(folder, 'Padding', 'The least distance between islands, in texels', padding)
    .min(0)
    .max(RULES.padding.max)
    .step(1);
  addUndoer(
    folder,
    app,
    'Forget my seams',
    ({ markedEdges, clearedEdges }) =>
      markedEdges.length + clearedEdges.length > 0 && { markedEdges: [], clearedEdges: [] },
  );
  showWhile(() => seams.value === 'auto', most);
  showWhile(() => map.value === 'unwrap', folder);
}

export function addRemeshFolder(folder: GUI, { settings, comparison, session }: App): void {
  const { remesh, remeshBy, vertices, deviation, gridColumns, lattice, map } = settings;
  const conformal = bound(
    () => map.value === 'conformal',
    (on) =>
      batch(() => {
        map.value = on ? 'conformal' : 'refined';
        // Relaxing on the surface would hide what the map does to the samples.
        if (on) lattice.value = true;
      }),
  );
  add(folder, 'Remesh', 'Sample the flat map evenly, and carry the samples back to the surface (N)', remesh);
  const recipe = (): Recipe | undefined => session.value?.recipe.value;
  const basis = computed(
    () => remesh.value && session.value && remeshBasis(settings, session.value.recipe.value),
  );
  const chosen = bound(
    () => basis.value || remeshBy.value,
    (choice) => {
      remeshBy.value = choice;
    },
  );
  const list = add(folder, 'Decided by', 'What sets the number of vertices', chosen, []);
  const count = addDeferred(
    folder,
    'Vertices',
    'How many vertices the new mesh has: type a number. The sphere takes the nearest icosahedron.',
    vertices,
  )
    .min(0)
    .step(1);
  const reach = addDeferred(
    folder,
    'Deviation',
    "How far the new surface may be from the old, over the bounding box's diagonal",
    deviation,
  )
    .min(RULES.deviation.min)
    .max(RULES.deviation.max)
    .step(RULES.deviation.min)
    .decimals(4);
  const columns = addDeferred(
    folder,
    'Columns',
    'Quads across the rectangle; its aspect gives the rows',
    gridColumns,
  )
    .min(RULES.gridColumns.min)
    .max(RULES.gridColumns.max)
    .step(1);
  const papers = [
    add(folder, 'Lattice only', "The paper's scheme, with no relaxing on the surface", lattice),
    add(folder, 'Conformal map', "Remesh through a conformal map, as in the paper's comparison", conformal),
  ];
  showWhile(() => basis.value && recipe()?.kind !== 'sphere', list);
  showWhile(() => basis.value === 'vertices', count);
  showWhile(() => basis.value === 'deviation', reach);
  showWhile(() => basis.value === 'grid', columns);
  showWhile(() => basis.value === 'vertices' && recipe()?.kind !== 'sphere', ...papers);
  effect(() => {
    list.options({
      'A count': 'vertices',
      'A deviation': 'deviation',
      ...(recipe()?.settings.target === 'rectangle' && { 'A grid of quads': 'grid' }),
    });
  });
  remesh.subscribe(() => {
    comparison.value = 'after';
  });
}
