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

let compiled: WebAssembly.Module | undefined;

/** An instance with a memory of its own, freed with it. Only `integers` and `analyse` make that grow. */
export function instantiateKernels(bytes = 1): { kernels: Kernels; memory: WebAssembly.Memory } {
  compiled ??= new WebAssembly.Module(Uint8Array.from(atob(KERNELS_BASE64), (byte) => byte.charCodeAt(0)));
  const memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / 2 ** 16) });
  const { exports } = new WebAssembly.Instance(compiled, { env: { memory } });
  return { kernels: exports as unknown as Kernels, memory };
}
