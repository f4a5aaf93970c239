import { effect, type Signal } from '@preact/signals-core';
import {
  Blend,
  Equal,
  Eraser,
  Hand,
  type IconNode,
  Maximize2,
  Minimize2,
  Redo2,
  Scan,
  Triangle,
  Undo2,
  Waves,
  Wind,
} from 'lucide';
import { button, byId, element } from '../../shell/dom.ts';
import type { App, Tool } from '../state/app.ts';
import { MAP_KINDS } from '../state/settings.ts';
import { MAP_LABELS } from './labels.ts';
import { enabledWhen, option, toggle } from './widgets.ts';

export const TOOLS: { tool: Tool; label: string; key: string; icon: IconNode; hint: string }[] = [
  {
    tool: 'enlarge',
    label: 'Enlarge',
    key: 'E',
    icon: Maximize2,
    hint: 'Give more of the map to what you paint',
  },
  {
    tool: 'shrink',
    label: 'Shrink',
    key: 'S',
    icon: Minimize2,
    hint: 'Give less of the map to what you paint',
  },
  { tool: 'set', label: 'Set', key: 'V', icon: Equal, hint: 'Paint one exact value' },
  { tool: 'smooth', label: 'Smooth', key: 'B', icon: Blend, hint: 'Blur the painting' },
  { tool: 'erase', label: 'Erase', key: 'X', icon: Eraser, hint: 'Go back to true area' },
  { tool: 'orbit', label: 'Orbit', key: 'O', icon: Hand, hint: 'Turn and move the view without painting' },
];

export const LAYERS = [
  { setting: 'sea', label: 'Sea', key: 'A', icon: Waves },
  { setting: 'wireframe', label: 'Wireframe', key: 'W', icon: Triangle },
  { setting: 'arrows', label: 'Velocity arrows', key: 'D', icon: Wind },
] as const;

export function flip(flag: Signal<boolean>): void {
  flag.value = !flag.value;
}

function segments(ariaLabel: string, buttons: HTMLButtonElement[]): HTMLElement {
  return element('fieldset', { className: 'segments', ariaLabel }, ...buttons);
}

function historyButtons({ session }: App): HTMLButtonElement[] {
  const undo = (): void => session.value?.history.undo();
  const redo = (): void => session.value?.history.redo();
  return [
    enabledWhen(
      button({ label: 'Undo', icon: Undo2, iconOnly: true, hint: 'Undo (Ctrl+Z)', onClick: undo }),
      () => session.value?.history.canUndo.value,
    ),
    enabledWhen(
      button({ label: 'Redo', icon: Redo2, iconOnly: true, hint: 'Redo (Ctrl+Shift+Z)', onClick: redo }),
      () => session.value?.history.canRedo.value,
    ),
  ];
}

export function mountToolbar(app: App): void {
  const { settings } = app;
  const tools = TOOLS.map(({ tool, key, hint, ...rest }) =>
    option(app.tool, tool, { ...rest, hint: `${hint} (${key})` }),
  );
  const layers = LAYERS.map(({ setting, label, key, icon }) =>
    toggle(
      { label, icon, hint: `${label} (${key})`, onClick: () => flip(settings[setting]) },
      () => settings[setting].value,
    ),
  );
  byId('tools').append(
    segments('Tool', tools),
    segments('History', historyButtons(app)),
    element('span', { className: 'spacer' }),
    Object.assign(segments('Layers', layers), { id: 'layers' }),
  );
}

export function mountViewBars(app: App, goHome: () => void): void {
  const { settings, comparison } = app;
  byId('maps').append(
    ...MAP_KINDS.map((map, i) =>
      option(settings.map, map, { label: MAP_LABELS[map].label, hint: `${MAP_LABELS[map].hint} (${i + 1})` }),
    ),
  );
  byId('comparison').append(
    option(comparison, 'before', { label: 'Before', hint: 'The mesh as it was given (Q)' }),
    option(comparison, 'after', { label: 'After', hint: 'The new mesh (Q)' }),
  );
  byId('surface-bar').append(
    button({
      label: 'Fit both views',
      icon: Scan,
      iconOnly: true,
      hint: 'Fit both views (F)',
      onClick: goHome,
    }),
  );
  const morph = byId<HTMLInputElement>('morph');
  morph.addEventListener('input', () => {
    app.morph.value = morph.valueAsNumber;
  });
  effect(() => {
    morph.valueAsNumber = app.morph.value;
    byId('comparison').hidden = !settings.remesh.value;
  });
  app.watch(({ source }) => {
    byId('mesh-name').textContent = source.name;
    document.title = `${source.name} – equimap`;
  });
}
