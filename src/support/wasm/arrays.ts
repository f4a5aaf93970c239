// AssemblyScript. New arrays hold zeros, and last until the next kernel begins, or under a collector for as long as a
// global holds them. A kernel's signature is written with these types, from which ../../build/wrappers.ts makes its
// wrapper.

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
/** A collection is worth its time once so much has been allocated. */
const COLLECTED_BYTES = 1 << 20;

let uncollected: i64 = 0;

/** For a module that has a collector. Nothing may be on the stack, which that cannot see. */
export function collectGarbage(): void {
  if (uncollected < COLLECTED_BYTES) return;
  uncollected = 0;
  __collect();
}

/** Grows the memory ahead of the allocator, whose own way to give up is a trap like any other. */
function makeRoom(bytes: i64): void {
  uncollected += bytes;
  // A collector grows it for itself, and may have to put the array at the end.
  if (ASC_RUNTIME !== 0) {
    if ((i64(memory.size()) << 16) + bytes + SPARE_BYTES >= i64(1) << 32) outOfMemory();
    return;
  }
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

/** A longer copy. */
export function grown<T>(items: StaticArray<T>, length: i32): StaticArray<T> {
  const longer = arrayOf<T>(length);
  memory.copy(addressOf(longer), addressOf(items), items.length * sizeof<T>());
  return longer;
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
    if (this.length === this.items.length) this.items = grown(this.items, 2 * this.length);
    this.items[this.length++] = item;
  }

  pop(): i32 {
    return this.items[--this.length];
  }

  clear(): List {
    this.length = 0;
    return this;
  }

  indexOf(item: i32): i32 {
    for (let i = 0; i < this.length; i++) if (this.items[i] === item) return i;
    return -1;
  }

  /** Nothing may be pushed afterwards. */
  finish(): Integers {
    return cutTo(this.items, this.length);
  }
}
