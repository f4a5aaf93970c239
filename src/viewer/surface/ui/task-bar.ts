// The choice of a task, and its ways out: the exports and the command line.

import { batch } from '@preact/signals-core';
import { ChevronDown, CircleHelp, Copy, Download, FolderOpen, Save } from 'lucide';
import { button, byId, element, iconButton, menu, mountTopBar } from '../../shell/dom.ts';
import { notify, notifyError } from '../../shell/notices.ts';
import { type Export, exportCommandFiles, saveProject, stemOf } from '../files/exports.ts';
import { chooseFiles } from '../files/opener.ts';
import { app, settings } from '../state/app.ts';
import { follow } from '../state/scope.ts';
import { openSession, type Session, watch } from '../state/session.ts';
import { TASK_NAMES, type TaskName } from '../state/settings.ts';
import type { Command } from '../tasks/task.ts';
import { currentTask, TASKS } from '../tasks/tasks.ts';
import type { CommandFiles } from '../workers/write-files.ts';
import { onSession, toggle } from './widgets.ts';

export function chooseTask(name: TaskName): void {
  const { morph, beside } = app;
  if (name === settings.task.peek()) return;
  batch(() => {
    [settings.task.value, morph.value, beside.value] = [name, 0, 'map'];
    if (!openSession.value) return;
    openSession.value.reason.value = undefined;
    openSession.value.player.skipToEnd();
  });
}

export const showHelp = (): void => byId<HTMLDialogElement>('help').showModal();

function mountTasks(): void {
  for (const [i, name] of TASK_NAMES.entries()) {
    const { label, icon, line } = TASKS[name];
    const options = { label, icon, hint: `${line} (${i + 1})`, onClick: () => chooseTask(name) };
    byId('tasks').append(toggle(options, () => settings.task.value === name));
  }
  follow(() => {
    const [{ label, line, parts }, session] = [currentTask(), openSession.value];
    const reason = !session?.source.sample && session?.reason.value;
    byId('workspace').dataset.task = settings.task.value;
    byId('task-line').textContent = reason
      ? `${session.source.name} ${reason}, so it opened in ${label}.`
      : line;
    for (const each of document.querySelectorAll<HTMLElement>('[data-part]'))
      each.hidden = !parts.some((part) => part === each.dataset.part);
  });
}

function exportButton({ label, write }: Export, icon?: typeof Download): HTMLButtonElement {
  const onClick = onSession((session) => write(session).catch(notifyError));
  return button({ label, icon, hint: '', onClick });
}

function showExports(): void {
  const { mainExport, exports } = currentTask();
  const hasData = Boolean(openSession.value?.model.data.length);
  const groups = exports.map((group) => group.filter(({ needsData }) => hasData || !needsData));
  const [, ...items] = groups.flatMap((group) => [element('hr'), ...group.map((each) => exportButton(each))]);
  const main = exportButton({ ...exports[0][0], label: mainExport }, Download);
  main.title = exports[0][0].label;
  const [more, list] = menu({ label: 'More exports', icon: ChevronDown, iconOnly: true }, items);
  for (const each of [main, more]) each.classList.add('primary');
  byId('exports').replaceChildren(main, more, list);
}

/** As a POSIX shell reads it. */
const shellWord = (word: string): string =>
  /^[\w.,%+=/-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;

/** The line, and the names of the files in it that only the page has. */
function commandLine(command: Command, session: Session): { line: string; files: CommandFiles } {
  const { name, ending, flags, pins } = command;
  const { source, history } = session;
  const stem = stemOf(session).replace(/^-+/, '');
  const files = {
    mesh: source.sample && `${stem}.obj`,
    weights: history.weights.value.some((weight) => weight !== 1) ? `${stem}-weights.txt` : undefined,
    pins: pins?.length ? `${stem}-pins.csv` : undefined,
    mask: session.recipe.value.mask && history.marks.value.mask && `${stem}-mask.txt`,
  };
  const { mesh = source.name.replace(/^-/, './-'), ...fileFlags } = files;
  const words = ['equimap', name, mesh, '-o', stem + ending];
  for (const [flag, value] of Object.entries<Command['flags'][string]>({ ...flags, ...fileFlags })) {
    if (value === true) words.push(`--${flag}`);
    else if (value !== undefined && value !== false) words.push(`--${flag}`, String(value));
  }
  return { line: words.map(shellWord).join(' '), files };
}

async function copyCommand(): Promise<void> {
  getSelection()?.selectAllChildren(byId('command'));
  try {
    await navigator.clipboard.writeText(byId('command').textContent);
    notify('The command is copied.');
  } catch {
    // A page that is served without HTTPS has no clipboard.
    notify('The command is selected: press Ctrl+C to copy it.');
  }
}

function mountCommand(): void {
  const [code, note] = [byId('command'), byId('command-note')];
  const copy = iconButton('Copy the command', Copy, copyCommand);
  const fetchFiles = iconButton('Download the files that it reads', Download);
  byId('command-bar').append(fetchFiles, copy);
  watch((session) => {
    const command = currentTask().command(session);
    const { line = '', files } = command ? commandLine(command, session) : {};
    // A line breaks only before a flag.
    const parts = line.split(/( )(?=-)/);
    code.replaceChildren(...parts.map((words) => (words === ' ' ? words : element('span', {}, words))));
    note.textContent = command ? (command.caveat ?? '') : 'Only the viewer makes this map.';
    code.hidden = copy.hidden = !command;
    fetchFiles.hidden = !Object.values(files ?? {}).some(Boolean);
    fetchFiles.onclick = () =>
      files && exportCommandFiles(session, files, command?.pins ?? []).catch(notifyError);
  });
}

export function mountTaskBar(): void {
  const open = 'Open a mesh, project, weights file or image (Ctrl+O)';
  const save = 'Save mesh, painting and settings as a project (Ctrl+S)';
  mountTopBar(
    'Surfaces',
    button({ label: 'Open', icon: FolderOpen, hint: open, onClick: chooseFiles }),
    button({ label: 'Save', icon: Save, hint: save, onClick: saveProject }),
    button({ label: 'Help', icon: CircleHelp, hint: 'Help and shortcuts (?)', onClick: showHelp }),
  );
  mountTasks();
  follow(showExports);
  mountCommand();
}
