import { allocate, compile } from '../support/webassembly.ts';
import { BASE64, type Kernels } from './wasm/solver.generated.js';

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
  compiled ??= compile(BASE64);
  const memory = allocate(bytes, 'fixed');
  const { exports } = new WebAssembly.Instance(compiled, { env: { memory } });
  return { kernels: exports as unknown as Kernels, memory };
}
