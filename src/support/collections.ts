/** Adds an item to the list of its key. */
export function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  if (!lists.get(key)?.push(item)) lists.set(key, [item]);
}

/** `Map.groupBy`, which Node 20 lacks. */
export function groupBy<Key, Item>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) append(groups, keyOf(item), item);
  return groups;
}

/** The first item with the highest score, if that is above `floor`. */
export function bestBy<Item>(
  items: Iterable<Item>,
  score: (item: Item) => number,
  floor = 0,
): Item | undefined {
  let [best, most]: [Item | undefined, number] = [undefined, floor];
  for (const item of items) {
    const value = score(item);
    if (value > most) [best, most] = [item, value];
  }
  return best;
}

/** The same whatever the scores. There must be at least one item. */
export const greatest = <Item>(items: Item[], sizeOf: (item: Item) => number): Item =>
  bestBy(items, sizeOf, -Infinity) ?? items[0];

/** The numbers of the items that pass a test. */
export const indicesOf = <Item>(items: ArrayLike<Item>, test: (item: Item, i: number) => unknown): number[] =>
  Array.from(items, (_, i) => i).filter((i) => test(items[i], i));
