// Where everything lies in the memory of the WebAssembly kernels. wasm/front.ts describes tiles and fronts.

import { EquimapError } from '../errors.ts';
import type { Analysis, Subtree } from './analyse.ts';
import * as wasm from './wasm/kernels.generated.js';

export const FRONT_BYTES = 44;
/** Address 0 stands for no front, and the compiler may keep constants low in memory. */
const RESERVED_BYTES = 4096;
const ADDRESSABLE_BYTES = 2 ** 32 - 2 ** 16;

export type Layout = ReturnType<typeof planLayout>;

/** Byte addresses, unless said otherwise. */
export function planLayout(
  analysis: Analysis,
  blockSize: number,
  symmetric: boolean,
  pageBytes: number,
  subtrees: Subtree[],
) {
  const { pattern, rest, parents } = analysis;
  const { slotOfRow, panelOffsets, pageList, counts } = wasm.planPanels({
    ...analysis,
    blockSize,
    pageBytes,
  });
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
  reserve(wasm.stackUpdates({ ...analysis, subtrees: fronts, updates, blockSize, base: top }));
  /** How far beyond L's panels and updates those of U lie; 0 for a symmetric matrix. */
  const twin = symmetric ? 0 : top - addresses.panels;
  if (top + twin > ADDRESSABLE_BYTES)
    throw new EquimapError(
      'LIMIT_EXCEEDED',
      'the mesh is too large for the linear solver; simplify it first',
    );
  return { ...addresses, slotCount, twin, totalBytes: top + twin, pages, panelOffsets, updates, slotOfRow };
}
