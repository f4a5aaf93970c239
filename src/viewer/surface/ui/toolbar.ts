import * as icons from 'lucide';
import { button, byId } from '../../shell/dom.ts';
import { goHome } from '../scene/draw-model.ts';
import { app, type Beside, isBrush, isSeamTool, settings, type Tool } from '../state/app.ts';
import { follow } from '../state/scope.ts';
import { openSession, watch } from '../state/session.ts';
import { FLAT_MAPS } from '../state/settings.ts';
import { currentTask } from '../tasks/tasks.ts';
import { mapLabel, mapTitle } from './labels.ts';
import { action, bind, byLabel, fillList, flip, onSession, segments, set, toggle } from './widgets.ts';

type Row<Name> = [name: Name, label: string, key: string, icon: icons.IconNode, hint: string];
type Switch = Row<'mirror' | 'sea' | 'wireframe' | 'arrows'>;

export const TOOLS: Row<Tool>[] = [
  ['enlarge', 'Enlarge', 'E', icons.Maximize2, 'Give more of the map to what you paint'],
  ['shrink', 'Shrink', 'S', icons.Minimize2, 'Give less of the map to what you paint'],
  ['set', 'Set', 'V', icons.Equal, 'Paint one exact value'],
  ['smooth', 'Smooth', 'B', icons.Blend, 'Blur the painting'],
  ['erase', 'Erase', 'X', icons.Eraser, 'Go back to true area'],
  [
    'fill',
    'Fill',
    'I',
    icons.PaintBucket,
    'Click to set a value up to the nearest seams, materials or creases',
  ],
  [
    'seam',
    'Seam',
    'K',
    icons.Scissors,
    'Click an edge to mark it as a seam; Shift+click goes on from the last',
  ],
  ['loop', 'Loop', 'L', icons.Spline, 'Click to mark a whole crease or edge loop as a seam'],
  [
    'region',
    'Cut round',
    'U',
    icons.SquareDashed,
    'Click a filled or painted region to make its outline a seam',
  ],
  ['pin', 'Pin', 'P', icons.Pin, 'Click to pin a landmark, then drag it on the map'],
  ['mask', 'Mask', 'H', icons.EyeOff, 'Paint what the map leaves out'],
  ['unmask', 'Unmask', 'J', icons.Eye, 'Paint it back in'],
  ['orbit', 'Orbit', 'O', icons.Hand, 'Turn and move the view without painting'],
];

const SEA =
  'The triangles round the map, into which density diffuses and which keep the outline from crossing itself';

export const LAYERS: Switch[] = [
  ['sea', 'Sea', 'A', icons.Waves, SEA],
  ['wireframe', 'Wireframe', 'W', icons.Triangle, 'The edges of the triangles'],
  ['arrows', 'Velocity arrows', 'D', icons.Wind, 'Where each part of the map goes in the next step'],
];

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

export const isOffered = (tool: Tool): boolean =>
  isBrush(tool) || tool === 'fill' || tool === 'orbit' || currentTask().tools().includes(tool);

export const fitViews = onSession(({ model }) => goHome(model));

function toolButton([tool, label, key, icon, hint]: Row<Tool>): HTMLButtonElement {
  const [iconOnly, onClick] = [!isBrush(tool) && !isSeamTool(tool), (): void => set(app.tool, tool)];
  const made = button({ label, icon, iconOnly, hint: `${label}: ${hint} (${key})`, onClick });
  return bind(made, () => ({ ariaPressed: String(app.tool.value === tool), hidden: !isOffered(tool) }));
}

function switchButton([setting, label, key, icon, hint]: Switch): HTMLButtonElement {
  const onClick = (): void => flip(settings[setting]);
  const options = { label, icon, iconOnly: true, hint: `${label}: ${hint} (${key})`, onClick };
  const made = toggle(options, () => settings[setting].value);
  if (setting !== 'mirror') made.dataset.part = setting === 'wireframe' ? setting : 'flow';
  return made;
}

export function mountToolbar(): void {
  const undo = action('Undo', icons.Undo2, 'Undo (Ctrl+Z)', ({ history }) => history.undo());
  const redo = action('Redo', icons.Redo2, 'Redo (Ctrl+Shift+Z)', ({ history }) => history.redo());
  bind(undo, () => ({ disabled: !openSession.value?.history.canUndo.value }));
  bind(redo, () => ({ disabled: !openSession.value?.history.canRedo.value }));
  const mirror = "Paint on both sides of the mesh's plane of symmetry";
  byId('tools').append(
    segments('Tool', TOOLS.map(toolButton)),
    switchButton(['mirror', 'Mirror', 'Y', icons.FlipVertical2, mirror]),
    segments('History', [undo, redo]),
    Object.assign(segments('Layers', LAYERS.map(switchButton)), { id: 'layers' }),
  );
  follow(() => isOffered(app.tool.value) || set(app.tool, 'enlarge'));
}

export function mountViewBars(): void {
  const { beside, morph } = app;
  fillList('compare', settings.map, byLabel(FLAT_MAPS, mapLabel));
  byId('compare').addEventListener('change', () => byId('compare').blur());
  follow(() => {
    byId('beside').replaceChildren();
    for (const [choice, label] of Object.entries(currentTask().beside ?? {}) as [Beside, string][]) {
      const options = { label, hint: BESIDE[choice].hint, onClick: () => set(beside, choice) };
      byId('beside').append(toggle(options, () => beside.value === choice));
    }
  });
  follow(() => {
    byId('twin').hidden = beside.value === 'map';
    byId('flat-view').classList.toggle('twinned', beside.value !== 'map');
  });
  byId('surface-bar').append(action('Fit both views', icons.Scan, 'Fit both views (F)', fitViews));
  const slider = bind(byId<HTMLInputElement>('morph'), () => ({ valueAsNumber: morph.value }));
  slider.addEventListener('input', () => set(morph, slider.valueAsNumber));
  watch(({ recipe, source }) => {
    byId('map-name').textContent = BESIDE[beside.value].title ?? mapTitle(recipe.value);
    byId('mesh-name').textContent = source.name;
    document.title = `${source.name} – equimap`;
  });
}
