import { signal } from '@preact/signals-core';
import { notify } from '../../shell/notices.ts';
import { isSamePainting, type Painting } from '../painting/history.ts';
import { app, settingValues } from '../state/app.ts';
import { type MappedPainting, openSession, type Recalled, watch } from '../state/session.ts';
import type { Opened } from '../workers/open.ts';
import type { MeshOrigin } from './mesh-origin.ts';
import {
  type StoredPainting,
  type StoredWork,
  storedInHaste,
  storedPaintings,
  storeInHaste,
  storeWork,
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

/** Whether a change has yet to be written. */
export const isSaving = signal(false);
const lines = new WeakMap<MeshOrigin, Line>();
const queue = new Map<MeshOrigin, [StoredWork, Omit<StoredPainting, 'stamp'>]>();
let failing = false;
let writing: Promise<void> | undefined;

/** Stores the work whenever it changes. */
export function startAutosave(): void {
  watch(({ source, history, flattening }) => {
    const [settings, picture, run] = [settingValues(), app.picture.value, flattening.run.value];
    const painting = history.painting.value;
    const map = run?.request.weights === painting.weights ? run.outcome.value : undefined;
    const steps = Math.min(STORED_STEPS.most, Math.ceil(STORED_STEPS.bytes / painting.weights.byteLength));
    queue.set(source, [
      { source, settings, image: picture?.file, imageId: picture?.id },
      { ...painting, ...history.around(steps), outerVertex: settings.outerVertex, map, key: run?.key },
    ]);
    if (!isSaving.peek()) writing = write();
  });
  addEventListener('beforeunload', (event) => saveInHaste() || event.preventDefault());
  addEventListener('pagehide', () => saveInHaste());
}

/** All that is stored of a mesh, and then the painting of a project, as a history. */
export async function recall({ source, weights, project }: Opened): Promise<Recalled> {
  await writing;
  const own = ownStamp();
  const stored = (await storedPaintings(source.id, weights.length))
    .reverse()
    .sort((a, b) => Number(a.stamp === own) - Number(b.stamp === own));
  lines.set(source, { stored: stored.at(-1), known: new Set(stored.map(({ stamp }) => stamp)) });
  const newer = [storedInHaste(source.id, weights.length), project].filter((each) => each !== undefined);
  const outerVertex = stored.at(-1)?.outerVertex;
  return { ...mergedHistory(stored, newer), otherTabs: stored.length > 1, outerVertex };
}

/** Whether there is a painting that is neither in the browser's storage nor in a saved project. */
export function wouldLosePainting(): boolean {
  const session = openSession.peek();
  if (!session) return false;
  const kept = [session.unpainted, session.savedPainting, lines.get(session.source)?.stored];
  return !kept.some((painting) => isSamePainting(session.history.painting.peek(), painting));
}

/** For a page that is closing. False if a painting would be lost. */
function saveInHaste(): boolean {
  const session = openSession.peek();
  if (!session) return true;
  session.finishStrokes?.();
  const painting = session.history.painting.peek();
  if (isSamePainting(painting, lines.get(session.source)?.stored)) return true;
  return (storeInHaste(session.source.id, painting) && !failing) || !wouldLosePainting();
}

async function write(): Promise<void> {
  isSaving.value = true;
  for (const [source, [work, painting]] of queue) {
    queue.delete(source);
    try {
      await save(lines.get(source) as Line, work, painting);
      failing = false;
      if (!queue.has(source)) storeInHaste(source.id, undefined);
      // The address may name a file to open; a reload should now bring back this work instead.
      if (location.search) history.replaceState(null, '', location.pathname);
    } catch (error) {
      if (!failing) notify(explain(error), 'warning', true);
      failing = true;
    }
  }
  isSaving.value = false;
}

async function save(line: Line, work: StoredWork, given: Omit<StoredPainting, 'stamp'>): Promise<void> {
  const { stored, known } = line;
  const isOld =
    stored !== undefined && isSamePainting(given, stored) && given.outerVertex === stored.outerVertex;
  const isNews = !isOld || (given.map !== undefined && given.map !== stored.map);
  const painting = { ...given, stamp: isOld ? stored.stamp : `${Date.now()}-${Math.random()}` };
  const rivals = await storeWork(work, isNews ? painting : undefined, stored?.stamp);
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
