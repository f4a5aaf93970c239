// AssemblyScript.

export type Integers = StaticArray<i32>;
export type Reals = StaticArray<f64>;

export function integers(length: i32): Integers {
  return new StaticArray<i32>(length);
}

/** A pattern as ../pattern.ts lays it out: a row's first slot is its diagonal, and the rest its neighbours. */
export class Graph {
  constructor(
    public size: i32,
    public starts: Integers,
    public columns: Integers,
  ) {}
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

  private grow(): void {
    const larger = integers(2 * this.length);
    memory.copy(changetype<usize>(larger), changetype<usize>(this.items), 4 * this.length);
    this.items = larger;
  }
}
