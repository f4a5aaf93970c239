import { byId, mountTopBar } from '../shell/dom.ts';
import { acceptDrops } from '../shell/files.ts';
import { notifyError } from '../shell/notices.ts';
import { startTimer } from '../shell/timing/timer.ts';
import { isSaving, startAutosave } from './files/autosave.ts';
import { openFiles, openFirst } from './files/opener.ts';
import { showHandles } from './painting/handles.ts';
import { listenToPointer } from './painting/pointer-input.ts';
import { drawModel } from './scene/draw-model.ts';
import { ModelScene } from './scene/model-scene.ts';
import { SIDES, views } from './scene/viewport.ts';
import { app, settings } from './state/app.ts';
import { follow, onCleanup, scoped } from './state/scope.ts';
import { forEachSession, openSession } from './state/session.ts';
import { followHover, mountFigures } from './ui/figures.ts';
import { mountConvergence, mountHistograms } from './ui/plots.ts';
import { mountShortcuts } from './ui/shortcuts.ts';
import { mountSidebar } from './ui/sidebar.ts';
import { mountTaskBar } from './ui/task-bar.ts';
import { mountToolbar, mountViewBars } from './ui/toolbar.ts';
import { mountTransport } from './ui/transport.ts';
import { mountViewNotes } from './ui/view-notes.ts';
import { bind } from './ui/widgets.ts';

const IDLE_MILLISECONDS = 5000;

const isWorking = (): boolean => openSession.value?.busy.value ?? true;

/** Times the GPU against the CPU while the user does nothing, once on each machine, so that Automatic can choose. */
function calibrateWhenIdle(): void {
  const stop = scoped(() =>
    follow(() => {
      if (settings.backend.value !== 'auto' || isWorking()) return;
      let timer: ReturnType<typeof startTimer> | undefined;
      const waiting = setTimeout(() => {
        timer = startTimer();
        timer.call('calibrate', undefined).then(stop, () => {});
      }, IDLE_MILLISECONDS);
      onCleanup(() => clearTimeout(waiting));
      onCleanup(() => timer?.end());
    }),
  );
}

function start(): void {
  try {
    for (const side of SIDES) views[side]();
  } catch {
    mountTopBar('Surfaces');
    byId('waiting').textContent =
      'The viewer draws with WebGL 2, which this browser lacks or has turned off. Turn on hardware acceleration, or try another browser.';
    return;
  }
  startAutosave();
  forEachSession((session) => {
    const scene = new ModelScene(session);
    for (const begin of [drawModel, listenToPointer, followHover, showHandles]) begin(scene);
  });
  mountShortcuts();
  mountToolbar();
  mountViewBars();
  mountSidebar();
  mountViewNotes();
  mountTransport();
  mountFigures();
  mountConvergence();
  mountHistograms();
  mountTaskBar();
  if (navigator.gpu) calibrateWhenIdle();
  acceptDrops('Drop a mesh, a project, a weights file or an image', openFiles);
  bind(byId('workspace'), () => ({
    ariaBusy: String(app.opening.value !== undefined || isSaving.value || isWorking()),
  }));
  openFirst().catch(notifyError);
}

start();
