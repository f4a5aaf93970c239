// A second thread that factors subtrees of the dissection, in a memory that it shares with this one. Each front is
// computed in the same way whoever takes it, so results do not depend on the thread, or on whether it ever starts.

import { attempt } from '../messages.ts';
import { once } from '../support/once.ts';
import { compile, PAGE_BYTES } from '../support/webassembly.ts';
import type { Instance } from './kernels.ts';
import { type Kernels, SHARED_BASE64 } from './wasm/solver.generated.js';

export const MOST_SHARED_BYTES = 2 ** 28;
export const MOST_TASKS = 16;

/** The board's first entries. The first and the end of each task's fronts follow. */
const [UNCLAIMED, UNFINISHED, FAILED, BLOCK_SIZE, TWIN, TASKS] = [0, 1, 2, 3, 4, 5];

/** Plain text, so that no bundler has to know of it. */
const HELPER = `
function serve({ module, memory, board }) {
  const { factorFronts } = new WebAssembly.Instance(module, { env: { memory } }).exports;
  for (;;) {
    Atomics.wait(board, ${UNCLAIMED}, 0);
    const left = Atomics.load(board, ${UNCLAIMED});
    if (left === 0 || Atomics.compareExchange(board, ${UNCLAIMED}, left, left - 1) !== left) continue;
    let isFactored = 0;
    try {
      isFactored = factorFronts(board[${TASKS - 2} + 2 * left], board[${TASKS - 1} + 2 * left], board[${BLOCK_SIZE}], board[${TWIN}]);
    } finally {
      if (!isFactored) Atomics.store(board, ${FAILED}, 1);
      Atomics.sub(board, ${UNFINISHED}, 1);
      Atomics.notify(board, ${UNFINISHED});
    }
  }
}
if (typeof require === 'function') serve(require('node:worker_threads').workerData);
else onmessage = ({ data }) => serve(data);`;

interface NodeThread {
  unref(): void;
  on(event: 'error', listener: () => void): void;
}

interface NodeProcess {
  env: Record<string, string | undefined>;
  getBuiltinModule?(name: 'os'): { availableParallelism(): number };
  getBuiltinModule?(name: 'worker_threads'): { Worker: new (source: string, options: object) => NodeThread };
}

/** How to start the helper here, if it can be. A page's own thread may not wait for another. */
function starter(): ((workerData: object) => void) | undefined {
  const node = (globalThis as { process?: NodeProcess }).process;
  const threads = node?.getBuiltinModule?.('worker_threads');
  if (node && threads) {
    if (node.env.EQUIMAP_THREADS === '1' || node.getBuiltinModule?.('os').availableParallelism() === 1)
      return undefined;
    return (workerData) => {
      const helper = new threads.Worker(HELPER, { eval: true, workerData, execArgv: [] });
      helper.on('error', () => {});
      helper.unref();
    };
  }
  if (!globalThis.crossOriginIsolated || 'document' in globalThis || !(navigator.hardwareConcurrency > 1))
    return undefined;
  return (workerData) => {
    const helper = new Worker(URL.createObjectURL(new Blob([HELPER], { type: 'text/javascript' })));
    helper.addEventListener('error', (event) => event.preventDefault());
    helper.postMessage(workerData);
  };
}

export class SecondCore implements Instance {
  /** Starts it, the first time. Threads may be forbidden, and then one does it all. */
  static readonly only = once((): SecondCore | undefined => {
    const start = attempt(starter);
    return start && attempt(() => new SecondCore(start));
  });

  readonly memory = new WebAssembly.Memory({
    initial: 1,
    maximum: MOST_SHARED_BYTES / PAGE_BYTES,
    shared: true,
  });
  readonly kernels: Kernels;
  private readonly board = new Int32Array(new SharedArrayBuffer(4 * (TASKS + 2 * MOST_TASKS)));
  private borrower: WeakRef<object> | undefined;

  private constructor(start: (workerData: object) => void) {
    const { memory, board } = this;
    const module = compile(SHARED_BASE64);
    this.kernels = new WebAssembly.Instance(module, { env: { memory } }).exports as unknown as Kernels;
    start({ module, memory, board });
  }

  /** The one that there is, unless somebody still has it. */
  static lendTo(borrower: object): SecondCore | undefined {
    const core = SecondCore.only();
    if (!core || core.borrower?.deref()) return undefined;
    core.borrower = new WeakRef(borrower);
    return core;
  }

  /** Makes room for `bytes`, of which the first `zeros` are cleared. */
  reserve(bytes: number, zeros: number): void {
    const { memory } = this;
    this.kernels.clear(0, Math.min(zeros, memory.buffer.byteLength));
    memory.grow(Math.max(0, Math.ceil((bytes - memory.buffer.byteLength) / PAGE_BYTES)));
  }

  release(): void {
    this.borrower = undefined;
  }

  /** `tasks` are pairs of addresses of fronts, the longest last. False if a pivot is not positive. */
  factor(tasks: number[], blockSize: number, twin: number): boolean {
    const { board, kernels } = this;
    board.set([tasks.length / 2, 0, blockSize, twin, ...tasks], UNFINISHED);
    Atomics.store(board, UNCLAIMED, tasks.length / 2);
    Atomics.notify(board, UNCLAIMED);
    for (let left = Atomics.load(board, UNCLAIMED); left > 0; left = Atomics.load(board, UNCLAIMED)) {
      if (Atomics.compareExchange(board, UNCLAIMED, left, left - 1) !== left) continue;
      if (!kernels.factorFronts(tasks[2 * left - 2], tasks[2 * left - 1], blockSize, twin))
        Atomics.store(board, FAILED, 1);
      Atomics.sub(board, UNFINISHED, 1);
    }
    for (let left = Atomics.load(board, UNFINISHED); left > 0; left = Atomics.load(board, UNFINISHED))
      Atomics.wait(board, UNFINISHED, left);
    return Atomics.load(board, FAILED) === 0;
  }
}
