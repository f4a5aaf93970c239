import type { Signal } from '@preact/signals-core';
import { MathUtils } from 'three';
import type { App } from '../state/app.ts';
import type { Session } from '../state/session.ts';
import { COLORINGS, RULES, TASK_NAMES } from '../state/settings.ts';
import type { Task } from '../tasks/task.ts';
import { TASKS, taskOf } from '../tasks/tasks.ts';
import { chooseTask } from './task-bar.ts';
import { isOffered, LAYERS, TOOLS } from './toolbar.ts';
import { stepStory, togglePlay, toggleStory } from './transport.ts';
import { type Commands, flip } from './widgets.ts';

export interface Shortcut {
  label: string;
  /** As `keyName` spells them. */
  keys: string[];
  /** `index` says which of `keys` was pressed. */
  run(index: number): void;
}

const RADIUS_FACTOR = 1.2;
const KEY_NAMES: Record<string, string> = {
  ' ': 'Space',
  ArrowLeft: 'Left',
  ArrowRight: 'Right',
  ArrowUp: 'Up',
  ArrowDown: 'Down',
  '=': '+',
  _: '-',
};
const ARROWS = { Left: [-1, 0], Right: [1, 0], Up: [0, -1], Down: [0, 1] } as const;

function set<Value>(target: Signal<Value>, value: Value): void {
  target.value = value;
}

export function createShortcuts(app: App, commands: Commands): Record<string, Shortcut[]> {
  const { settings, morph } = app;
  const shortcut = (
    label: string,
    keys: string[],
    run: (index: number, session: Session) => void,
  ): Shortcut => ({
    label,
    keys,
    run: (index) => app.session.value && run(index, app.session.value),
  });
  const has = (part: Task['parts'][number]): boolean => taskOf(app).parts.includes(part);
  const resize = (index: number): void => {
    const radius = settings.brushRadius.value * RADIUS_FACTOR ** (2 * index - 1);
    settings.brushRadius.value = MathUtils.clamp(radius, RULES.brushRadius.min, RULES.brushRadius.max);
  };
  const nextColoring = (_: number, { model }: Session): void => {
    const offered = COLORINGS.filter((each) => each !== 'data' || model.data.length > 0);
    set(settings.coloring, offered[(offered.indexOf(settings.coloring.value) + 1) % offered.length]);
  };
  return {
    Tasks: TASK_NAMES.map((name, i) =>
      shortcut(TASKS[name].label, [String(i + 1)], () => chooseTask(app, name)),
    ),
    Painting: [
      ...TOOLS.map(({ tool, label, key }) =>
        shortcut(label, [key], () => isOffered(app, tool) && set(app.tool, tool)),
      ),
      shortcut('Mirror', ['Y'], () => flip(settings.mirror)),
      shortcut('Smaller, larger brush', ['[', ']'], resize),
      shortcut('Undo', ['Ctrl+Z'], (_, { history }) => history.undo()),
      shortcut('Redo', ['Ctrl+Shift+Z', 'Ctrl+Y'], (_, { history }) => history.redo()),
    ],
    Watching: [
      shortcut('Play or pause', ['Space'], (_, session) =>
        has('steps') ? toggleStory(session) : togglePlay(session),
      ),
      shortcut('Step back, forward', ['Left', 'Right'], (index, session) =>
        has('steps') ? stepStory(session, index ? 1 : -1) : session.player.stepBy(index ? 1 : -1),
      ),
      shortcut(
        'First, last step',
        ['Home', 'End'],
        (index, { player }) => has('timeline') && player.seek(index ? -1 : 0),
      ),
      shortcut(
        'Reset to the initial map',
        ['R'],
        (_, { flattening }) => has('timeline') && flattening.reset(),
      ),
      shortcut('Watch the diffusion', ['G'], (_, session) => has('watch') && session.watch()),
      shortcut('Next colouring', ['C'], nextColoring),
      ...LAYERS.map(({ setting, label, key }) => shortcut(label, [key], () => flip(settings[setting]))),
      shortcut('Morph', ['M'], () => set(morph, morph.value < 0.5 ? 1 : 0)),
    ],
    Views: [
      shortcut(
        'Turn or move',
        Object.keys(ARROWS).map((key) => `Shift+${key}`),
        (index) => {
          const [right, down] = Object.values(ARROWS)[index];
          commands.viewInUse().nudge(right, down);
        },
      ),
      shortcut('Zoom in, out', ['+', '-'], (index) => commands.viewInUse().zoom(index === 0)),
      shortcut('Fit both views', ['F'], commands.goHome),
    ],
    Files: [
      { label: 'Open', keys: ['Ctrl+O'], run: commands.open },
      { label: 'Save the project', keys: ['Ctrl+S'], run: commands.save },
      { label: 'This help', keys: ['?'], run: commands.help },
    ],
  };
}

function keyName(event: KeyboardEvent): string {
  const key = KEY_NAMES[event.key] ?? (event.key.length === 1 ? event.key.toUpperCase() : event.key);
  // Many keyboards type brackets with AltGr or Option.
  if (event.altKey || event.getModifierState('AltGraph')) return /^[[\]]$/.test(key) ? key : '';
  // A view that was reached with Tab takes the arrows by themselves.
  const isInView = event.target instanceof HTMLCanvasElement && event.target.dataset.tabbed !== undefined;
  if (key in ARROWS && !event.ctrlKey && !event.metaKey && (event.shiftKey || isInView))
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

export function listenForShortcuts(app: App, shortcuts: Shortcut[]): void {
  const waiting: (() => void)[] = [];
  app.watch(({ draft }) => {
    if (!draft.value) for (const run of waiting.splice(0)) queueMicrotask(run);
  });
  const onKey = (event: KeyboardEvent): void => {
    // Autofill sends key events that have no key.
    const key = event.key ? keyName(event) : '';
    const found = shortcuts.find(({ keys }) => keys.includes(key));
    if (!found || belongsToControl(event.target, key) || document.querySelector('dialog[open]')) return;
    event.preventDefault();
    const run = (): void => found.run(found.keys.indexOf(key));
    // Changing the painting or the map would pull it from under a stroke, so keys wait for that to end.
    if (app.session.value?.draft.value) waiting.push(run);
    else run();
  };
  // lil-gui stops key events, so they are taken on the way down.
  addEventListener('keydown', onKey, { capture: true });
  addEventListener('keyup', ({ key, target }) => {
    if (key === 'Tab' && target instanceof HTMLCanvasElement) target.dataset.tabbed = '';
  });
  addEventListener(
    'focusout',
    ({ target }) => target instanceof HTMLCanvasElement && delete target.dataset.tabbed,
  );
  // Otherwise Space would press the button that was last clicked.
  addEventListener('click', ({ target, detail }) => {
    if (detail > 0 && target instanceof Element) target.closest('button')?.blur();
  });
}
