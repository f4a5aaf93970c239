import { signal } from '@preact/signals-core';
import { notify } from '../../shell/notices.ts';
import { isSamePainting, type Painting } from '../painting/history.ts';
import type { App } from '../state/app.ts';
import type { MappedPainting, Recalled } from '../state/session.ts';
import { settingValues } from '../state/settings.ts';
import type { MeshOrigin } from './mesh-origin.ts';
import {
  type Storage,
  type StoredPainting,
  type StoredWork,
  storedInHaste,
  storeInHaste,
} from './storage.ts';

/** How much of the undo history is stored, in each direction. */
const STORED_STEPS = { most: 30, bytes: 6 * 2 ** 20 };

function explain(error: unknown): string {
  const cause = (error as Error | null)?.name === 'QuotaExceededError' ? 'is full' : 'cannot be written';
  return `This browser's storage ${cause}, so your work will not survive a reload. It is still here: press Save to keep it as a file.`;
}

/** What this tab knows of the stored paintings of one mesh. */
interface Line {
  /** The one that it last read or wrote. */
  stored?: StoredPainting;
  /** The stamps of those that are in its history. */
  known: Set<string>;
  wasTold?: boolean;
}

const STAMP_KEY = 'equimap-stamp';

/** A tab remembers its own last painting over a reload, where the browser lets it. */
function ownStamp(stamp?: string): string | null {
  try {
    if (stamp) sessionStorage.setItem(STAMP_KEY, stamp);
    return sessionStorage.getItem(STAMP_KEY);
  } catch {
    return null;
  }
}

/**
 * A history that has every painting that was stored for a mesh. The last of `stored` is the one to go on from, and those
 * of other tabs come just before it. `newer` ones follow it, and take nothing's place.
 */
function mergedHistory(stored: StoredPainting[], newer: MappedPainting[]): Omit<Recalled, 'otherTabs'> {
  const own = stored.at(-1);
  const { earlier = [], later: undone = [] } = own ?? {};
  const isNew = (other: Painting): boolean =>
    ![...earlier, ...undone].some((each) => isSamePainting(other, each));
  const paintings: MappedPainting[] = own ? [...earlier, ...stored.slice(0, -1).filter(isNew), own] : [];
  const later = [...undone];
  for (const painting of newer) {
    const last = paintings.at(-1);
    if (last && isSamePainting(painting, last)) {
      if (painting.map) paintings.splice(-1, 1, { ...painting, weights: last.weights });
    } else paintings.push(...(last && later.length > 0 ? [...later.splice(0), last] : []), painting);
  }
  return { paintings: [...paintings, ...later], at: paintings.length - 1 };
}

/** Stores the work whenever it changes. */
export class Autosave {
  /** Whether a change has yet to be written. */
  readonly pending = signal(false);
  private readonly lines = new WeakMap<MeshOrigin, Line>();
  private readonly queue = new Map<MeshOrigin, [StoredWork, Omit<StoredPainting, 'stamp'>]>();
  private failing = false;
  private writing?: Promise<void>;

  constructor(
    private readonly app: App,
    private readonly storage: Storage,
  ) {
    app.watch(({ source, history, flattening }) => {
      const [settings, picture, run] = [settingValues(app.settings), app.picture.value, flattening.run.value];
      const painting = history.painting.value;
      const map = run?.request.weights === painting.weights ? run.outcome.value : undefined;
      const steps = Math.min(STORED_STEPS.most, Math.ceil(STORED_STEPS.bytes / painting.weights.byteLength));
      this.queue.set(source, [
        { source, settings, image: picture?.file, imageId: picture?.id },
        { ...painting, ...history.around(steps), outerVertex: settings.outerVertex, map, key: run?.key },
      ]);
      if (!this.pending.peek()) this.writing = this.write();
    });
    addEventListener('beforeunload', (event) => this.saveInHaste() || event.preventDefault());
    addEventListener('pagehide', () => this.saveInHaste());
  }

  /** All that is stored of a mesh, and then the painting of a project, as a history. */
  async recall(source: MeshOrigin, faceCount: number, project?: MappedPainting): Promise<Recalled> {
    await this.writing;
    const own = ownStamp();
    const stored = (await this.storage.paintings(source.id, faceCount))
      .reverse()
      .sort((a, b) => Number(a.stamp === own) - Number(b.stamp === own));
    this.lines.set(source, { stored: stored.at(-1), known: new Set(stored.map(({ stamp }) => stamp)) });
    const newer = [storedInHaste(source.id, faceCount), project].filter((each) => each !== undefined);
    return {
      ...mergedHistory(stored, newer),
      otherTabs: stored.length > 1,
      outerVertex: stored.at(-1)?.outerVertex,
    };
  }

  /** Whether there is a painting that is neither in the browser's storage nor in a saved project. */
  wouldLosePainting(): boolean {
    const session = this.app.session.peek();
    if (!session) return false;
    const kept = [session.unpainted, session.savedPainting, this.lines.get(session.source)?.stored];
    return !kept.some((painting) => isSamePainting(session.history.painting.peek(), painting));
  }

  /** For a page that is closing. False if a painting would be lost. */
  private saveInHaste(): boolean {
    const session = this.app.session.peek();
    if (!session) return true;
    session.finishStrokes?.();
    const painting = session.history.painting.peek();
    if (isSamePainting(painting, this.lines.get(session.source)?.stored)) return true;
    return (storeInHaste(session.source.id, painting) && !this.failing) || !this.wouldLosePainting();
  }

  private async write(): Promise<void> {
    this.pending.value = true;
    for (const [source, [work, painting]] of this.queue) {
      this.queue.delete(source);
      try {
        await this.save(this.lines.get(source) as Line, work, painting);
        this.failing = false;
        if (!this.queue.has(source)) storeInHaste(source.id, undefined);
        // The address may name a file to open; a reload should now bring back this work instead.
        if (location.search) history.replaceState(null, '', location.pathname);
      } catch (error) {
        if (!this.failing) notify(explain(error), 'warning', true);
        this.failing = true;
      }
    }
    this.pending.value = false;
  }

  private async save(line: Line, work: StoredWork, given: Omit<StoredPainting, 'stamp'>): Promise<void> {
    const { stored, known } = line;
    const isOld =
      stored !== undefined && isSamePainting(given, stored) && given.outerVertex === stored.outerVertex;
    const isNews = !isOld || (given.map !== undefined && given.map !== stored.map);
    const painting = { ...given, stamp: isOld ? stored.stamp : `${Date.now()}-${Math.random()}` };
    const rivals = await this.storage.save(work, isNews ? painting : undefined, stored?.stamp);
    if (isNews) line.stored = painting;
    ownStamp(painting.stamp);
    if (rivals.some((stamp) => !known.has(stamp)) && !line.wasTold) {
      notify(
        `${work.source.name} was also painted in another tab. Both paintings are kept: after a reload, Undo brings back the other.`,
        'warning',
        true,
      );
      line.wasTold = true;
    }
  }
}
