// Work that nobody asks for by name.

import { effect, untracked } from '@preact/signals-core';
import { notifyError } from '../../shell/notices.ts';
import { startTimer } from '../../shell/timing/timer.ts';
import { runJob } from '../workers/jobs.ts';
import type { App } from './app.ts';

const IDLE_MILLISECONDS = 5000;

/** Looks for each mesh's plane of symmetry once the brush is to be mirrored. */
export function findSymmetryWhenNeeded(app: App): void {
  app.forEachSession((session) =>
    effect(() => {
      if (!app.settings.mirror.value || session.symmetry.value) return;
      const find = async (): Promise<void> => {
        session.symmetry.value = await runJob('findSymmetry', session.model.shape);
      };
      untracked(() => session.prepare(find).catch(notifyError));
    }),
  );
}

/** Times the GPU against the CPU while the user does nothing, once on each machine, so that Automatic can choose. */
export function calibrateWhenIdle(app: App): void {
  if (!navigator.gpu) return;
  const stop = effect(() => {
    if (app.settings.backend.value !== 'auto' || (app.session.value?.busy.value ?? true)) return;
    let timer: ReturnType<typeof startTimer> | undefined;
    const waiting = setTimeout(() => {
      timer = startTimer();
      timer.call('calibrate', undefined).then(stop, () => {});
    }, IDLE_MILLISECONDS);
    return () => {
      clearTimeout(waiting);
      timer?.end();
    };
  });
}
