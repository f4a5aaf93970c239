import { CircleHelp, Download, FolderOpen, Save } from 'lucide';
import { UV_FORMATS } from '../../../engine/vocabulary.ts';
import { button, element, menu } from '../../shell/dom.ts';
import { notifyError } from '../../shell/notices.ts';
import { mountTopBar } from '../../shell/top-bar.ts';
import { exportMap, exportPng, exportRemesh, exportSvg, exportWeights } from '../files/exports.ts';
import type { Viewport } from '../scene/viewport.ts';
import type { App } from '../state/app.ts';
import type { Session } from '../state/session.ts';
import type { Commands } from './shortcuts.ts';

function exportItems(app: App, flat: Viewport): HTMLElement[] {
  const item = (label: string, write: (session: Session) => Promise<void>): HTMLButtonElement =>
    button({
      label,
      hint: '',
      onClick: () => app.session.value && write(app.session.value).catch(notifyError),
    });
  const groups = [
    UV_FORMATS.map((format) =>
      item(`Mesh with UVs (${format.toUpperCase()})`, (session) => exportMap(app, session, format)),
    ),
    UV_FORMATS.map((format) =>
      item(`Remesh (${format.toUpperCase()})`, (session) => exportRemesh(app, session, format)),
    ),
    [
      item('Flat map (PNG)', (session) => exportPng(app, session, flat)),
      item('Flat map (SVG)', (session) => exportSvg(app, session)),
      item('Flat map (OBJ)', (session) => exportMap(app, session, 'obj', true)),
    ],
    [item('Weights (TXT)', exportWeights)],
  ];
  return groups.flatMap((group) => [element('hr'), ...group]).slice(1);
}

export function mountFileActions(app: App, flat: Viewport, commands: Commands): void {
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
    ...menu({ label: 'Export', icon: Download }, exportItems(app, flat)),
    button({ label: 'Help', icon: CircleHelp, hint: 'Help and shortcuts (?)', onClick: commands.help }),
  );
}
