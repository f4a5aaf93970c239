// AssemblyScript. New arrays hold zeros, and last until the next loop begins.

export type Integers = StaticArray<i32>;
export type Reals = StaticArray<f64>;
export type Bytes = StaticArray<u8>;
/** The addresses of several arrays, for a loop to return. */
export type Arrays = StaticArray<usize>;

export function integers(length: i32): Integers {
  return new StaticArray<i32>(length);
}

export function reals(length: i32): Reals {
  return new StaticArray<f64>(length);
}

export function bytes(length: i32): Bytes {
  return new StaticArray<u8>(length);
}

/** The address of so many bytes, as they happen to be. Unlike an array, they may be more than a gigabyte. */
export function uncleared(count: usize): usize {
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
