// The keys, and the help that lists them.

import { X } from 'lucide';
import { MathUtils } from 'three';
import { byId, element, iconButton, showFigures } from '../../shell/dom.ts';
import { saveProject } from '../files/exports.ts';
import { chooseFiles } from '../files/opener.ts';
import { SIDES, views } from '../scene/viewport.ts';
import { app, settings } from '../state/app.ts';
import { colorings } from '../state/coloration.ts';
import { openSession, type Session, type Side, watch } from '../state/session.ts';
import { RULES, TASK_NAMES } from '../state/settings.ts';
import type { Task } from '../tasks/task.ts';
import { currentTask, TASKS } from '../tasks/tasks.ts';
import { chooseTask, showHelp } from './task-bar.ts';
import { fitViews, isOffered, LAYERS, TOOLS } from './toolbar.ts';
import { togglePlay } from './transport.ts';
import { flip, set } from './widgets.ts';

/** The keys are as `keyName` spells them, and `index` says which of them was pressed. */
type Shortcut = [label: string, keys: string[], run: (index: number) => void];

const RADIUS_FACTOR = 1.2;
const KEY_NAMES: Record<string, string> = { ' ': 'Space', '=': '+', _: '-' };
const ARROWS = ['Left', 'Right', 'Up', 'Down'];

const POINTER = {
  Paint: 'Drag on the mesh',
  'Drop the stroke': 'Esc',
  Turn: 'Drag beside it, right drag, Alt+drag',
  Move: 'Middle drag, two fingers',
  Zoom: 'Wheel, pinch',
};

const has = (part: Task['parts'][number]): boolean => currentTask().parts.includes(part);

/** The open mesh, if the task has this part. */
const sessionWith = (part: Task['parts'][number]): Session | undefined =>
  has(part) ? openSession.value : undefined;

/** The view that has the focus, or else the pointer, or else the surface. */
function viewInUse(): ReturnType<typeof views.flat> {
  const find = (state: string): Side | undefined => SIDES.find((side) => views[side]().canvas.matches(state));
  return views[find(':focus') ?? find(':hover') ?? 'surface']();
}

function resizeBrush(index: number): void {
  const radius = settings.brushRadius.value * RADIUS_FACTOR ** (2 * index - 1);
  settings.brushRadius.value = MathUtils.clamp(radius, RULES.brushRadius.min, RULES.brushRadius.max);
}

function nextColoring(): void {
  const offered = colorings(openSession.value?.model);
  settings.coloring.value = offered[(offered.indexOf(settings.coloring.value) + 1) % offered.length];
}

function playOrPause(): void {
  const session = openSession.value;
  if (session && has('steps')) session.remeshing.story.togglePlay();
  else if (session) togglePlay(session);
}

function step(index: number): void {
  const session = openSession.value;
  (has('steps') ? session?.remeshing.story : session?.player)?.stepBy(index ? 1 : -1);
}

const SHORTCUTS: Record<string, Shortcut[]> = {
  Tasks: TASK_NAMES.map((name, i) => [TASKS[name].label, [String(i + 1)], () => chooseTask(name)]),
  Painting: [
    ...TOOLS.map(
      ([tool, label, key]): Shortcut => [label, [key], () => isOffered(tool) && set(app.tool, tool)],
    ),
    ['Mirror', ['Y'], () => flip(settings.mirror)],
    ['Smaller, larger brush', ['[', ']'], resizeBrush],
    ['Undo', ['Ctrl+Z'], () => openSession.value?.history.undo()],
    ['Redo', ['Ctrl+Shift+Z', 'Ctrl+Y'], () => openSession.value?.history.redo()],
  ],
  Watching: [
    ['Play or pause', ['Space'], playOrPause],
    ['Step back, forward', ['Left', 'Right'], step],
    ['First, last step', ['Home', 'End'], (index) => sessionWith('timeline')?.player.seek(index ? -1 : 0)],
    ['Reset to the initial map', ['R'], () => sessionWith('timeline')?.flattening.reset()],
    ['Watch the diffusion', ['G'], () => sessionWith('watch')?.watch()],
    ['Next colouring', ['C'], nextColoring],
    ...LAYERS.map(([setting, label, key]): Shortcut => [label, [key], () => flip(settings[setting])]),
    ['Morph', ['M'], () => set(app.morph, app.morph.value < 0.5 ? 1 : 0)],
  ],
  Views: [
    ['Turn or move', ARROWS.map((key) => `Shift+${key}`), (index) => viewInUse().nudge(ARROWS[index])],
    ['Zoom in, out', ['+', '-'], (index) => viewInUse().zoom(index === 0)],
    ['Fit both views', ['F'], fitViews],
  ],
  Files: [
    ['Open', ['Ctrl+O'], () => chooseFiles()],
    ['Save the project', ['Ctrl+S'], saveProject],
    ['This help', ['?'], showHelp],
  ],
};

