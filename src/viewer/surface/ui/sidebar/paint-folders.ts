import { computed, effect } from '@preact/signals-core';
import type GUI from 'lil-gui';
import type { SampleName } from '../../../../samples/samples.ts';
import { SAMPLE_NAMES } from '../../../../samples/samples.ts';
import { pickFiles } from '../../../shell/files.ts';
import { notifyError } from '../../../shell/notices.ts';
import { IMAGE_ENDINGS } from '../../files/opener.ts';
import { namedParts, Presets, paintFromImage } from '../../painting/presets.ts';
import { type App, isBrush } from '../../state/app.ts';
import type { Session } from '../../state/session.ts';
import type { SettingValues } from '../../state/settings.ts';
import { COLORINGS, RULES } from '../../state/settings.ts';
import { COLORING_LABELS, sentence } from '../labels.ts';
import { add, bound, showWhile } from './controls.ts';

const FROM_IMAGE = 'From a greyscale image…';
const MOST_PARTS_LISTED = 400;

export function addSurfaceFolder(folder: GUI, app: App, openSample: (name: SampleName) => void): void {
  const samples = Object.fromEntries(SAMPLE_NAMES.map((name) => [sentence(name), name]));
  const sample = bound<string>(
    () => (app.opening.value ? '…' : (app.session.value?.source.sample ?? 'Your file')),
    (name) => openSample(name as SampleName),
  );
  add(folder, 'Sample', 'A built-in surface. To open your own, drop it on the page.', sample, samples);

  const presets = computed(() => app.session.value && new Presets(app.session.value));
  const parts = computed(() => app.session.value && namedParts(app.session.value));
  const apply = async (name: string, session: Session): Promise<void> => {
    const isInPart = parts.value?.get(name.replace(/ ×[^×]*$/, ''));
    const { history } = session;
    if (isInPart)
      history.commit(
        history.weights
          .peek()
          .map((weight, face) => (isInPart(face) ? app.settings.brushValue.peek() : weight)),
      );
    else if (name !== FROM_IMAGE) await presets.value?.apply(name);
    else for (const file of (await pickFiles(IMAGE_ENDINGS)).slice(0, 1)) await paintFromImage(session, file);
  };
  const preset = bound<string>(
    () => presets.value?.current.value ?? 'Painted',
    (name) => app.session.value && apply(name, app.session.value).catch(notifyError),
  );
  const list = add(
    folder,
    'Preset',
    'Replaces the painting, or that of one material or group; this can be undone. In an image, white is ×4 and black ÷4.',
    preset,
    [],
  );
  effect(() => {
    const named = [...(parts.value?.keys() ?? [])]
      .slice(0, MOST_PARTS_LISTED)
      .map((name) => `${name} ×${app.settings.brushValue.value}`);
    list.options([...(presets.value?.names ?? []), FROM_IMAGE, ...named]);
  });
}

export function addBrushFolder(folder: GUI, app: App): void {
  const { settings, tool } = app;
  const { strengths } = settings;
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
  const value = add(
    folder,
    'Value',
    'The factor on area that Set and Fill paint, and that a material or group is given',
    limited,
  )
    .min(brushValue.min)
    .step(0.01);
  const bounds = add(folder, 'Stops at', 'What bounds a fill', settings.fillBound, {
    'Any of these': 'all',
    Seams: 'seams',
    Materials: 'materials',
    Creases: 'creases',
  });
  effect(() => {
    strengthSlider.enable(isBrush(tool.value));
  });
  showWhile(() => tool.value === 'set' || tool.value === 'fill', value);
  showWhile(() => tool.value === 'fill', bounds);
}

export function addDisplayFolder(
  folder: GUI,
  { settings, picture, session }: App,
  chooseImage: () => void,
): void {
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
  showWhile(
    () => session.value?.model.baseColors,
    add(folder, 'Own colours', "The model's textures, materials and vertex colours", settings.ownLook),
  );
}
