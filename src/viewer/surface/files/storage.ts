import { deflateSync, inflateSync, strFromU8, strToU8 } from 'fflate';
import { createStore, get, promisifyRequest } from 'idb-keyval';
import { once } from '../../../support/once.ts';
import type { Painting } from '../painting/history.ts';
import { isMarks, NO_MARKS } from '../painting/marks.ts';
import type { MappedPainting } from '../state/session.ts';
import { firstBadSetting, type SettingValues, withTask } from '../state/settings.ts';
import type { MeshOrigin } from './mesh-origin.ts';

// The layout is described in docs/project-format.md.

/** The mesh that was open last, and how it was shown. */
export interface StoredWork {
  source: MeshOrigin;
  settings: Partial<SettingValues>;
  image?: File;
  imageId?: string;
}

/** Kept for each mesh on its own, so that opening another loses nothing. */
export interface StoredPainting extends MappedPainting {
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
async function read<Value>(key: string): Promise<Value | undefined> {
  try {
    return await get<Value>(key, database());
  } catch {
    return undefined;
  }
}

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
export async function storedPaintings(id: string, faceCount: number): Promise<StoredPainting[]> {
  const versions = versionsOf(await read<Entry>(paintingKey(id)));
  return versions.filter(({ weights }) => weights?.length === faceCount);
}

/**
 * Stores all of it or, if there is no room, none of it. Large parts are written only when they are new. The painting
 * takes the place of the one with the stamp that it `replaces`, and of no other. Gives the stamps of those others.
 */
export function storeWork(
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
export function storeInHaste(id: string, painting?: Painting): boolean {
  try {
    if (painting) {
      const weights = btoa(
        strFromU8(deflateSync(new Uint8Array(painting.weights.slice().buffer), { level: 1 }), true),
      );
      localStorage.setItem(hastyKey(id), JSON.stringify({ weights, marks: painting.marks }));
    } else localStorage.removeItem(hastyKey(id));
    return true;
  } catch {
    return false;
  }
}

export function storedInHaste(id: string, faceCount: number): Painting | undefined {
  try {
    const { weights, marks } = JSON.parse(localStorage.getItem(hastyKey(id)) ?? '');
    const values = new Float64Array(inflateSync(strToU8(atob(weights), true)).slice().buffer);
    return values.length === faceCount && isMarks(marks) ? { weights: values, marks } : undefined;
  } catch {
    return undefined;
  }
}
