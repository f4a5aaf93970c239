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
