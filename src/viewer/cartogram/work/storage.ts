import { createStore, get, setMany } from 'idb-keyval';
import { once } from '../../../support/once.ts';
import { type Job, signatureOf } from './messages.ts';

type Files = Pick<Job, 'map' | 'table' | 'overlays'>;

const store = once(() => createStore('equimap-cartograms', 'work'));
const signaturesOf = ({ map, table, overlays }: Files): string =>
  [map, table, ...overlays].map(signatureOf).join('\n');

/** The job that was open last. What cannot be read back counts as not there. */
export async function storedJob(): Promise<Job | undefined> {
  try {
    const [files, work] = await Promise.all([
      get<Files>('files', store()),
      get<Omit<Job, keyof Files>>('work', store()),
    ]);
    return files?.map instanceof File && work?.settings && work.edits ? { ...files, ...work } : undefined;
  } catch {
    return undefined;
  }
}

/** Stores all of it or none. The files are written only when they are new, which another tab may have made them. */
export async function storeJob({ settings, edits, ...files }: Job): Promise<void> {
  const signatures = signaturesOf(files);
  const entries: [string, unknown][] = [['work', { settings, edits }]];
  if ((await get('signatures', store())) !== signatures)
    entries.push(['files', files], ['signatures', signatures]);
  await setMany(entries, store());
}
