// What the page keeps in the browser. Files are in IndexedDB. Settings and typed values are in localStorage, which is
// written at once, even as the page closes. Each pair of files and each column has its own entry, so that tabs and
// pairs of files do not overwrite one another.

import { createStore, delMany, entries, set } from 'idb-keyval';
import { attempt } from '../../../messages.ts';
import { once } from '../../../support/once.ts';
import { notify } from '../../shell/notices.ts';
import { type Edits, type Job, type Settings, signatureOf, stemOf, workName } from './messages.ts';

type Files = Omit<Job, 'settings'>;
/** The values typed for one column, in order, and how many of them have not been undone. */
interface History {
  steps: Edits;
  done: number;
}

const MOST_RECENT = 8;
const [SETTINGS, TYPED, OPEN] = ['settings', 'typed', 'open'].map((kind) => `equimap-cartograms ${kind} `);

const store = once(() => createStore('equimap-cartograms', 'work'));
/** What the browser would not take. It lasts as long as the page. */
const unsaved = new Map<string, unknown>();

const warn = (): void =>
  notify('This browser would not store the work, so a reload will lose it. Export what you need.', 'warning');

// Even a look at the browser's storage throws where it is blocked.
const read = <Value>(key: string): Value | undefined =>
  unsaved.get(key) ?? attempt(() => JSON.parse(localStorage.getItem(key) ?? ''));

function write(key: string, value: unknown): void {
  try {
    localStorage.setItem(key, JSON.stringify(value));
    unsaved.delete(key);
  } catch {
    unsaved.set(key, value);
    warn();
  }
}

export const historyOf = (scope: string): History => read(TYPED + scope) ?? { steps: [], done: 0 };

export function addEdit(scope: string, region: string, value: number | null): void {
  const { steps, done } = historyOf(scope);
  write(TYPED + scope, { steps: [...steps.slice(0, done), [region, value]], done: done + 1 });
}

/** Undoes an edit with -1, and redoes one with 1. */
export function stepHistory(scope: string, by: number): void {
  const { steps, done } = historyOf(scope);
  write(TYPED + scope, { steps, done: Math.min(steps.length, Math.max(0, done + by)) });
}

/** The typed values that stand, for every scope. */
export function allEdits(): Record<string, Edits> {
  const keys = [...(attempt(() => Object.keys(localStorage)) ?? []), ...unsaved.keys()];
  return Object.fromEntries(
    keys
      .filter((key) => key.startsWith(TYPED))
      .map((key) => key.slice(TYPED.length))
      .map((scope) => [scope, historyOf(scope).steps.slice(0, historyOf(scope).done)]),
  );
}

/** Calls back with the scope when another tab has typed a value. */
export function watchEdits(onEdit: (scope: string) => void): void {
  addEventListener('storage', ({ key }) => key?.startsWith(TYPED) && onEdit(key.slice(TYPED.length)));
}

export const storedSettings = (files: Files): Settings | undefined => read(SETTINGS + workName(files));

/** Only what differs from `before` is written, so what another tab has set meanwhile stays. */
export function storeSettings(job: Job, before: Settings = {}): void {
  const changed = (Object.keys({ ...before, ...job.settings }) as (keyof Settings)[])
    .filter((name) => JSON.stringify(job.settings[name]) !== JSON.stringify(before[name]))
    .map((name) => [name, job.settings[name]]);
  write(SETTINGS + workName(job), { ...storedSettings(job), ...Object.fromEntries(changed) });
}

/** The pairs of files that were open lately, the last first. */
export async function recentJobs(): Promise<Job[]> {
  const all = await (async () => entries<string, Files & { opened: number }>(store()))().catch(() => []);
  return all
    .filter(([key, files]) => key.startsWith(OPEN) && files?.map instanceof File)
    .sort((a, b) => b[1].opened - a[1].opened)
    .map(([, { opened: _, ...files }]) => ({ ...files, settings: storedSettings(files) ?? {} }));
}

/** Without `replaces`, earlier files of the same names stay as they are. */
export async function storeFiles({ settings: _, ...files }: Job, replaces: boolean): Promise<boolean> {
  const name = workName(files);
  attempt(() => sessionStorage.setItem(OPEN, name));
  try {
    const others = replaces ? [] : await recentJobs();
    if (!others.some((job) => workName(job) === name))
      await set(OPEN + name, { ...files, opened: Date.now() }, store());
    const oldest = (await recentJobs()).slice(MOST_RECENT).map((job) => OPEN + workName(job));
    await delMany(oldest, store());
    return true;
  } catch {
    warn();
    return false;
  }
}

/**
 * An earlier release kept one job, as `files` and `work`. Its scopes named each file with its size and date, and its
 * edits were by the features' numbers.
 */
async function migrate(): Promise<void> {
  type Work = { settings?: Settings; edits?: Record<string, Record<number, number | null>> };
  const { files, work } = Object.fromEntries(await entries(store())) as { files?: Files; work?: Work };
  if (!(files?.map instanceof File) || !work) return;
  const open = [files.map, files.table].map(signatureOf);
  const scopes = Object.entries(work.edits ?? {}).map(([old, edits]) => {
    const [map, object, table, ...rest] = JSON.parse(old);
    // What was typed for an earlier copy of the open files did not apply, so it waits for Redo.
    const isEarlier =
      [map, table].every((name, k) => stemOf(name) === stemOf(open[k])) &&
      String([map, table]) !== String(open);
    const scope = JSON.stringify([stemOf(map), object, stemOf(table), ...rest]);
    return { scope, steps: Object.entries(edits), isEarlier };
  });
  scopes.sort((a, b) => Number(a.isEarlier) - Number(b.isEarlier));
  for (const { scope, steps, isEarlier } of scopes) {
    const history = historyOf(scope);
    const done = history.done + (isEarlier ? 0 : steps.length);
    write(TYPED + scope, { steps: [...history.steps, ...steps], done });
  }
  const job = { ...files, settings: work.settings ?? {} };
  storeSettings(job);
  if ((await storeFiles(job, true)) && unsaved.size === 0)
    await delMany(['files', 'work', 'signatures'], store());
}

/** The job that this tab had open, or else the last one of any tab. */
export async function storedJob(): Promise<Job | undefined> {
  await migrate().catch(() => {});
  const jobs = await recentJobs();
  return jobs.find((job) => workName(job) === attempt(() => sessionStorage.getItem(OPEN))) ?? jobs[0];
}