function keyName(event: KeyboardEvent): string {
  const plain = event.key.length === 1 ? event.key.toUpperCase() : event.key.replace('Arrow', '');
  const key = KEY_NAMES[event.key] ?? plain;
  // Many keyboards type brackets with AltGr or Option.
  if (event.altKey || event.getModifierState('AltGraph')) return /^[[\]]$/.test(key) ? key : '';
  // A view that was reached with Tab takes the arrows by themselves.
  const isInView = event.target instanceof HTMLCanvasElement && event.target.dataset.tabbed !== undefined;
  if (ARROWS.includes(key) && !event.ctrlKey && !event.metaKey && (event.shiftKey || isInView))
    return `Shift+${key}`;
  return event.ctrlKey || event.metaKey ? `Ctrl+${event.shiftKey ? 'Shift+' : ''}${key}` : key;
}

/** Whether the control that has the focus has its own use for the key. */
function belongsToControl(target: EventTarget | null, key: string): boolean {
  if (target instanceof Element && target.closest('.menu')) return !key.startsWith('Ctrl+');
  if (target instanceof HTMLSelectElement) return !key.startsWith('Ctrl+');
  if (target instanceof HTMLButtonElement) return key === 'Space';
  if (!(target instanceof HTMLInputElement)) return false;
  if (target.type === 'range') return /Left|Right|Up|Down|Home|End/.test(key);
  return target.type === 'checkbox' ? key === 'Space' : key !== 'Ctrl+S' && key !== 'Ctrl+O';
}

function section(title: string, entries: Record<string, Node | string>): HTMLElement {
  const list = element('dl', { className: 'figures' });
  showFigures(list, entries);
  return element('section', {}, element('h3', {}, title), list);
}

function mountHelp(): void {
  const dialog = byId<HTMLDialogElement>('help');
  const modifier = /Mac|iPad|iPhone/.test(navigator.platform) ? 'Cmd' : 'Ctrl';
  const keyCap = (key: string): HTMLElement => element('kbd', {}, key.replace('Ctrl', modifier));
  const close = iconButton('Close', X, () => dialog.close());
  dialog.querySelector('header')?.append(close);
  const columns = byId('help-keys');
  columns.append(section('Mouse, pen and touch', POINTER));
  for (const [title, shortcuts] of Object.entries(SHORTCUTS)) {
    const entries = shortcuts.map(([label, keys]) => [label, element('span', {}, ...keys.map(keyCap))]);
    columns.append(section(title, Object.fromEntries(entries)));
  }
}

export function mountShortcuts(): void {
  mountHelp();
  const shortcuts = Object.values(SHORTCUTS).flat();
  const waiting: (() => void)[] = [];
  watch(({ draft }) => {
    if (!draft.value) for (const run of waiting.splice(0)) queueMicrotask(run);
  });
  const onKey = (event: KeyboardEvent): void => {
    // Autofill sends key events that have no key.
    const key = event.key ? keyName(event) : '';
    const found = shortcuts.find(([, keys]) => keys.includes(key));
    if (!found || belongsToControl(event.target, key) || document.querySelector('dialog[open]')) return;
    event.preventDefault();
    const [, keys, act] = found;
    const run = (): void => act(keys.indexOf(key));
    // Changing the painting or the map would pull it from under a stroke, so keys wait for that to end.
    if (openSession.value?.draft.value) waiting.push(run);
    else run();
  };
  // lil-gui stops key events, so they are taken on the way down.
  addEventListener('keydown', onKey, { capture: true });
  addEventListener('keyup', ({ key, target }) => {
    if (key === 'Tab' && target instanceof HTMLCanvasElement) target.dataset.tabbed = '';
  });
  addEventListener('focusout', ({ target }) => {
    if (target instanceof HTMLCanvasElement) delete target.dataset.tabbed;
  });
  // Otherwise Space would press the button that was last clicked.
  addEventListener('click', ({ target, detail }) => {
    if (detail > 0 && target instanceof Element) target.closest('button')?.blur();
  });
}
