import { EquimapError } from '../errors.ts';
import { KERNELS_BASE64 } from './kernels.generated.ts';

/** The exports of wasm/index.ts. Arrays and fronts are given by their addresses. */
export interface Kernels {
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

function allocate(bytes: number | undefined): WebAssembly.Memory {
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

/** An instance with a memory of its own, freed with it. Without `bytes`, `integers` and `analyse` make that grow. */
export function instantiateKernels(bytes?: number): { kernels: Kernels; memory: WebAssembly.Memory } {
  compiled ??= new WebAssembly.Module(Uint8Array.from(atob(KERNELS_BASE64), (byte) => byte.charCodeAt(0)));
  const memory = allocate(bytes);
  const { exports } = new WebAssembly.Instance(compiled, { env: { memory } });
  return { kernels: exports as unknown as Kernels, memory };
}
