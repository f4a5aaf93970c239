import { effect } from '@preact/signals-core';
import {
  Blend,
  Equal,
  Eraser,
  FlipVertical2,
  Hand,
  type IconNode,
  Maximize2,
  Minimize2,
  PaintBucket,
  Pin,
  Redo2,
  Scan,
  Scissors,
  Triangle,
  Undo2,
  Waves,
  Wind,
} from 'lucide';
import { button, byId, element } from '../../shell/dom.ts';
import type { App, Tool } from '../state/app.ts';
import { isBrush } from '../state/app.ts';
import { MAP_KINDS } from '../state/settings.ts';
import { MAP_LABELS } from './labels.ts';
import { enabledWhen, flip, option, shownWhen, toggle } from './widgets.ts';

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
  {
    tool: 'fill',
    label: 'Fill',
    key: 'I',
    icon: PaintBucket,
    hint: 'Click to set a value up to the nearest seams, materials or creases',
  },
  {
    tool: 'seam',
    label: 'Seam',
    key: 'K',
    icon: Scissors,
    hint: 'Click an edge to mark or clear a seam; Shift+click goes on from the last',
  },
  {
    tool: 'pin',
    label: 'Pin',
    key: 'P',
    icon: Pin,
    hint: 'Click to pin a landmark, then drag it on the flat map',
  },
  { tool: 'orbit', label: 'Orbit', key: 'O', icon: Hand, hint: 'Turn and move the view without painting' },
];

export const LAYERS = [
  {
    setting: 'sea',
    label: 'Sea',
    key: 'A',
    icon: Waves,
    hint: 'The triangles round the map, into which density diffuses and which keep the outline from crossing itself',
  },
  { setting: 'wireframe', label: 'Wireframe', key: 'W', icon: Triangle, hint: 'The edges of the triangles' },
  {
    setting: 'arrows',
    label: 'Velocity arrows',
    key: 'D',
    icon: Wind,
    hint: 'Where each part of the map goes in the next step',
  },
] as const;

/** Seams belong to an unwrap, and pins to a refined map in the plane. */
export function isOffered({ settings: { map, target } }: App, tool: Tool): boolean {
  if (tool === 'seam') return map.value === 'unwrap';
  return tool !== 'pin' || (map.value === 'refined' && target.value !== 'sphere');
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
    shownWhen(
      option(app.tool, tool, { ...rest, iconOnly: !isBrush(tool), hint: `${rest.label}: ${hint} (${key})` }),
      () => isOffered(app, tool),
    ),
  );
  effect(() => {
    if (!isOffered(app, app.tool.value)) app.tool.value = 'enlarge';
  });
  const mirror = toggle(
    {
      label: 'Mirror',
      icon: FlipVertical2,
      iconOnly: true,
      hint: "Mirror: Paint on both sides of the mesh's plane of symmetry (Y)",
      onClick: () => flip(settings.mirror),
    },
    () => settings.mirror.value,
  );
  const layers = LAYERS.map(({ setting, label, key, icon, hint }) =>
    toggle(
      {
        label,
        icon,
        iconOnly: true,
        hint: `${label}: ${hint} (${key})`,
        onClick: () => flip(settings[setting]),
      },
      () => settings[setting].value,
    ),
  );
  byId('tools').append(
    segments('Tool', tools),
    mirror,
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
  app.watch(({ recipe }) => {
    byId('map-name').textContent = recipe.value.kind === 'sphere' ? 'Sphere' : 'Flat map';
  });
  app.watch(({ source }) => {
    byId('mesh-name').textContent = source.name;
    document.title = `${source.name} – equimap`;
  });
}
