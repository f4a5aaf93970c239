import { computed, untracked } from '@preact/signals-core';
import type { SurfaceData } from '../../../engine/vocabulary.ts';
import { SAMPLE_NAMES, type SampleName } from '../../../samples/samples.ts';
import { byId } from '../../shell/dom.ts';
import { notifyError } from '../../shell/notices.ts';
import { chooseFiles, IMAGE_ENDINGS, openSample } from '../files/opener.ts';
import { Presets } from '../painting/presets.ts';
import { app, isBrush, isStroked, settings } from '../state/app.ts';
import { coloringData, colorings, shownData } from '../state/coloration.ts';
import { follow } from '../state/scope.ts';
import { openSession } from '../state/session.ts';
import { isRange, PALETTES, RULES, type SettingValues } from '../state/settings.ts';
import { currentTask } from '../tasks/tasks.ts';
import { COLORING_LABELS, parseNumber, sentence } from './labels.ts';
import { bound, byLabel, Panel, set, shownAs } from './widgets.ts';

const { tool, picture } = app;
const presets = computed(() => openSession.value && new Presets(openSession.value));

function addSamples(panel: Panel, own: SampleName): void {
  const sample = bound<string>(
    () => (app.opening.value ? '…' : (openSession.value?.source.sample ?? 'Your file')),
    (name) => openSample(name as SampleName, name === own ? settings.task.peek() : undefined),
  );
  const names = [own, ...SAMPLE_NAMES.filter((name) => name !== own)];
  panel.add('Sample', sample, byLabel(names, sentence));
}

function addPaint(panel: Panel): void {
  const { strengths, brushRadius, brushSoftness, brushValue, fillBound } = settings;
  const preset = bound(
    () => presets.value?.current.value ?? 'Painted',
    (name) => presets.value?.apply(name).catch(notifyError),
  );
  panel.add('Preset', preset, () => presets.value?.names() ?? []);
  const strength = bound(
    () => (isBrush(tool.value) ? strengths.value[tool.value] : 0),
    (value) => set(strengths, { ...strengths.value, [tool.value]: value }),
  );
  const stroked = panel.when(() => isStroked(tool.value));
  stroked.number('Radius', brushRadius, { ...RULES.brushRadius, step: 0.005, isLive: true });
  const brush = panel.when(() => isBrush(tool.value));
  brush.number('Strength', strength, { min: 0.05, max: 1, step: 0.05, isLive: true });
  brush.number('Soft edge', brushSoftness, { ...RULES.brushSoftness, step: 0.05, isLive: true });
  const exact = panel.when(() => tool.value === 'set' || tool.value === 'fill');
  exact.number('Value', brushValue, { ...RULES.brushValue, step: 0.01, isLive: true, isTyped: true });
  const bounds = { 'Any of these': 'all', Seams: 'seams', Materials: 'materials', Creases: 'creases' };
  panel.when(() => tool.value === 'fill').add('Stops at', fillBound, bounds);
}

function parseRange(text: string): SettingValues['range'] | undefined {
  if (/^(auto)?$/i.test(text)) return null;
  const ends = text.split(/\s*(?:to|,)\s*/).map((end) => Number(end || Number.NaN));
  return isRange(ends) ? ends : undefined;
}

function parseThreshold(text: string): number | undefined {
  const typed = parseNumber(text, false);
  return RULES.threshold.accepts(typed) ? typed : undefined;
}

/** The data that the faces are coloured by, and what is drawn under and over them. */
function addData(panel: Panel): void {
  const shown = (): SurfaceData | undefined => openSession.value && shownData(openSession.value.model);
  const name = shownAs(settings.data, () => shown()?.name ?? '');
  panel.add('Data', name, () => openSession.value?.model.data.map(({ name }) => name) ?? []);
  const values = panel.when(() => !shown()?.labels);
  values.add('Palette', settings.palette, PALETTES);
  values.text('Range', settings.range, parseRange, (range) => range?.join(' to ') ?? 'auto');
  values.text('Threshold', settings.threshold, parseThreshold);
  addLayer(panel, 'underlay');
  addLayer(panel, 'outlines');
}

/** What is drawn under the data, which takes values, or over them, which takes labels. */
function addLayer(panel: Panel, setting: 'underlay' | 'outlines'): void {
  const isUnder = setting === 'underlay';
  const choices = (): Record<string, string> => {
    const data = openSession.value?.model.data.filter(({ labels }) => !labels === isUnder) ?? [];
    const names = data.map(({ name }) => name);
    return { None: '', ...(isUnder && { Curvature: 'curvature' }), ...byLabel(names, String) };
  };
  const chosen = (): string =>
    Object.values(choices()).find((name) => name === settings[setting].value) ?? '';
  panel.add(isUnder ? 'Underlay' : 'Outlines', shownAs(settings[setting], chosen), choices);
}

function addDisplay(panel: Panel): void {
  panel.add('Colour', settings.coloring, () =>
    byLabel(colorings(openSession.value?.model), (each) => COLORING_LABELS[each]),
  );
  addData(panel.when(() => openSession.value && coloringData(openSession.value.model)));
  const pattern = bound<SettingValues['pattern'] | 'choose'>(
    () => settings.pattern.value,
    (choice) => (choice === 'choose' ? chooseFiles(IMAGE_ENDINGS) : set(settings.pattern, choice)),
  );
  const patterns = (): object => ({
    None: 'none',
    Checkerboard: 'checkerboard',
    ...(picture.value && { [picture.value.file.name]: 'image' }),
    'Choose an image…': 'choose',
  });
  panel.when(() => settings.task.value !== 'remesh' || picture.value).add('Texture', pattern, patterns);
  panel.when(() => openSession.value?.model.baseColors).add('Own colours', settings.ownLook);
}

/** The present task's settings, and those of the brush and the display. */
export function mountSidebar(): void {
  follow(() => {
    const task = currentTask();
    untracked(() => {
      const root = Panel.inside(byId('controls'));
      const own = root.folder(task.label);
      addSamples(own, task.sample);
      addPaint(root.folder('Paint'));
      addDisplay(root.folder('Display'));
      task.controls(own, () => root.folder('Advanced', false));
    });
  });
}
