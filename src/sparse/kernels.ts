import { allocate, compile } from '../support/webassembly.ts';
import { KERNELS_BASE64 } from './kernels.generated.ts';

/** The exports of wasm/index.ts. Arrays and fronts are given by their addresses. */
export interface Kernels {
  clear(first: number, bytes: number): void;
  factorFronts(first: number, end: number, blockSize: number, twin: number): number;
  spread(unknowns: number, vector: number, rowSlots: number, rows: number, blockSize: number): void;
  collect(unknowns: number, vector: number, rowSlots: number, rows: number, blockSize: number): void;
  solveForward(first: number, end: number, vector: number, work: number): void;
  solveBackward(first: number, end: number, vector: number, work: number, twin: number): void;
}

let compiled: WebAssembly.Module | undefined;

export interface Instance {
  kernels: Kernels;
  memory: WebAssembly.Memory;
}

/** Making a memory costs more than factoring a small matrix does, so small ones are used again. */
const SPARE = { count: 6, leastBytes: 2 ** 18, mostBytes: 2 ** 25 };
const spares: Instance[] = [];

/** An instance with `bytes` of memory, of which the first `zeros` are cleared. */
export function borrowKernels(bytes: number, zeros: number): Instance {
  if (bytes > SPARE.mostBytes) return instantiateKernels(bytes);
  const found = spares.findIndex(({ memory }) => memory.buffer.byteLength >= bytes);
  if (found < 0) return instantiateKernels(Math.max(SPARE.leastBytes, 2 ** Math.ceil(Math.log2(bytes))));
  const [instance] = spares.splice(found, 1);
  new Uint8Array(instance.memory.buffer, 0, zeros).fill(0);
  return instance;
}

export function returnKernels(instance: Instance): void {
  if (instance.memory.buffer.byteLength > SPARE.mostBytes) return;
  spares.push(instance);
  spares.sort((a, b) => a.memory.buffer.byteLength - b.memory.buffer.byteLength);
  if (spares.length > SPARE.count) spares.shift();
}

function instantiateKernels(bytes: number): Instance {
  compiled ??= compile(KERNELS_BASE64);
  const memory = allocate(bytes, 'fixed');
  const { exports } = new WebAssembly.Instance(compiled, { env: { memory } });
  return { kernels: exports as unknown as Kernels, memory };
}
