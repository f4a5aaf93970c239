import { createStore, delMany, get, setMany, type UseStore } from 'idb-keyval';
import { firstBadSetting, type SettingValues } from '../state/settings.ts';
import type { MeshOrigin } from './mesh-origin.ts';

/** The mesh that was open last, and how it was shown. */
export interface StoredWork {
  source: MeshOrigin;
  settings: Partial<SettingValues>;
  image?: File;
}

/** Kept for each mesh on its own, so that opening another loses nothing. */
export interface StoredPainting {
  weights: Float64Array;
  outerVertex: number | null;
}

const MOST_PAINTINGS = 20;

const paintingKey = (id: string): string => `painting:${id}`;

/** The work that this browser remembers. What cannot be read back counts as not there. */
export class Storage {
  private opened?: UseStore;

  async work(): Promise<StoredWork | undefined> {
    const [source, settings = {}, image] = await Promise.all([
      this.read<MeshOrigin>('source'),
      this.read<SettingValues>('settings'),
      this.read<File>('image'),
    ]);
    return source && { source, settings: firstBadSetting(settings) ? {} : settings, image };
  }

  async painting(id: string, faceCount: number): Promise<StoredPainting | undefined> {
    const painting = await this.read<StoredPainting>(paintingKey(id));
    return painting?.weights?.length === faceCount ? painting : undefined;
  }

  /** Stores all of it or, if there is no room, none of it. Large parts are written only when they are new. */
  async save({ source, settings, image }: StoredWork, painting: StoredPainting | undefined): Promise<void> {
    const imageId = image ? `${image.name}-${image.size}` : '';
    const stored = await this.read<{ source: string; image: string; paintings: string[] }>('index');
    const paintings = [...new Set([source.id, ...(stored?.paintings ?? [])])];
    const entries: [string, unknown][] = [
      [
        'index',
        { source: source.id + source.name, image: imageId, paintings: paintings.slice(0, MOST_PAINTINGS) },
      ],
      ['settings', settings],
    ];
    if (painting) entries.push([paintingKey(source.id), painting]);
    if (stored?.source !== source.id + source.name) entries.push(['source', source]);
    if (stored?.image !== imageId) entries.push(['image', image]);
    await setMany(entries, this.store());
    await delMany(paintings.slice(MOST_PAINTINGS).map(paintingKey), this.store());
  }

  private store(): UseStore {
    this.opened ??= createStore('equimap', 'work');
    return this.opened;
  }

  private async read<Value>(key: string): Promise<Value | undefined> {
    try {
      return await get<Value>(key, this.store());
    } catch {
      return undefined;
    }
  }
}
