import { batch, computed, effect, type Signal } from '@preact/signals-core';
import GUI, { type Controller } from 'lil-gui';
import { SAMPLE_NAMES, type SampleName } from '../../../samples/samples.ts';
import { byId } from '../../shell/dom.ts';
import { notifyError } from '../../shell/notices.ts';
import { Presets } from '../painting/presets.ts';
import { rounded } from '../scene/color-scales.ts';
import { type App, isBrush } from '../state/app.ts';
import { COLORINGS, MAP_KINDS, RULES, type SettingValues } from '../state/settings.ts';
import { COLORING_LABELS, MAP_LABELS, sentence } from './labels.ts';

/** A signal, or anything else whose `value` is read from signals. */
interface Bound<Value> {
  value: Value;
}

const MOST_LOOPS_LISTED = 40;

function bound<Value>(get: () => Value, set: (value: Value) => void): Bound<Value> {
  return Object.defineProperty({}, 'value', { get, set }) as Bound<Value>;
}

function add<Value>(
  folder: GUI,
  name: string,
  hint: string,
  source: Bound<Value>,
  options?: object,
): Controller {
  const controller = folder.add(source, 'value', options).name(name);
  controller.domElement.title = hint;
  effect(() => {
    controller.updateDisplay();
  });
  return controller;
}

/** A slider whose value is taken only when it is let go, because each change starts work. */
function addDeferred(folder: GUI, name: string, hint: string, source: Signal<number>): Controller {
  const held = { value: source.peek() };
  const controller = add(folder, name, hint, held).onFinishChange(() => {
    source.value = held.value;
  });
  effect(() => {
    held.value = source.value;
    controller.updateDisplay();
  });
  return controller;
}

function addSurfaceFolder(folder: GUI, app: App, openSample: (name: SampleName) => void): void {
  const samples = Object.fromEntries(SAMPLE_NAMES.map((name) => [sentence(name), name]));
  const sample = bound<string>(
    () => (app.opening.value ? '…' : (app.session.value?.source.sample ?? 'Your file')),
    (name) => openSample(name as SampleName),
  );
  add(folder, 'Sample', 'A built-in surface. To open your own, drop it on the page.', sample, samples);

  const presets = computed(() => app.session.value && new Presets(app.session.value));
  const preset = bound<string>(
    () => presets.value?.current.value ?? 'Painted',
    (name) => presets.value?.apply(name).catch(notifyError),
  );
  const list = add(folder, 'Preset', 'Replaces the painting; this can be undone.', preset, []);
  effect(() => {
    list.options(presets.value?.names ?? []);
  });
}

function addBrushFolder(folder: GUI, app: App): void {
  const { settings, tool, strengths } = app;
  const { brushRadius, brushSoftness, brushValue } = RULES;
  const strength = bound(
    () => (isBrush(tool.value) ? strengths.value[tool.value] : 0),
    (value) => {
      strengths.value = { ...strengths.value, [tool.value]: value };
    },
  );
  add(folder, 'Radius', 'As a share of the radius of the whole mesh ([ and ])', settings.brushRadius)
    .min(brushRadius.min)
    .max(brushRadius.max)
    .step(0.005)
    .decimals(3);
  const strengthSlider = add(folder, 'Strength', 'At 1, one stroke enlarges or shrinks four times', strength)
    .min(0.05)
    .max(1)
    .step(0.05)
    .decimals(2);
  add(folder, 'Soft edge', 'The share of the radius over which the brush fades', settings.brushSoftness)
    .min(brushSoftness.min)
    .max(brushSoftness.max)
    .step(0.05)
    .decimals(2);
  // With both limits lil-gui would draw a slider, on which all the useful values share a few pixels.
  const limited = bound(
    () => settings.brushValue.value,
    (typed) => {
      settings.brushValue.value = Math.min(typed, brushValue.max);
    },
  );
  const value = add(folder, 'Value', 'The factor on area that the Set tool paints', limited)
    .min(brushValue.min)
    .step(0.01);
  effect(() => {
    strengthSlider.enable(isBrush(tool.value));
    value.show(tool.value === 'set');
  });
}

function addDisplayFolder(folder: GUI, { settings, picture }: App, chooseImage: () => void): void {
  const colorings = Object.fromEntries(COLORINGS.map((coloring) => [COLORING_LABELS[coloring], coloring]));
  add(folder, 'Colour', 'What the faces are coloured by (C)', settings.coloring, colorings);
  const pattern = bound<SettingValues['pattern'] | 'choose'>(
    () => settings.pattern.value,
    (choice) => {
      if (choice === 'choose') chooseImage();
      else settings.pattern.value = choice;
    },
  );
  const list = add(folder, 'Texture', 'Drawn on the surface through the UVs of the map', pattern, []);
  effect(() => {
    const image = picture.value && { [picture.value.file.name]: 'image' };
    list.options({ None: 'none', Checkerboard: 'checkerboard', ...image, 'Choose an image…': 'choose' });
  });
}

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

function addFlatteningFolder(folder: GUI, app: App): void {
  const { map, backend, init, tolerance } = app.settings;
  const methods = Object.fromEntries(MAP_KINDS.map((kind) => [MAP_LABELS[kind].label, kind]));
  add(folder, 'Method', 'The map on the flat side', map, methods);
  add(folder, 'Back end', 'Where the flow runs. Automatic takes a hardware GPU if there is one.', backend, {
    Automatic: 'auto',
    'GPU (WebGPU)': 'gpu',
    CPU: 'cpu',
  });
  add(folder, 'Initial map', 'The map that the flow starts from', init, {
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
  addOutlineControls(folder, app);
}

function addRemeshFolder(folder: GUI, { settings, comparison }: App): void {
  const { remesh, vertices, lattice, map } = settings;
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
  const details = [
    addDeferred(folder, 'Vertices', 'How many vertices the new mesh has: type a number', vertices)
      .min(0)
      .step(1),
    add(folder, 'Lattice only', "The paper's scheme, with no relaxing on the surface", lattice),
    add(folder, 'Conformal map', "Remesh through a conformal map, as in the paper's comparison", conformal),
  ];
  effect(() => {
    for (const controller of details) controller.show(remesh.value);
    comparison.value = 'after';
  });
}

export function mountSidebar(
  app: App,
  openSample: (name: SampleName) => void,
  chooseImage: () => void,
): void {
  const gui = new GUI({ container: byId('controls') });
  gui.$title.hidden = true;
  addSurfaceFolder(gui.addFolder('Surface'), app, openSample);
  addBrushFolder(gui.addFolder('Brush'), app);
  addDisplayFolder(gui.addFolder('Display'), app, chooseImage);
  addFlatteningFolder(gui.addFolder('Flattening'), app);
  addRemeshFolder(gui.addFolder('Remeshing'), app);
}
