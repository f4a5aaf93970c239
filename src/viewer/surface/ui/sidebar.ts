import { computed, effect, untracked } from '@preact/signals-core';
import type { Controller } from 'lil-gui';
import type { SurfaceData } from '../../../engine/vocabulary.ts';
import { SAMPLE_NAMES, type SampleName } from '../../../samples/samples.ts';
import { byId } from '../../shell/dom.ts';
import { pickFiles } from '../../shell/files.ts';
import { notifyError } from '../../shell/notices.ts';
import { IMAGE_ENDINGS } from '../files/opener.ts';
import { namedParts, Presets, paintFromImage } from '../painting/presets.ts';
import { type App, isBrush, isStroked } from '../state/app.ts';
import { shownData, shownOutlines, shownUnderlay } from '../state/coloration.ts';
import type { Session } from '../state/session.ts';
import { COLORINGS, isRange, PALETTES, RULES, type SettingValues } from '../state/settings.ts';
import { bound, Panel } from '../tasks/panel.ts';
import { taskOf } from '../tasks/tasks.ts';
import { COLORING_LABELS, parseNumber, sentence } from './labels.ts';
import type { Commands } from './widgets.ts';

const FROM_IMAGE = 'From a greyscale image…';
const MOST_PARTS_LISTED = 400;

function addSamples(panel: Panel, app: App, commands: Commands): void {
  const sample = bound<string>(
    () => (app.opening.value ? '…' : (app.session.value?.source.sample ?? 'Your file')),
    (name) => commands.openSample(name as SampleName),
  );
  const own = taskOf(app).sample;
  const names = [own, ...SAMPLE_NAMES.filter((name) => name !== own)];
  const hint = "A built-in surface; the first is this task's own. To open one of yours, drop it on the page.";
  panel.add('Sample', hint, sample, Object.fromEntries(names.map((name) => [sentence(name), name])));
}

function addPresets(panel: Panel, app: App, presets: { value?: Presets }): void {
  const { brushValue } = app.settings;
  const parts = computed(() => app.session.value && namedParts(app.session.value));
  const apply = async (name: string, session: Session): Promise<void> => {
    const isInPart = parts.value?.get(name.replace(/ ×[^×]*$/, ''));
    if (isInPart)
      session.paint(
        session.history.weights.peek().map((weight, face) => (isInPart(face) ? brushValue.peek() : weight)),
      );
    else if (name !== FROM_IMAGE) await presets.value?.apply(name);
    else for (const file of (await pickFiles(IMAGE_ENDINGS)).slice(0, 1)) await paintFromImage(session, file);
  };
  panel.add(
    'Preset',
    'Replaces the painting, or that of one material or group; this can be undone. In an image, white is ×4 and black ÷4.',
    bound<string>(
      () => presets.value?.current.value ?? 'Painted',
      (name) => app.session.value && apply(name, app.session.value).catch(notifyError),
    ),
    () => [
      ...(presets.value?.names ?? []),
      FROM_IMAGE,
      ...[...(parts.value?.keys() ?? [])]
        .slice(0, MOST_PARTS_LISTED)
        .map((name) => `${name} ×${brushValue.value}`),
    ],
  );
}

function addBrush(panel: Panel, { settings, tool }: App): void {
  const { strengths, brushRadius, brushSoftness, brushValue, fillBound } = settings;
  const strength = bound(
    () => (isBrush(tool.value) ? strengths.value[tool.value] : 0),
    (value) => {
      strengths.value = { ...strengths.value, [tool.value]: value };
    },
  );
  const live = { step: 0.05, isLive: true };
  panel.showWhile(
    () => isStroked(tool.value),
    panel.number('Radius', 'As a share of the radius of the whole mesh ([ and ])', brushRadius, {
      ...RULES.brushRadius,
      ...live,
      step: 0.005,
    }),
  );
  panel.showWhile(
    () => isBrush(tool.value),
    panel.number('Strength', 'At 1, one stroke enlarges or shrinks four times', strength, {
      min: 0.05,
      max: 1,
      ...live,
    }),
    panel.number('Soft edge', 'The share of the radius over which the brush fades', brushSoftness, {
      ...RULES.brushSoftness,
      ...live,
    }),
  );
  const factor = 'The factor on area that Set and Fill paint, and that a material or group is given';
  panel.showWhile(
    () => tool.value === 'set' || tool.value === 'fill',
    panel.number('Value', factor, brushValue, { ...RULES.brushValue, ...live, step: 0.01, isTyped: true }),
  );
  panel.showWhile(
    () => tool.value === 'fill',
    panel.add('Stops at', 'What bounds a fill', fillBound, {
      'Any of these': 'all',
      Seams: 'seams',
      Materials: 'materials',
      Creases: 'creases',
    }),
  );
}

