import { KERNELS_BASE64 } from './kernels.generated.ts';

/** The exports of wasm/index.ts. All arguments but `blockSize` are byte addresses or offsets. */
export interface Kernels {
  factorFronts(first: number, end: number, blockSize: number, twin: number): number;
  solveForward(first: number, end: number, vector: number, work: number): void;
  solveBackward(first: number, end: number, vector: number, work: number, twin: number): void;
}

let compiled: WebAssembly.Module | undefined;

/** An instance with a memory of its own, which never grows and is freed with the instance. */
export function instantiateKernels(bytes: number): { kernels: Kernels; buffer: ArrayBuffer } {
  compiled ??= new WebAssembly.Module(Uint8Array.from(atob(KERNELS_BASE64), (byte) => byte.charCodeAt(0)));
  const pages = Math.ceil(bytes / 2 ** 16);
  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
  const { exports } = new WebAssembly.Instance(compiled, { env: { memory } });
  return { kernels: exports as unknown as Kernels, buffer: memory.buffer };
}
