// Keeps the work in the browser. The layout of what is stored is described in docs/project-format.md.

import { signal } from '@preact/signals-core';
import { deflateSync, inflateSync, strFromU8, strToU8 } from 'fflate';
import { createStore, get, promisifyRequest } from 'idb-keyval';
import { attempt } from '../../../messages.ts';
import { once } from '../../../support/once.ts';
import { notify } from '../../shell/notices.ts';
import { isSamePainting, type Painting } from '../painting/history.ts';
import { isMarks, NO_MARKS } from '../painting/marks.ts';
import { app, settingValues } from '../state/app.ts';
import { type MappedPainting, openSession, type Recalled, watch } from '../state/session.ts';
import { firstBadSetting, type SettingValues, withTask } from '../state/settings.ts';
import type { Opened } from '../workers/open.ts';
import type { MeshOrigin } from './mesh-origin.ts';

/** The mesh that was open last, and how it was shown. */
export interface StoredWork {
  source: MeshOrigin;
  settings: Partial<SettingValues>;
  image?: File;
  imageId?: string;
}

/** Kept for each mesh on its own, so that opening another loses nothing. */
interface StoredPainting extends MappedPainting {
  outerVertex: number | null;
  /** New for each change of the painting or of that vertex. */
  stamp: string;
  /** What Undo and Redo lead to. */
  earlier?: Painting[];
  later?: Painting[];
}

/** The latest, and those that other tabs made from an earlier one. The first release stored only weights and an outer vertex. */
type Entry = Pick<StoredPainting, 'weights' | 'outerVertex'> &
  Partial<StoredPainting> & { rivals?: StoredPainting[] };

/** The ids of what is stored. */
type Index = { source: string; image: string; paintings: string[] };

const MOST_PAINTINGS = 20;
const MOST_RIVALS = 4;

const paintingKey = (id: string): string => `painting:${id}`;

function versionsOf(entry: Entry | undefined): StoredPainting[] {
  if (!entry) return [];
  const { rivals = [], marks, stamp = 'first', ...latest } = entry;
  return [{ ...latest, stamp, marks: isMarks(marks) ? marks : NO_MARKS }, ...rivals];
}

const database = once(() => createStore('equimap', 'work'));

/** What cannot be read back counts as not there. */
const read = async <Value>(key: string): Promise<Value | undefined> =>
  attempt(() => get<Value>(key, database()).catch(() => undefined));

export async function storedWork(): Promise<StoredWork | undefined> {
  const [source, stored = {}, image] = await Promise.all([
    read<MeshOrigin>('source'),
    read<Record<string, unknown>>('settings'),
    read<File>('image'),
  ]);
  const settings = 'task' in stored ? stored : withTask(stored);
  return source && { source, settings: firstBadSetting(settings) ? {} : settings, image };
}

/** The latest first. */
async function storedPaintings(id: string, faceCount: number): Promise<StoredPainting[]> {
  const versions = versionsOf(await read<Entry>(paintingKey(id)));
  return versions.filter(({ weights }) => weights?.length === faceCount);
}

/**
 * Stores all of it or, if there is no room, none of it. Large parts are written only when they are new. The painting
 * takes the place of the one with the stamp that it `replaces`, and of no other. Gives the stamps of those others.
 */
function storeWork(
  { source, settings, image, imageId = '' }: StoredWork,
  painting: StoredPainting | undefined,
  replaces?: string,
): Promise<string[]> {
  return database()('readwrite', async (store) => {
    const done = promisifyRequest(store.transaction);
    const [stored, entry] = await Promise.all([
      promisifyRequest<Index | undefined>(store.get('index')),
      painting && promisifyRequest<Entry | undefined>(store.get(paintingKey(source.id))),
    ]);
    const versions = versionsOf(entry);
    const rivals = versions.filter(({ stamp }) => stamp !== replaces).slice(0, MOST_RIVALS);
    const paintings = [...new Set([source.id, ...(stored?.paintings ?? [])])];
    const sourceId = source.id + source.name + (source.lookId ?? '');
    // A painting that another tab has since gone on from is in that tab's history, and needs no place of its own.
    const isOutdated =
      painting?.stamp === replaces && versions.length > 0 && rivals.length === versions.length;
    try {
      store.put({ source: sourceId, image: imageId, paintings: paintings.slice(0, MOST_PAINTINGS) }, 'index');
      store.put(settings, 'settings');
      if (painting && !isOutdated) store.put({ ...painting, rivals }, paintingKey(source.id));
      if (stored?.source !== sourceId) store.put(source, 'source');
      if (stored?.image !== imageId) store.put(image, 'image');
      for (const id of paintings.slice(MOST_PAINTINGS)) store.delete(paintingKey(id));
    } catch (error) {
      done.catch(() => {});
      store.transaction.abort();
      throw error;
    }
    await done;
    return isOutdated ? [] : rivals.map(({ stamp }) => stamp);
  });
}

const hastyKey = (id: string): string => `equimap-unsaved:${id}`;

/** A page that is closing cannot wait for the database, so its last painting goes to localStorage. False if it cannot. */
const storeInHaste = (id: string, { weights: values, marks }: Painting): boolean =>
  attempt(() => {
    const weights = btoa(strFromU8(deflateSync(new Uint8Array(values.slice().buffer), { level: 1 }), true));
    localStorage.setItem(hastyKey(id), JSON.stringify({ weights, marks }));
    return true;
  }) ?? false;

const storedInHaste = (id: string, faceCount: number): Painting | undefined =>
  attempt(() => {
    const { weights, marks } = JSON.parse(localStorage.getItem(hastyKey(id)) ?? '');
    const values = new Float64Array(inflateSync(strToU8(atob(weights), true)).slice().buffer);
    return values.length === faceCount && isMarks(marks) ? { weights: values, marks } : undefined;
  });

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

/** Under this, a tab remembers its own last painting over a reload, where the browser lets it. */
const STAMP_KEY = 'equimap-stamp';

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
  const own = attempt(() => sessionStorage.getItem(STAMP_KEY));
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
      if (!queue.has(source)) attempt(() => localStorage.removeItem(hastyKey(source.id)));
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
  attempt(() => sessionStorage.setItem(STAMP_KEY, painting.stamp));
  if (rivals.some((stamp) => !known.has(stamp)) && !line.wasTold) {
    notify(
      `${work.source.name} was also painted in another tab. Both paintings are kept: after a reload, Undo brings back the other.`,
      'warning',
      true,
    );
    line.wasTold = true;
  }
}
