// Which back end `auto` takes, and the timing that decides it, kept where a page and its workers can all read it.

import type { FoundAdapter } from './adapter.ts';

const CACHE = 'equimap';
/** A key only: nothing is fetched. */
const KEY = '/equimap-gpu-timings';
/** The GPU must have taken less than this share of the CPU's time, since timings are noisy. */
const CLEAR_WIN = 0.9;

/** Whole default runs, each with a new device, so that start-up is included. */
export interface TimedSize {
  triangles: number;
  cpuSeconds: number;
  /** Null if the GPU did not finish. */
  gpuSeconds: number | null;
}

/** From the smallest mesh up. */
export type AdapterTiming = TimedSize[];

export type AdapterSummary = Pick<FoundAdapter, 'name' | 'identity' | 'isSoftware'>;

/** A browser's next version may be faster or slower at either. */
const browser = (): string => globalThis.navigator?.userAgent;

/** The last timing on this site, if it was of this adapter in this browser. */
export async function recallTiming({ identity }: AdapterSummary): Promise<AdapterTiming | undefined> {
  try {
    const stored = await (await caches.match(KEY, { cacheName: CACHE }))?.json();
    const fits = stored?.browser === browser() && stored.adapter === identity;
    return fits && Array.isArray(stored.races) ? stored.races : undefined;
  } catch {
    return undefined;
  }
}

/** Where nothing can be stored, `auto` goes on choosing without a timing. */
export async function rememberTiming({ identity }: AdapterSummary, timing: AdapterTiming): Promise<void> {
  try {
    const stored = { adapter: identity, races: timing, browser: browser() };
    await (await caches.open(CACHE)).put(KEY, Response.json(stored));
  } catch {}
}

/**
 * The number of triangles from which `auto` takes this adapter, or Infinity: the size from which it won every timed
 * run. Without a timing, hardware is always taken and software never.
 */
export function leastTrianglesForGpu({ isSoftware }: AdapterSummary, timing?: AdapterTiming): number {
  if (!timing) return isSoftware ? Infinity : 0;
  const lastLost = timing.findLastIndex(
    ({ cpuSeconds, gpuSeconds }) => !((gpuSeconds ?? Infinity) < CLEAR_WIN * cpuSeconds),
  );
  return timing[lastLost + 1]?.triangles ?? Infinity;
}
