// Helpers for lists of items, and for flat arrays of numbers.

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

/** 0, 1, 2 and so on. */
export function countingNumbers(count: number): Uint32Array {
  const numbers = new Uint32Array(count);
  for (let i = 0; i < count; i++) numbers[i] = i;
  return numbers;
}

/** The entries of `size` numbers that `sources` name, one after another. A source that is not there gives zeros. */
export function gather(values: ArrayLike<number>, size: number, sources: ArrayLike<number>): Float64Array {
  const gathered = new Float64Array(size * sources.length);
  for (let i = 0; i < sources.length; i++) {
    if (!(size * sources[i] < values.length)) continue;
    for (let k = 0; k < size; k++) gathered[size * i + k] = values[size * sources[i] + k];
  }
  return gathered;
}

/** The inverse of `gather`: writes the entries to their `places` in `out`. */
export function scatter(
  values: Float64Array,
  size: number,
  places: ArrayLike<number>,
  out: Float64Array,
): void {
  for (let i = 0; i < places.length; i++)
    for (let k = 0; k < size; k++) out[size * places[i] + k] = values[size * i + k];
}

export type NumberArray = Float64Array | Float32Array | Uint32Array | Int32Array | Uint8Array;

/** Typed arrays of one kind, one after another. There must be at least one. */
export function concatenated<Items extends NumberArray>(parts: Items[]): Items {
  const Kind = parts[0].constructor as new (length: number) => Items;
  const whole = new Kind(parts.reduce((length, part) => length + part.length, 0));
  for (let i = 0, at = 0; i < parts.length; at += parts[i++].length) whole.set(parts[i], at);
  return whole;
}

export function sum(given: ArrayLike<number>): number {
  // An engine compiles the loop far better for one kind of array.
  const values = given instanceof Float64Array ? given : Float64Array.from(given);
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** out = a + factor * b. `out` may be either of them. */
export function addScaled(out: Float64Array, a: Float64Array, factor: number, b: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] = a[i] + factor * b[i];
}

export function scale(values: Float64Array, factor: number): Float64Array {
  for (let i = 0; i < values.length; i++) values[i] *= factor;
  return values;
}

/** x, y pairs. */
export function interleaved(xs: Float64Array, ys: Float64Array): Float64Array {
  const pairs = new Float64Array(2 * xs.length);
  for (let i = 0; i < pairs.length; i++) pairs[i] = i & 1 ? ys[i >> 1] : xs[i >> 1];
  return pairs;
}

/** A typed array that is filled from the front, for contents whose size no header can be trusted to give. */
export class GrowingArray<Items extends Float64Array | Uint32Array> {
  items: Items;
  length = 0;

  constructor(private readonly Type: new (length: number) => Items) {
    this.items = new Type(64);
  }

  push(value: number): void {
    if (this.length === this.items.length) this.grow();
    this.items[this.length++] = value;
  }

  append(values: ArrayLike<number>): void {
    while (this.length + values.length > this.items.length) this.grow();
    this.items.set(values, this.length);
    this.length += values.length;
  }

  padTo(length: number, value: number): void {
    while (this.length < length) this.push(value);
  }

  toArray(): Items {
    return this.items.slice(0, this.length) as Items;
  }

  private grow(): void {
    const larger = new this.Type(2 * this.items.length);
    larger.set(this.items);
    this.items = larger;
  }
}

/** Scrambles 32 bits, so that numbers which are close get hashes which are not. */
export function mixBits(bits: number): number {
  const once = Math.imul(bits ^ (bits >>> 16), 0x21f0aaad);
  const twice = Math.imul(once ^ (once >>> 15), 0x735a2d97);
  return twice ^ (twice >>> 15);
}

/** For each item, the first item equal to it. Equal items must have equal `hashes`. */
export function firstEqual(hashes: Int32Array, equal: (a: number, b: number) => boolean): Uint32Array {
  const mask = 2 ** (33 - Math.clz32(hashes.length)) - 1;
  const table = new Int32Array(mask + 1).fill(-1);
  const first = new Uint32Array(hashes.length);
  for (let item = 0; item < hashes.length; item++) {
    let slot = hashes[item] & mask;
    while (table[slot] >= 0 && !(hashes[table[slot]] === hashes[item] && equal(table[slot], item)))
      slot = (slot + 1) & mask;
    if (table[slot] < 0) table[slot] = item;
    first[item] = table[slot];
  }
  return first;
}
