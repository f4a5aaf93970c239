// The choice of a task, and its ways out: the exports and the command line.

import { batch, effect } from '@preact/signals-core';
import { ChevronDown, CircleHelp, Copy, Download, FolderOpen, Save } from 'lucide';
import { button, byId, element, menu } from '../../shell/dom.ts';
import { notify, notifyError } from '../../shell/notices.ts';
import { mountTopBar } from '../../shell/top-bar.ts';
import { exportCommandFiles, stemOf } from '../files/exports.ts';
import type { ModelScene } from '../scene/model-scene.ts';
import type { App } from '../state/app.ts';
import type { Session } from '../state/session.ts';
import { TASK_NAMES, type TaskName } from '../state/settings.ts';
import type { Command, Export } from '../tasks/task.ts';
import { TASKS, taskOf } from '../tasks/tasks.ts';
import type { CommandFiles } from '../workers/write-files.ts';
import { type Commands, toggle } from './widgets.ts';

export function chooseTask({ settings, session, morph, beside }: App, name: TaskName): void {
  if (name === settings.task.peek()) return;
  batch(() => {
    [settings.task.value, morph.value, beside.value] = [name, 0, 'map'];
    if (!session.value) return;
    session.value.reason.value = undefined;
    session.value.player.skipToEnd();
  });
}

function mountTasks(app: App): void {
  byId('tasks').append(
    ...TASK_NAMES.map((name, i) => {
      const { label, icon, line } = TASKS[name];
      return toggle(
        { label, icon, hint: `${line} (${i + 1})`, onClick: () => chooseTask(app, name) },
        () => app.settings.task.value === name,
      );
    }),
  );
  effect(() => {
    const [{ label, line, parts }, session] = [taskOf(app), app.session.value];
    const reason = session?.reason.value && !session.source.sample ? session.reason.value : undefined;
    byId('workspace').dataset.task = app.settings.task.value;
    byId('task-line').textContent = reason
      ? `${session?.source.name} ${reason}, so it opened in ${label}.`
      : line;
    for (const each of document.querySelectorAll<HTMLElement>('[data-part]'))
      each.hidden = !parts.some((part) => part === each.dataset.part);
  });
}

function mountExports(app: App, scene: () => ModelScene): void {
  const item = ({ label, write }: Export, icon?: typeof Download): HTMLButtonElement =>
    button({
      label,
      icon,
      hint: '',
      onClick: () =>
        app.session.value && write({ app, session: app.session.value, scene: scene() }).catch(notifyError),
    });
  effect(() => {
    const { mainExport, exports } = taskOf(app);
    const hasData = Boolean(app.session.value?.model.data.length);
    const items = exports
      .flatMap((group) => [
        element('hr'),
        ...group.filter(({ needsData }) => hasData || !needsData).map((each) => item(each)),
      ])
      .slice(1);
    const main = Object.assign(item({ ...exports[0][0], label: mainExport }, Download), {
      className: 'primary',
      title: exports[0][0].label,
    });
    const [more, list] = menu({ label: 'More exports', icon: ChevronDown, iconOnly: true }, items);
    more.classList.add('primary');
    byId('exports').replaceChildren(main, more, list);
  });
}

/** As a POSIX shell reads it. */
const shellWord = (word: string): string =>
  /^[\w.,%+=/-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;

/** The line, and the names of the files in it that only the page has. */
function commandLine(
  { name, ending, flags, pins }: Command,
  session: Session,
): { line: string; files: CommandFiles } {
  const { source, history } = session;
  const stem = stemOf(session).replace(/^-+/, '');
  const files = {
    mesh: source.sample && `${stem}.obj`,
    weights: history.weights.value.some((weight) => weight !== 1) ? `${stem}-weights.txt` : undefined,
    pins: pins?.length ? `${stem}-pins.csv` : undefined,
    mask: session.recipe.value.mask && history.marks.value.mask && `${stem}-mask.txt`,
  };
  const options = Object.entries<Command['flags'][string]>({
    ...flags,
    weights: files.weights,
    pins: files.pins,
    mask: files.mask,
  }).flatMap(([flag, value]) =>
    value === undefined || value === false ? [] : [`--${flag}`, ...(value === true ? [] : [String(value)])],
  );
  const words = [
    'equimap',
    name,
    files.mesh ?? source.name.replace(/^-/, './-'),
    '-o',
    stem + ending,
    ...options,
  ];
  return { line: words.map(shellWord).join(' '), files };
}

function mountCommand(app: App): void {
  const [code, note] = [byId('command'), byId('command-note')];
  const copy = button({
    label: 'Copy the command',
    icon: Copy,
    iconOnly: true,
    onClick() {
      getSelection()?.selectAllChildren(code);
      // A page that is served without HTTPS has no clipboard.
      Promise.resolve()
        .then(() => navigator.clipboard.writeText(code.textContent))
        .then(
          () => notify('The command is copied.'),
          () => notify('The command is selected: press Ctrl+C to copy it.'),
        );
    },
  });
  const fetchFiles = button({ label: 'Download the files that it reads', icon: Download, iconOnly: true });
  byId('command-bar').append(fetchFiles, copy);
  app.watch((session) => {
    const command = taskOf(app).command(app, session);
    const { line = '', files } = command ? commandLine(command, session) : {};
    // A line breaks only before a flag.
    code.replaceChildren(
      ...line.split(/( )(?=-)/).map((words) => (words === ' ' ? words : element('span', {}, words))),
    );
    note.textContent = command ? (command.caveat ?? '') : 'Only the viewer makes this map.';
    code.hidden = copy.hidden = !command;
    fetchFiles.hidden = !Object.values(files ?? {}).some(Boolean);
    fetchFiles.onclick = () =>
      files && exportCommandFiles(session, files, command?.pins ?? []).catch(notifyError);
  });
}

export function mountTaskBar(app: App, scene: () => ModelScene, commands: Commands): void {
  mountTopBar(
    'Surfaces',
    button({
      label: 'Open',
      icon: FolderOpen,
      hint: 'Open a mesh, project, weights file or image (Ctrl+O)',
      onClick: commands.open,
    }),
    button({
      label: 'Save',
      icon: Save,
      hint: 'Save mesh, painting and settings as a project (Ctrl+S)',
      onClick: commands.save,
    }),
    button({ label: 'Help', icon: CircleHelp, hint: 'Help and shortcuts (?)', onClick: commands.help }),
  );
  mountTasks(app);
  mountExports(app, scene);
  mountCommand(app);
}
