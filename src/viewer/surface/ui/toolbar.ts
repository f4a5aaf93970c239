import { effect } from '@preact/signals-core';
import {
  Blend,
  Equal,
  Eraser,
  Eye,
  EyeOff,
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
  Spline,
  SquareDashed,
  Triangle,
  Undo2,
  Waves,
  Wind,
} from 'lucide';
import { button, byId, element } from '../../shell/dom.ts';
import { type App, isBrush, isSeamTool, type Tool } from '../state/app.ts';
import type { Beside } from '../state/remeshing.ts';
import { FLAT_MAPS } from '../state/settings.ts';
import { taskOf } from '../tasks/tasks.ts';
import { MAP_LABELS, mapTitle } from './labels.ts';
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
    hint: 'Click an edge to mark it as a seam; Shift+click goes on from the last',
  },
  {
    tool: 'loop',
    label: 'Loop',
    key: 'L',
    icon: Spline,
    hint: 'Click to mark a whole crease or edge loop as a seam',
  },
  {
    tool: 'region',
    label: 'Cut round',
    key: 'U',
    icon: SquareDashed,
    hint: 'Click a filled or painted region to make its outline a seam',
  },
  {
    tool: 'pin',
    label: 'Pin',
    key: 'P',
    icon: Pin,
    hint: 'Click to pin a landmark, then drag it on the map',
  },
  { tool: 'mask', label: 'Mask', key: 'H', icon: EyeOff, hint: 'Paint what the map leaves out' },
  { tool: 'unmask', label: 'Unmask', key: 'J', icon: Eye, hint: 'Paint it back in' },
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

const BESIDE: Record<Beside, { title?: string; hint: string }> = {
  map: { hint: 'The flat map' },
  baked: {
    title: 'Baked model',
    hint: 'The model as it is exported, with its new textures, turning with the old one',
  },
  original: { title: 'The old mesh', hint: 'The mesh as it was given, turning with the new one' },
  conformal: {
    title: "Conformal map's remesh",
    hint: 'As many points, from the same lattice on a map that keeps angles and not areas, as in the paper',
  },
};

export const isOffered = (app: App, tool: Tool): boolean =>
  isBrush(tool) || tool === 'fill' || tool === 'orbit' || taskOf(app).tools(app).includes(tool);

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
      option(app.tool, tool, {
        ...rest,
        iconOnly: !isBrush(tool) && !isSeamTool(tool),
        hint: `${rest.label}: ${hint} (${key})`,
      }),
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
  for (const [i, layer] of layers.entries())
    layer.dataset.part = LAYERS[i].setting === 'wireframe' ? 'wireframe' : 'flow';
  byId('tools').append(
    segments('Tool', tools),
    mirror,
    segments('History', historyButtons(app)),
    element('span', { className: 'spacer' }),
    Object.assign(segments('Layers', layers), { id: 'layers' }),
  );
}

export function mountViewBars(app: App, goHome: () => void): void {
  const { settings, beside } = app;
  const compare = byId<HTMLSelectElement>('compare');
  compare.append(...FLAT_MAPS.map((value) => element('option', { value }, MAP_LABELS[value].label)));
  compare.addEventListener('change', () => {
    settings.map.value = FLAT_MAPS[compare.selectedIndex];
    compare.blur();
  });
  effect(() => {
    compare.value = settings.map.value;
  });
  effect(() => {
    const choices = Object.entries(taskOf(app).beside ?? {}) as [Beside, string][];
    byId('beside').replaceChildren(
      ...choices.map(([choice, label]) => {
        const onClick = (): void => {
          beside.value = choice;
        };
        return Object.assign(button({ label, hint: BESIDE[choice].hint, onClick }), { value: choice });
      }),
    );
    return beside.subscribe((shown) => {
      for (const each of byId('beside').querySelectorAll('button'))
        each.ariaPressed = String(each.value === shown);
      byId('twin').hidden = shown === 'map';
      byId('flat-view').classList.toggle('twinned', shown !== 'map');
    });
  });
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
  });
  app.watch(({ recipe }) => {
    byId('map-name').textContent = BESIDE[beside.value].title ?? mapTitle(recipe.value);
  });
  app.watch(({ source }) => {
    byId('mesh-name').textContent = source.name;
    document.title = `${source.name} – equimap`;
  });
}
