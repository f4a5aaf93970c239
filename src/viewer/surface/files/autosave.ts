import { signal } from '@preact/signals-core';
import { notify } from '../../shell/notices.ts';
import type { Painting } from '../painting/history.ts';
import type { App } from '../state/app.ts';
import { settingValues } from '../state/settings.ts';
import type { MeshOrigin } from './mesh-origin.ts';
import type { Storage, StoredPainting, StoredWork } from './storage.ts';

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

const isSame = (a: Painting, b?: Painting): boolean =>
  b !== undefined &&
  JSON.stringify(a.marks) === JSON.stringify(b.marks) &&
  (a.weights === b.weights || a.weights.every((weight, face) => weight === b.weights[face]));

/** Stores the work whenever it changes. */
export class Autosave {
  /** Whether a change has yet to be written. */
  readonly pending = signal(false);
  private readonly lines = new WeakMap<MeshOrigin, Line>();
  private readonly queue = new Map<MeshOrigin, [StoredWork, Omit<StoredPainting, 'stamp'>]>();
  private failing = false;

  constructor(
    private readonly app: App,
    private readonly storage: Storage,
  ) {
    app.watch(({ source, history, flattening }) => {
      const [settings, picture, run] = [settingValues(app.settings), app.picture.value, flattening.run.value];
      const painting = history.painting.value;
      const map =
        run?.request.weights === painting.weights && run.request.recipe.kind !== 'slow'
          ? run.outcome.value
          : undefined;
      this.queue.set(source, [
        { source, settings, image: picture?.file, imageId: picture?.id },
        { ...painting, outerVertex: settings.outerVertex, map, key: run?.key },
      ]);
      if (!this.pending.peek()) this.write();
    });
    addEventListener('beforeunload', (event) => {
      if (this.wouldLosePainting()) event.preventDefault();
    });
  }

  /** A mesh's stored paintings, in the order of a history: the one to go on from is last. */
  async recall(source: MeshOrigin, faceCount: number): Promise<StoredPainting[]> {
    const own = ownStamp();
    const paintings = (await this.storage.paintings(source.id, faceCount))
      .reverse()
      .sort((a, b) => Number(a.stamp === own) - Number(b.stamp === own));
    this.lines.set(source, { stored: paintings.at(-1), known: new Set(paintings.map(({ stamp }) => stamp)) });
    return paintings;
  }

  /** Whether there is a painting that is neither in the browser's storage nor in a saved project. */
  wouldLosePainting(): boolean {
    const session = this.app.session.peek();
    if (!session) return false;
    const kept = [session.unpainted, session.savedPainting, this.lines.get(session.source)?.stored];
    return !kept.some((painting) => isSame(session.history.painting.peek(), painting));
  }

  private async write(): Promise<void> {
    this.pending.value = true;
    for (const [source, [work, painting]] of this.queue) {
      this.queue.delete(source);
      try {
        await this.save(this.lines.get(source) as Line, work, painting);
        this.failing = false;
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
    const isOld = stored !== undefined && isSame(given, stored) && given.outerVertex === stored.outerVertex;
    const isNews = !isOld || (given.map !== undefined && given.map !== stored.map);
    const painting = { ...given, stamp: isOld ? stored.stamp : `${Date.now()}-${Math.random()}` };
    const rivals = await this.storage.save(work, isNews ? painting : undefined, stored?.stamp);
    if (isNews) line.stored = painting;
    ownStamp(painting.stamp);
    if (rivals.some((stamp) => !known.has(stamp)) && !line.wasTold) {
      notify(
        `${work.source.name} was also painted in another tab. Both paintings are kept: after a reload, Undo brings back the other.`,
        'warning',
      );
      line.wasTold = true;
    }
  }
}
