import { X } from 'lucide';
import { button, byId, element } from '../../shell/dom.ts';
import type { Shortcut } from './shortcuts.ts';

const INTRODUCTION =
  'Choose a task above the views. Each gives every part of the surface room in proportion to its population, which you ' +
  'paint on either view. Drop a mesh (OBJ, OFF, PLY, STL, glTF, GIFTI) with its textures, a project, a ' +
  'weights file or an image anywhere on the page. Nothing leaves this computer.';

const POINTER = {
  Paint: 'Drag on the mesh',
  'Drop the stroke': 'Esc',
  Turn: 'Drag beside it, right drag, Alt+drag',
  Move: 'Middle drag, two fingers',
  Zoom: 'Wheel, pinch',
};

function section(title: string, entries: [name: string, ...value: (Node | string)[]][]): HTMLElement {
  const rows = entries.map(([name, ...value]) =>
    element('div', {}, element('dt', {}, name), element('dd', {}, ...value)),
  );
  return element('section', {}, element('h3', {}, title), element('dl', { className: 'figures' }, ...rows));
}

export function mountHelp(groups: Record<string, Shortcut[]>): void {
  const dialog = byId<HTMLDialogElement>('help');
  const modifier = /Mac|iPad|iPhone/.test(navigator.platform) ? 'Cmd' : 'Ctrl';
  const keyCap = (key: string): HTMLElement => element('kbd', {}, key.replace('Ctrl', modifier));
  const sections = Object.entries(groups).map(([title, shortcuts]) =>
    section(
      title,
      shortcuts.map(({ label, keys }) => [label, ...keys.map(keyCap)]),
    ),
  );
  dialog.append(
    element(
      'header',
      {},
      element('h2', { id: 'help-title' }, 'How to use equimap'),
      button({ label: 'Close', icon: X, iconOnly: true, onClick: () => dialog.close() }),
    ),
    element('p', {}, INTRODUCTION),
    element(
      'div',
      { className: 'columns' },
      section('Mouse, pen and touch', Object.entries(POINTER)),
      ...sections,
    ),
  );
  dialog.setAttribute('closedby', 'any');
}