function addRange(panel: Panel, { range }: App['settings']): Controller {
  const ends = (text: string): number[] =>
    text.split(/\s*(?:to|,)\s*/).map((end) => Number(end || Number.NaN));
  const typed = bound(
    () => range.value?.join(' to ') ?? 'auto',
    (text) => {
      range.value = text === 'auto' ? null : (ends(text) as [number, number]);
    },
  );
  return panel.text('Range', 'Type the ends of the colour bar, as in -1 to 2.5, or auto.', typed, (text) =>
    /^(auto)?$/i.test(text) ? 'auto' : isRange(ends(text)) ? text : undefined,
  );
}

/** What is drawn under and over the data. */
function addLayers(panel: Panel, { settings, session }: App): Controller[] {
  const named = (areLabels: boolean): object =>
    Object.fromEntries(
      (session.value?.model.data ?? [])
        .filter(({ labels }) => !labels !== areLabels)
        .map(({ name }) => [name, name]),
    );
  const choice = (setting: 'underlay' | 'outlines', shown: typeof shownUnderlay): { value: string } =>
    bound(
      () => (session.value && shown(session.value.model, settings) ? settings[setting].value : ''),
      (name) => {
        settings[setting].value = name;
      },
    );
  return [
    panel.add(
      'Underlay',
      'Values that are drawn in two greys under the data',
      choice('underlay', shownUnderlay),
      () => ({ None: '', Curvature: 'curvature', ...named(false) }),
    ),
    panel.add(
      'Outlines',
      'Labels whose borders are drawn over the data',
      choice('outlines', shownOutlines),
      () => ({ None: '', ...named(true) }),
    ),
  ];
}

function addDisplay(panel: Panel, app: App, commands: Commands): void {
  const { settings, picture, session } = app;
  const data = (): SurfaceData | undefined => session.value && shownData(session.value.model, settings);
  panel.add('Colour', 'What the faces are coloured by (C)', settings.coloring, () =>
    Object.fromEntries(
      COLORINGS.filter((each) => each !== 'data' || data()).map((each) => [COLORING_LABELS[each], each]),
    ),
  );
  const named = bound(
    () => data()?.name ?? '',
    (name) => {
      settings.data.value = name;
    },
  );
  panel.showWhile(
    () => settings.coloring.value === 'data' && data(),
    panel.add(
      'Data',
      'An array of the mesh, or a file of values or labels that was dropped on the page',
      named,
      () => session.value?.model.data.map(({ name }) => name) ?? [],
    ),
  );
  panel.showWhile(
    () => settings.coloring.value === 'data' && data() && !data()?.labels,
    panel.add('Palette', 'By default viridis, or red and blue for signed values', settings.palette, PALETTES),
    addRange(panel, settings),
    panel.text(
      'Threshold',
      'Type a number: values nearer to 0 than that are not drawn.',
      settings.threshold,
      (text) => {
        const typed = parseNumber(text, false);
        return RULES.threshold.accepts(typed) ? typed : undefined;
      },
    ),
  );
  panel.showWhile(() => settings.coloring.value === 'data' && data(), ...addLayers(panel, app));
  const pattern = bound<SettingValues['pattern'] | 'choose'>(
    () => settings.pattern.value,
    (choice) => {
      if (choice === 'choose') commands.chooseImage();
      else settings.pattern.value = choice;
    },
  );
  panel.showWhile(
    () => settings.task.value !== 'remesh' || picture.value,
    panel.add('Texture', 'Drawn on the surface through the UVs of the map', pattern, () => ({
      None: 'none',
      Checkerboard: 'checkerboard',
      ...(picture.value && { [picture.value.file.name]: 'image' }),
      'Choose an image…': 'choose',
    })),
  );
  panel.showWhile(
    () => session.value?.model.baseColors,
    panel.add('Own colours', "The model's textures, materials and vertex colours", settings.ownLook),
  );
}

/** The present task's settings, and those of the brush and the display. */
export function mountSidebar(app: App, commands: Commands): void {
  const presets = computed(() => app.session.value && new Presets(app.session.value));
  effect(() => {
    const task = taskOf(app);
    const root = Panel.inside(byId('controls'));
    untracked(() => {
      const [own, paint] = [root.folder(task.label), root.folder('Paint')];
      addSamples(own, app, commands);
      addPresets(paint, app, presets);
      addBrush(paint, app);
      addDisplay(root.folder('Display'), app, commands);
      task.controls(own, () => root.folder('Advanced', false), app, commands);
    });
    return () => root.destroy();
  });
}
