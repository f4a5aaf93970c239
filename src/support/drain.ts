/** Lets the event loop turn, so that an abort can arrive, and throws its reason if one has. */
export async function pause(signal?: AbortSignal): Promise<void> {
  if (!signal) return;
  await new Promise((resolve) => setTimeout(resolve));
  signal.throwIfAborted();
}

/** Passes on a generator's result, and its items through `change`. Leaving early lets the generator clean up. */
export async function* mapItems<Item, Changed, Result>(
  generator: AsyncGenerator<Item, Result>,
  change: (item: Item) => Changed,
): AsyncGenerator<Changed, Result> {
  let result!: Result;
  async function* keepingResult(): AsyncGenerator<Item, void> {
    result = yield* generator;
  }
  for await (const item of keepingResult()) yield change(item);
  return result;
}

/** Runs a generator to its end and returns its result. */
export async function drain<Item, Result>(
  generator: AsyncGenerator<Item, Result>,
  onEach?: (item: Item) => void,
): Promise<Result> {
  const watched = mapItems(generator, (item) => onEach?.(item));
  for (;;) {
    const next = await watched.next();
    if (next.done) return next.value;
  }
}

export interface Watching {
  /** Called now and then with the rough share that is done. */
  onProgress?: (fraction: number) => void;
  /** Stops the work soon after it fires; that then rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** A pause takes a millisecond or more, so steps that are quicker than this share one. */
const PAUSE_MILLISECONDS = 20;

/** Runs steps that yield the share that is done, and lets the event loop turn between them. */
export async function watch<Result>(
  steps: Generator<unknown, Result>,
  { onProgress, signal }: Watching,
): Promise<Result> {
  signal?.throwIfAborted();
  let step: IteratorResult<unknown, Result> = { value: 0 };
  for (let paused = -Infinity; !step.done; step = steps.next()) {
    if (typeof step.value === 'number') onProgress?.(step.value);
    signal?.throwIfAborted();
    if (performance.now() - paused < PAUSE_MILLISECONDS) continue;
    await pause(signal);
    paused = performance.now();
  }
  return step.value;
}
