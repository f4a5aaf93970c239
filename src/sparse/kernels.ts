import { EquimapError } from '../errors.ts';
import { KERNELS_BASE64 } from './kernels.generated.ts';

/** The exports of wasm/index.ts. Arrays and fronts are given by their addresses. */
export interface Kernels {
  reset(): void;
  integers(length: number): number;
  analyse(size: number, starts: number, columns: number): number;
  factorFronts(first: number, end: number, blockSize: number, twin: number): number;
  spread(unknowns: number, vector: number, rowSlots: number, rows: number, blockSize: number): void;
  collect(unknowns: number, vector: number, rowSlots: number, rows: number, blockSize: number): void;
  solveForward(first: number, end: number, vector: number, work: number): void;
  solveBackward(first: number, end: number, vector: number, work: number, twin: number): void;
}

/** If this much cannot be had, it is addresses that have run out, and not memory. */
const SURELY_AVAILABLE = 2 ** 27;

let compiled: WebAssembly.Module | undefined;

export function compile(base64: string): WebAssembly.Module {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
  return new WebAssembly.Module(bytes);
}

export function allocate(bytes: number | undefined): WebAssembly.Memory {
  const pages = bytes === undefined ? undefined : Math.ceil(bytes / 2 ** 16);
  try {
    return new WebAssembly.Memory({ initial: pages ?? 1, maximum: pages });
  } catch (cause) {
    if ((bytes ?? 0) > SURELY_AVAILABLE) throw cause;
    throw new EquimapError(
      'LIMIT_EXCEEDED',
      'WebAssembly could not reserve its 10 GB of addresses, which it does not fill; ' +
        'if "ulimit -v" is set, lift it, or run Node with --disable-wasm-trap-handler',
      { cause },
    );
  }
}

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

/** An instance with a memory of its own, freed with it. Without `bytes`, `integers` and `analyse` make that grow. */
export function instantiateKernels(bytes?: number): Instance {
  compiled ??= compile(KERNELS_BASE64);
  const memory = allocate(bytes);
  const { exports } = new WebAssembly.Instance(compiled, { env: { memory } });
  return { kernels: exports as unknown as Kernels, memory };
}
