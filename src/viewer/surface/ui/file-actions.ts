import { CircleHelp, Download, FolderOpen, Save } from 'lucide';
import type { OutputFormat } from '../../../engine/vocabulary.ts';
import { UV_FORMATS } from '../../../engine/vocabulary.ts';
import { button, element, menu } from '../../shell/dom.ts';
import { notifyError } from '../../shell/notices.ts';
import { mountTopBar } from '../../shell/top-bar.ts';
import {
  exportFaceFigures,
  exportMap,
  exportRemesh,
  exportStepFigures,
  exportWeights,
} from '../files/exports.ts';
import { exportFilm, exportPng, exportSvg } from '../files/pictures.ts';
import type { ModelScene } from '../scene/model-scene.ts';
import type { App } from '../state/app.ts';
import type { Session } from '../state/session.ts';
import type { Commands } from './shortcuts.ts';
import { shownWhen } from './widgets.ts';

function exportItems(app: App, scene: () => ModelScene): HTMLElement[] {
  const kind = (): string | undefined => app.session.value?.recipe.value.kind;
  const item = (
    label: string,
    write: (session: Session) => Promise<void>,
    isShown = (): boolean => true,
  ): HTMLButtonElement =>
    shownWhen(
      button({
        label,
        hint: '',
        onClick: () => app.session.value && write(app.session.value).catch(notifyError),
      }),
      isShown,
    );
  const maps = (
    what: string,
    formats: readonly OutputFormat[],
    isShown: () => boolean,
    flat = false,
  ): HTMLButtonElement[] =>
    formats.map((format) =>
      item(
        `${what} (${format === 'gii' ? 'GIFTI' : format.toUpperCase()})`,
        (session) => exportMap(app, session, format, flat),
        isShown,
      ),
    );
  const isPlane = (): boolean => kind() !== 'sphere';
  const groups = [
    [
      ...maps('Mesh with UVs', UV_FORMATS, () => isPlane() && kind() !== 'unwrap'),
      ...maps('Baked model', ['glb', 'obj'], () => kind() === 'unwrap'),
      ...maps('Sphere', [...UV_FORMATS, 'gii'], () => !isPlane()),
    ],
    [
      ...UV_FORMATS.map((format) =>
        item(`Remesh (${format.toUpperCase()})`, (session) => exportRemesh(app, session, format)),
      ),
      item('Remesh, unwrapped and baked (GLB)', (session) => exportRemesh(app, session, 'glb', true)),
    ],
    [
      item('Flat map (PNG)', (session) => exportPng(app, session, scene(), false)),
      item('Layout (PNG)', (session) => exportPng(app, session, scene(), true), isPlane),
      item('Flat map (SVG)', (session) => exportSvg(app, session), isPlane),
      ...maps('Flat map', ['obj', 'gii'], isPlane, true),
      item(
        'The run (GIF)',
        (session) => exportFilm(app, session, scene()),
        () => !['unwrap', 'conformal', 'initial'].includes(kind() ?? ''),
      ),
    ],
    [
      item('Weights (TXT)', exportWeights),
      item('Figures of each face (CSV)', (session) => exportFaceFigures(app, session)),
      item('Figures of each step (CSV)', (session) => exportStepFigures(app, session)),
    ],
  ];
  return groups.flatMap((group) => [element('hr'), ...group]).slice(1);
}

export function mountFileActions(app: App, scene: () => ModelScene, commands: Commands): void {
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
    ...menu({ label: 'Export', icon: Download }, exportItems(app, scene)),
    button({ label: 'Help', icon: CircleHelp, hint: 'Help and shortcuts (?)', onClick: commands.help }),
  );
}
