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

/** The first of the items whose size is the greatest. There must be at least one. */
export function greatest<Item>(items: Item[], sizeOf: (item: Item) => number): Item {
  const sizes = items.map(sizeOf);
  return items[sizes.reduce((best, size, i) => (size > sizes[best] ? i : best), 0)];
}

/** The numbers of the items that pass a test. */
export const indicesOf = <Item>(items: ArrayLike<Item>, test: (item: Item, i: number) => unknown): number[] =>
  Array.from(items, (_, i) => i).filter((i) => test(items[i], i));
