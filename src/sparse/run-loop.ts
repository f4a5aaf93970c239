// Loops over a whole mesh run only a few times, mostly before a JavaScript engine has compiled them, so they are written
// in AssemblyScript, in the wasm/ folders. Their arrays are copied in and out, which costs a small part of any of them.

import { LOOPS_BASE64 } from './kernels.generated.ts';
import { allocate, compile } from './kernels.ts';

type Items = Float64Array | Uint32Array | Int32Array | Uint8Array;

/** The compiler's own tables lie below this. */
const FIRST_BYTE = 2 ** 14;
/** A memory cannot shrink, so one that has grown past this is let go. */
const KEPT_BYTES = 2 ** 26;

let module: WebAssembly.Module | undefined;
let kept:
  | {
      loops: Record<string, (...args: number[]) => number>;
      memory: WebAssembly.Memory;
      bytes: Uint8Array;
      words: Uint32Array;
    }
  | undefined;

function withRoomFor(size: number): NonNullable<typeof kept> {
  if (kept && kept.bytes.length >= size) return kept;
  module ??= compile(LOOPS_BASE64);
  const memory = kept?.memory ?? allocate(undefined);
  memory.grow(Math.ceil(size / 2 ** 16) + 16 - memory.buffer.byteLength / 2 ** 16);
  const loops =
    kept?.loops ??
    (new WebAssembly.Instance(module, { env: { memory } }).exports as NonNullable<typeof kept>['loops']);
  return { loops, memory, bytes: new Uint8Array(memory.buffer), words: new Uint32Array(memory.buffer) };
}

/** An array's length in bytes is kept just before it. */
const roomOf = (items: Items): number => 16 + 16 * Math.ceil(items.byteLength / 16);

/** Calls a loop with the arrays that it reads, then those that it changes, and then the numbers. */
export function runLoop(name: string, reads: Items[], changes: Items[], ...numbers: number[]): number {
  const arrays = reads.concat(changes);
  const addresses: number[] = [];
  let top = FIRST_BYTE;
  for (const items of arrays) {
    addresses.push(top + 16);
    top += roomOf(items);
  }
  const instance = withRoomFor(top);
  const { loops, bytes, words } = instance;
  kept = bytes.length > KEPT_BYTES ? undefined : instance;
  const bytesOf = ({ buffer, byteOffset, byteLength }: Items): Uint8Array =>
    new Uint8Array(buffer, byteOffset, byteLength);
  for (let i = 0; i < arrays.length; i++) {
    words[addresses[i] / 4 - 1] = arrays[i].byteLength;
    bytes.set(bytesOf(arrays[i]), addresses[i]);
  }
  const result = loops[name](...addresses, ...numbers);
  for (let i = reads.length; i < arrays.length; i++)
    bytesOf(arrays[i]).set(bytes.subarray(addresses[i], addresses[i] + arrays[i].byteLength));
  return result;
}
