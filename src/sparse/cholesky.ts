// Sparse Cholesky and LU factorization by the multifrontal method (Duff and Reid, 1983), in WebAssembly. wasm/factor.ts
// has the arithmetic.

import { overLimit } from '../messages.ts';
import { borrowKernels, type Instance, returnKernels } from './kernels.ts';
import { type Analysis, independentSubtrees, type Subtree } from './pattern.ts';
import { MOST_SHARED_BYTES, MOST_TASKS, SecondCore } from './second-core.ts';
import * as wasm from './wasm/kernels.generated.js';

/** WebAssembly addresses 4 GiB. A factor larger than this waits outside it and is brought in by pages. */
const PAGE_BYTES = 1.5 * 2 ** 30;

/** From this many rows, a second core saves more than it costs to start. */
const WORTH_TWO_CORES = 4000;

/** A thread takes as long to start as a mesh does to repair, so it pays to start it ahead. The mesh need not have been validated. */
export function wakeSecondCoreFor(mesh: { positions: ArrayLike<number> }): void {
  if (mesh?.positions?.length >= 3 * WORTH_TWO_CORES) SecondCore.only();
}

const FRONT_BYTES = 44;
/** Address 0 stands for no front, and the compiler may keep constants low in memory. */
const RESERVED_BYTES = 4096;
const ADDRESSABLE_BYTES = 2 ** 32 - 2 ** 16;

/** Where everything lies in the kernels' memory: byte addresses, unless said otherwise. wasm/front.ts describes tiles and fronts. */
function planLayout(
  tree: Analysis,
  blockSize: number,
  symmetric: boolean,
  pageBytes: number,
  subtrees: Subtree[],
) {
  const { pattern, rest, parents } = tree;
  const { slotOfRow, panelOffsets, pageList, counts } = wasm.planPanels({ tree, blockSize, pageBytes });
  const [pivotSlots, restRows, largestFront] = counts;
  /** Runs of fronts whose panels are in the kernels' memory at the same time. */
  const pages = Array.from({ length: pageList.length / 2 }, (_, page) => ({
    firstFront: pageList[2 * page - 2] ?? 0,
    endFront: pageList[2 * page],
    bytes: pageList[2 * page + 1],
  }));
  /** The length of the vector. Its last slot stays zero, for padding rows to read. */
  const slotCount = pivotSlots + 1;
  let top = RESERVED_BYTES;
  const reserve = (bytes: number): number => {
    const address = top;
    top += Math.ceil(bytes / 64) * 64;
    return address;
  };
  const addresses = {
    values: reserve(8 * blockSize ** 2 * pattern.columns.length),
    /** The right-hand side in the pattern's order, and a copy of `slotOfRow`. */
    unknowns: reserve(8 * blockSize * pattern.size),
    rowSlots: reserve(4 * pattern.size),
    /** The right-hand side in elimination order, with each front's pivots padded to whole tiles. */
    vector: reserve(8 * slotCount),
    work: reserve(64 * largestFront),
    fronts: reserve(FRONT_BYTES * parents.length),
    restSlots: reserve(4 * restRows),
    places: reserve(4 * blockSize * rest.length),
    entries: reserve(6 * (pattern.columns.length + pattern.size)),
    panels: reserve(pages.reduce((largest, page) => Math.max(largest, page.bytes), 0)),
  };
  const updates = new Uint32Array(parents.length);
  const fronts = Uint32Array.from(subtrees.flat());
  reserve(wasm.stackUpdates({ tree, subtrees: fronts, updates, blockSize, base: top }));
  /** How far beyond L's panels and updates those of U lie; 0 for a symmetric matrix. */
  const twin = symmetric ? 0 : top - addresses.panels;
  if (top + twin > ADDRESSABLE_BYTES)
    throw overLimit('the mesh is too large for the linear solver; simplify it first');
  return { ...addresses, slotCount, twin, totalBytes: top + twin, pages, panelOffsets, updates, slotOfRow };
}

/** A supernodal factorization that keeps its memory, for many matrices on one pattern. */
class Factorization {
  /** A block for each slot of the pattern, by rows, both triangles. Fill it, then call `factor`. */
  readonly values: Float64Array;
  private readonly layout: ReturnType<typeof planLayout>;
  private readonly instance: Instance | SecondCore;
  /** The parts that two cores can share out. */
  private readonly subtrees: Subtree[];
  private readonly unknowns: Float64Array;
  private readonly bytes: Uint8Array;
  /** For each page, its panels of L and, if they differ, of U. Empty when there is only one page. */
  private readonly storedPages: Uint8Array[][];

