import { signal } from '@preact/signals-core';
import { notify } from '../../shell/notices.ts';
import type { App } from '../state/app.ts';
import { settingValues } from '../state/settings.ts';
import type { Storage, StoredPainting, StoredWork } from './storage.ts';

function explain(error: unknown): string {
  const cause = (error as Error | null)?.name === 'QuotaExceededError' ? 'is full' : 'cannot be written';
  return `This browser's storage ${cause}, so your work will not survive a reload. It is still here: press Save to keep it as a file.`;
}

/** Stores the work whenever it changes. */
export class Autosave {
  /** Whether a change has yet to be written. */
  readonly pending = signal(false);
  private readonly app: App;
  private readonly storage: Storage;
  private next?: [StoredWork, StoredPainting];
  private stored?: StoredPainting;
  private failing = false;

  constructor(app: App, storage: Storage) {
    this.app = app;
    this.storage = storage;
    app.watch(({ source, history }) => {
      const settings = settingValues(app.settings);
      const painting = { weights: history.weights.value, outerVertex: settings.outerVertex };
      this.next = [{ source, settings, image: app.picture.value?.file }, painting];
      if (!this.pending.peek()) this.write();
    });
    addEventListener('beforeunload', (event) => {
      if (this.wouldLosePainting()) event.preventDefault();
    });
  }

  /** Whether there is a painting that is neither in the browser's storage nor in a saved project. */
  wouldLosePainting(): boolean {
    const session = this.app.session.peek();
    if (!session) return false;
    const kept = [session.givenWeights, session.savedWeights, this.stored?.weights];
    return !kept.includes(session.history.weights.peek());
  }

  private async write(): Promise<void> {
    this.pending.value = true;
    while (this.next) {
      const [work, painting] = this.next;
      this.next = undefined;
      const isStored =
        painting.weights === this.stored?.weights && painting.outerVertex === this.stored.outerVertex;
      try {
        await this.storage.save(work, isStored ? undefined : painting);
        this.stored = painting;
        this.failing = false;
        // The address may name a file to open; a reload should now bring back this work instead.
        if (location.search) history.replaceState(null, '', location.pathname);
      } catch (error) {
        if (!this.failing) notify(explain(error), 'warning');
        this.failing = true;
      }
    }
    this.pending.value = false;
  }
}
