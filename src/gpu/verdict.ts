// What timing on this machine has shown, kept where a page and its workers can all read it.

const CACHE = 'equimap';
/** A key only: nothing is fetched. */
const KEY = '/equimap-gpu-timings';
/** The GPU must have taken less than this share of the CPU's time, since timings are noisy. */
const CLEAR_WIN = 0.9;

/** Whole default runs, each with a new device, so that start-up is included. */
export interface Race {
  triangles: number;
  cpuSeconds: number;
  /** Null if the GPU did not finish. */
  gpuSeconds: number | null;
}

export interface Verdict {
  adapter: string;
  /** From the smallest mesh up. */
  races: Race[];
}

/** A browser's next version may be faster or slower at either. */
const browser = (): string => globalThis.navigator?.userAgent;

export async function recallVerdict(): Promise<Verdict | undefined> {
  try {
    const stored = await (await caches.match(KEY, { cacheName: CACHE }))?.json();
    return stored?.browser === browser() && Array.isArray(stored.races) ? stored : undefined;
  } catch {
    return undefined;
  }
}

/** Where nothing can be stored, `auto` stays on the CPU. */
export async function rememberVerdict(verdict: Verdict): Promise<void> {
  try {
    await (await caches.open(CACHE)).put(KEY, Response.json({ ...verdict, browser: browser() }));
  } catch {}
}

/** The size from which the GPU won every race, or Infinity. */
export function leastWorthyOfGpu({ races }: Verdict): number {
  const lastLost = races.findLastIndex(
    ({ cpuSeconds, gpuSeconds }) => !((gpuSeconds ?? Infinity) < CLEAR_WIN * cpuSeconds),
  );
  return races[lastLost + 1]?.triangles ?? Infinity;
}
