// AssemblyScript. New arrays hold zeros, and last until the next kernel begins. A kernel's signature is written with these
// types, from which ../../build/wrappers.ts makes its wrapper.

/** TypeScript may pass an Int32Array or a Uint32Array for either. It gets back the first for these, */
export type Integers = StaticArray<i32>;
/** and the second for these. */
export type Indices = StaticArray<i32>;
export type Reals = StaticArray<f64>;
export type Singles = StaticArray<f32>;
export type Bytes = StaticArray<u8>;
/** An argument that the kernel finds full of zeros, and that is copied back. A plain one is only copied in. */
export type Out<Items> = Items;
/** An argument that is copied both ways. */
export type InOut<Items> = Items;

/** Throws, in TypeScript. */
declare function outOfMemory(): void;

/** What is kept free for small objects. */
const SPARE_BYTES = 1 << 16;
const MOST_ARRAY_BYTES = (1 << 30) - 64;

/** Grows the memory ahead of the allocator, whose own way to give up is a trap like any other. */
function makeRoom(bytes: i64): void {
  const lacking = i32((i64(heap.alloc(0)) + bytes + SPARE_BYTES) >> 16) + 1 - memory.size();
  if (lacking > 0 && memory.grow(max(lacking, memory.size())) < 0 && memory.grow(lacking) < 0) outOfMemory();
}

export function arrayOf<T>(length: i32): StaticArray<T> {
  const bytes = i64(length) * sizeof<T>();
  if (bytes > MOST_ARRAY_BYTES) outOfMemory();
  makeRoom(bytes);
  return new StaticArray<T>(length);
}

export function integers(length: i32): Integers {
  return arrayOf<i32>(length);
}

export function reals(length: i32): Reals {
  return arrayOf<f64>(length);
}

export function bytes(length: i32): Bytes {
  return arrayOf<u8>(length);
}

/** The address of so many bytes, as they happen to be. Unlike an array, they may be more than a gigabyte. */
export function uncleared(count: usize): usize {
  makeRoom(count);
  const most: usize = 1 << 29;
  const first = heap.alloc(min(count, most));
  for (let left = count; left > most; left -= most) heap.alloc(min(left - most, most));
  return first;
}

export function addressOf<T>(items: StaticArray<T>): usize {
  return changetype<usize>(items);
}

/** Shortens an array in place. */
export function cutTo<T>(items: StaticArray<T>, length: i32): StaticArray<T> {
  store<u32>(addressOf(items) - 4, length * sizeof<T>());
  return items;
}

/** A stack that grows. */
export class List {
  items: Integers = integers(256);
  length: i32 = 0;

  push(item: i32): void {
    if (this.length === this.items.length) this.grow();
    this.items[this.length++] = item;
  }

  pop(): i32 {
    return this.items[--this.length];
  }

  /** Nothing may be pushed afterwards. */
  finish(): Integers {
    return cutTo(this.items, this.length);
  }

  private grow(): void {
    const larger = integers(2 * this.length);
    memory.copy(addressOf(larger), addressOf(this.items), 4 * this.length);
    this.items = larger;
  }
}
