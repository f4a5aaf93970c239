// Loops over a whole mesh run only a few times, mostly before a JavaScript engine has compiled them, so they are written
// in AssemblyScript, in the wasm/ folders. Their arrays are copied in and out, which costs a small part of any of them.

import { LOOPS_BASE64 } from './loops.generated.ts';
import { allocate, compile } from './webassembly.ts';

type Items = Float64Array | Float32Array | Uint32Array | Int32Array | Uint8Array;

/** Growing a memory discards all optimized code that uses typed arrays, so it starts with enough for most meshes. */
const FIRST_BYTES = 2 ** 24;
/** A memory cannot shrink, so one that has grown past this is kept only until it is collected. */
const KEPT_BYTES = 2 ** 26;
/** An array's length in bytes is kept just before it. */
const HEADER_BYTES = 16;
const MOST_BYTES = 2 ** 32 - 2 ** 20;

const outOfMemory = (cause?: unknown): RangeError =>
  new RangeError('WebAssembly could not allocate more memory', { cause });

let module: WebAssembly.Module | undefined;

class Loops {
  readonly memory = allocate(FIRST_BYTES, 'growing');
  private readonly exported: Record<string, (...args: number[]) => number>;

  constructor() {
    module ??= compile(LOOPS_BASE64);
    const { exports } = new WebAssembly.Instance(module, { env: { memory: this.memory } });
    this.exported = exports as Loops['exported'];
  }

  run(name: string, reads: Items[], changes: (Items | Blank)[], numbers: number[]): number {
    const { exported, memory } = this;
    const arrays = [...reads, ...changes];
    const offsets: number[] = [];
    let size = 0;
    for (const { byteLength } of arrays) {
      offsets.push(size + HEADER_BYTES);
      size += HEADER_BYTES + 16 * Math.ceil(byteLength / 16);
    }
    if (size > MOST_BYTES) throw outOfMemory();
    const first = exported.begin(size);
    const addresses = offsets.map((offset) => first + offset);
    const [bytes, words] = [new Uint8Array(memory.buffer), new Uint32Array(memory.buffer)];
    arrays.forEach((items, i) => {
      words[addresses[i] / 4 - 1] = items.byteLength;
      if (items instanceof Blank) bytes.fill(0, addresses[i], addresses[i] + items.byteLength);
      else bytes.set(bytesOf(items), addresses[i]);
    });
    const result = exported[name](...addresses, ...numbers);
    changes.forEach((items, i) => {
      bytesOf(items instanceof Blank ? items.items : items).set(
        new Uint8Array(memory.buffer, addresses[reads.length + i], items.byteLength),
      );
    });
    return result;
  }

  /** The bytes of the array at an address. The next loop overwrites them. */
  arrayAt(address: number): Uint8Array {
    const { buffer } = this.memory;
    return new Uint8Array(buffer, address >>> 0, new Uint32Array(buffer, (address >>> 0) - 4, 1)[0]);
  }
}

class Blank {
  readonly byteLength: number;

  constructor(readonly items: Items) {
    this.byteLength = items.byteLength;
  }
}

const bytesOf = ({ buffer, byteOffset, byteLength }: Items): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

let kept: Loops | WeakRef<Loops> | undefined;

function withLoops<Result>(work: (loops: Loops) => Result): Result {
  const loops = (kept instanceof WeakRef ? kept.deref() : kept) ?? new Loops();
  try {
    return work(loops);
  } catch (cause) {
    // That is how AssemblyScript's allocator gives up.
    if (!(cause instanceof WebAssembly.RuntimeError && /unreachable/i.test(cause.message))) throw cause;
    throw outOfMemory(cause);
  } finally {
    kept = loops.memory.buffer.byteLength > KEPT_BYTES ? new WeakRef(loops) : loops;
  }
}

/** An array that a loop only fills. It is not copied in: the loop finds zeros. */
export const blank = (items: Items): Blank => new Blank(items);

/** Calls a loop with the arrays that it reads, then those that it changes, and then the numbers. */
export function runLoop(
  name: string,
  reads: Items[],
  changes: (Items | Blank)[],
  ...numbers: number[]
): number {
  return withLoops((loops) => loops.run(name, reads, changes, numbers));
}

/** The same for a loop that returns a new array. */
export function arrayFromLoop(name: string, reads: Items[], ...numbers: number[]): ArrayBuffer {
  return withLoops((loops) => loops.arrayAt(loops.run(name, reads, [], numbers)).slice().buffer);
}

/** The same for one that returns several. */
export function arraysFromLoop(name: string, reads: Items[], ...numbers: number[]): ArrayBuffer[] {
  return withLoops((loops) => {
    const addresses = new Uint32Array(loops.arrayAt(loops.run(name, reads, [], numbers)).slice().buffer);
    return Array.from(addresses, (address) => loops.arrayAt(address).slice().buffer);
  });
}

/** Loops take typed arrays, and users may give plain ones. */
export const asReals = (values: ArrayLike<number>): Float64Array =>
  values instanceof Float64Array ? values : new Float64Array(values);

export const asIntegers = (values: ArrayLike<number>): Uint32Array | Int32Array =>
  values instanceof Uint32Array || values instanceof Int32Array ? values : new Uint32Array(values);
