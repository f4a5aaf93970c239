import { effect } from '@preact/signals-core';
import { once } from '../../support/once.ts';
import { byId } from '../shell/dom.ts';
import { acceptDrops, pickFiles } from '../shell/files.ts';
import { notifyError } from '../shell/notices.ts';
import { mountTopBar } from '../shell/top-bar.ts';
import { Autosave } from './files/autosave.ts';
import { saveProject } from './files/exports.ts';
import { FILE_ENDINGS, IMAGE_ENDINGS, Opener } from './files/opener.ts';
import { Storage } from './files/storage.ts';
import { showHandles } from './painting/handles.ts';
import { PointerInput } from './painting/pointer-input.ts';
import { ModelScene } from './scene/model-scene.ts';
import { Viewport } from './scene/viewport.ts';
import { App } from './state/app.ts';
import { calibrateWhenIdle, findSymmetryWhenNeeded } from './state/background.ts';
import type { Side } from './state/session.ts';
import { taskOf } from './tasks/tasks.ts';
import { mountFigures } from './ui/figures.ts';
import { mountHelp } from './ui/help.ts';
import { mountPlots } from './ui/plots.ts';
import { followHover } from './ui/readout.ts';
import { createShortcuts, listenForShortcuts } from './ui/shortcuts.ts';
import { mountSidebar } from './ui/sidebar.ts';
import { mountTaskBar } from './ui/task-bar.ts';
import { mountToolbar, mountViewBars } from './ui/toolbar.ts';
import { mountTransport } from './ui/transport.ts';
import { mountViewNotes } from './ui/view-notes.ts';
import type { Commands } from './ui/widgets.ts';

function start(viewports: Record<Side, Viewport>): void {
  const app = new App();
  const storage = new Storage();
  const autosave = new Autosave(app, storage);
  const opener = new Opener(app, storage, autosave);
  const pick = async (endings: string): Promise<void> => opener.openFiles(await pickFiles(endings));

  const twin = once(() => {
    const viewport = new Viewport(byId('twin'), 'surface');
    viewport.turnWith(viewports.surface);
    return viewport;
  });

  let scene: ModelScene;
  app.forEachSession((session) => {
    const shown = new ModelScene(app, session, viewports, twin);
    const input = new PointerInput(app, session, shown);
    const stopHover = followHover(app, session, shown);
    const stopHandles = showHandles(session, shown, input.clicks);
    scene = shown;
    return () => {
      stopHandles();
      stopHover();
      input.dispose();
      shown.dispose();
    };
  });

  const commands: Commands = {
    open: () => pick(FILE_ENDINGS),
    openSample: (sample) =>
      opener.openSample(sample, sample === taskOf(app).sample ? app.settings.task.peek() : undefined),
    chooseImage: () => pick(IMAGE_ENDINGS),
    // FreeSurfer's files have any ending.
    chooseReference: (role) => pickFiles('').then(([file]) => file && opener.setReference(role, file)),
    dropReference: (role) => opener.setReference(role),
    save: () => app.session.value && saveProject(app, app.session.value).catch(notifyError),
    help: () => byId<HTMLDialogElement>('help').showModal(),
    goHome: () => scene?.goHome(),
    viewInUse: () =>
      [':focus', ':hover'].flatMap((state) =>
        Object.values(viewports).filter(({ canvas }) => canvas.matches(state)),
      )[0] ?? viewports.surface,
  };
  const shortcuts = createShortcuts(app, commands);
  listenForShortcuts(app, Object.values(shortcuts).flat());
  mountHelp(shortcuts);
  mountToolbar(app);
  mountViewBars(app, commands.goHome);
  mountSidebar(app, commands);
  mountViewNotes(app, Object.values(viewports), commands);
  for (const mount of [mountTransport, mountFigures, mountPlots, findSymmetryWhenNeeded, calibrateWhenIdle])
    mount(app);
  mountTaskBar(app, () => scene, commands);
  acceptDrops('Drop a mesh, a project, a weights file or an image', (files) => opener.openFiles(files));
  effect(() => {
    const busy =
      app.opening.value !== undefined || autosave.pending.value || (app.session.value?.busy.value ?? true);
    byId('workspace').ariaBusy = String(busy);
  });
  opener.start().catch(notifyError);
}

function createViewports(): Record<Side, Viewport> | undefined {
  try {
    return { surface: new Viewport(byId('surface'), 'surface'), flat: new Viewport(byId('flat'), 'flat') };
  } catch {
    mountTopBar('Surfaces');
    byId('waiting').textContent =
      'The viewer draws with WebGL 2, which this browser lacks or has turned off. Turn on hardware acceleration, or try another browser.';
    return undefined;
  }
}

const viewports = createViewports();
if (viewports) start(viewports);