  constructor(
    analysis: Analysis,
    private readonly blockSize: 1 | 2,
    symmetric: boolean,
    pageBytes: number,
  ) {
    const { pattern } = analysis;
    const subtrees = pattern.size < WORTH_TWO_CORES ? [] : independentSubtrees(analysis, MOST_TASKS);
    const layout = planLayout(analysis, blockSize, symmetric, pageBytes, subtrees);
    const mayShare =
      subtrees.length > 1 && layout.pages.length === 1 && layout.totalBytes <= MOST_SHARED_BYTES;
    const core = mayShare ? SecondCore.lendTo(this) : undefined;
    core?.reserve(layout.totalBytes, layout.panels);
    this.instance = core ?? borrowKernels(layout.totalBytes, layout.panels);
    this.subtrees = subtrees;
    const { buffer } = this.instance.memory;
    const words = new Uint32Array(buffer, layout.fronts, (layout.panels - layout.fronts) / 4);
    wasm.writeFronts({ tree: analysis, pattern, mirror: pattern.mirror, ...layout, words, blockSize });
    new Uint32Array(buffer, layout.rowSlots).set(layout.slotOfRow);
    this.layout = layout;
    this.values = new Float64Array(buffer, layout.values, blockSize ** 2 * pattern.columns.length);
    this.unknowns = new Float64Array(buffer, layout.unknowns, blockSize * pattern.size);
    this.bytes = new Uint8Array(buffer);
    this.storedPages = (layout.pages.length > 1 ? layout.pages : []).map(({ bytes }) =>
      Array.from({ length: symmetric ? 1 : 2 }, () => new Uint8Array(bytes)),
    );
  }

  /** Returns false if a pivot is not positive; `solve` must not be called then. `values` is left as it is. */
  factor(): boolean {
    if (this.instance instanceof SecondCore) return this.factorOnTwoCores(this.instance);
    const { pages, panels, twin } = this.layout;
    return pages.every(({ bytes }, page) => {
      if (!this.instance.kernels.factorFronts(...this.frontsOf(page), this.blockSize, twin)) return false;
      this.storedPages[page]?.forEach((stored, side) => {
        stored.set(this.bytes.subarray(panels + side * twin, panels + side * twin + bytes));
      });
      return true;
    });
  }

  /** Replaces the right-hand side, whose unknowns are interleaved by row, by the solution. */
  solve(x: Float64Array): void {
    const [{ blockSize, layout, storedPages }, { kernels }] = [this, this.instance];
    const { slotOfRow, pages, panels, twin, work } = layout;
    this.unknowns.set(x);
    kernels.clear(layout.vector, 8 * layout.slotCount);
    kernels.spread(layout.unknowns, layout.vector, layout.rowSlots, slotOfRow.length, blockSize);
    for (let page = 0; page < pages.length; page++) {
      if (storedPages.length > 0) this.bytes.set(storedPages[page][0], panels);
      kernels.solveForward(...this.frontsOf(page), layout.vector, work);
    }
    for (let page = pages.length - 1; page >= 0; page--) {
      if (storedPages.length > 0) this.bytes.set(storedPages[page][twin ? 1 : 0], panels + twin);
      kernels.solveBackward(...this.frontsOf(page), layout.vector, work, twin);
    }
    kernels.collect(layout.unknowns, layout.vector, layout.rowSlots, slotOfRow.length, blockSize);
    x.set(this.unknowns);
  }

  /** Gives the memory to the next factorization, which is quicker than leaving it to be collected. Call it once. */
  release(): void {
    if (this.instance instanceof SecondCore) this.instance.release();
    else returnKernels(this.instance);
  }

  private factorOnTwoCores(core: SecondCore): boolean {
    const { subtrees, blockSize } = this;
    const { fronts, twin, pages } = this.layout;
    const addressOf = (front: number): number => fronts + FRONT_BYTES * front;
    if (!core.factor(subtrees.flat().map(addressOf), blockSize, twin)) return false;
    const gaps = [0, ...subtrees.flat().sort((a, b) => a - b), pages[0].endFront].map(addressOf);
    return gaps.every(
      (first, i) => i % 2 === 1 || core.kernels.factorFronts(first, gaps[i + 1], blockSize, twin),
    );
  }

  private frontsOf(page: number): [first: number, end: number] {
    const { fronts, pages } = this.layout;
    return [fronts + FRONT_BYTES * pages[page].firstFront, fronts + FRONT_BYTES * pages[page].endFront];
  }
}

/** For symmetric positive definite matrices, scalar or in 2 x 2 blocks. */
export class Cholesky extends Factorization {
  constructor(analysis: Analysis, blockSize: 1 | 2 = 1, pageBytes: number = PAGE_BYTES) {
    super(analysis, blockSize, true, pageBytes);
  }
}

/** For unsymmetric scalar matrices that need no pivoting, such as diagonally dominant ones. */
export class Lu extends Factorization {
  constructor(analysis: Analysis, pageBytes: number = PAGE_BYTES / 2) {
    super(analysis, 1, false, pageBytes);
  }
}
