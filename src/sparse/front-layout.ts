// Where everything lies in the memory of the WebAssembly kernels. wasm/front.ts describes tiles and fronts.

import { EquimapError } from '../errors.ts';
import type { Analysis, Subtree } from './analyse.ts';
import * as wasm from './wasm/kernels.generated.js';

export const FRONT_BYTES = 44;
/** Address 0 stands for no front, and the compiler may keep constants low in memory. */
const RESERVED_BYTES = 4096;
const ADDRESSABLE_BYTES = 2 ** 32 - 2 ** 16;

/** A run of fronts whose panels are in the kernels' memory at the same time. */
export interface Page {
  firstFront: number;
  endFront: number;
  bytes: number;
}

/** Byte addresses, unless said otherwise. */
export interface Layout {
  values: number;
  /** The right-hand side in the pattern's order, and a copy of `slotOfRow`. */
  unknowns: number;
  rowSlots: number;
  /** The right-hand side in elimination order, with each front's pivots padded to whole tiles. */
  vector: number;
  /** The length of that vector. Its last slot stays zero, for padding rows to read. */
  slotCount: number;
  work: number;
  fronts: number;
  restSlots: number;
  places: number;
  entries: number;
  panels: number;
  /** How far beyond L's panels and updates those of U lie; 0 for a symmetric matrix. */
  twin: number;
  totalBytes: number;
  pages: Page[];
  /** For each front, its panel's offset from `panels`. */
  panelOffsets: Uint32Array;
  updates: Uint32Array;
  /** For each row of the pattern, the slot of its first unknown in the vector. */
  slotOfRow: Uint32Array;
}

export function planLayout(
  analysis: Analysis,
  blockSize: number,
  symmetric: boolean,
  pageBytes: number,
  subtrees: Subtree[] = [],
): Layout {
  const { pattern, order, frontStarts, rest, parents, lastChild, siblings } = analysis;
  const restStarts = rest.starts;
  const { slotOfRow, panelOffsets, pageList, counts } = wasm.planPanels({
    order,
    frontStarts,
    restStarts,
    blockSize,
    pageBytes,
  });
  const [pivotSlots, restRows, largestFront] = counts;
  const pages = Array.from(
    { length: pageList.length / 2 },
    (_, page): Page => ({
      firstFront: pageList[2 * page - 2] ?? 0,
      endFront: pageList[2 * page],
      bytes: pageList[2 * page + 1],
    }),
  );
  const slotCount = pivotSlots + 1;
  let top = RESERVED_BYTES;
  const reserve = (bytes: number): number => {
    const address = top;
    top += Math.ceil(bytes / 64) * 64;
    return address;
  };
  const addresses = {
    values: reserve(8 * blockSize ** 2 * pattern.columns.length),
    unknowns: reserve(8 * blockSize * pattern.size),
    rowSlots: reserve(4 * pattern.size),
    vector: reserve(8 * slotCount),
    work: reserve(64 * largestFront),
    fronts: reserve(FRONT_BYTES * parents.length),
    restSlots: reserve(4 * restRows),
    places: reserve(4 * blockSize * rest.entries.length),
    entries: reserve(6 * (pattern.columns.length + pattern.size)),
    panels: reserve(pages.reduce((largest, page) => Math.max(largest, page.bytes), 0)),
  };
  const updates = new Uint32Array(parents.length);
  const tree = { parents, lastChild, siblings, restStarts, subtrees: Uint32Array.from(subtrees.flat()) };
  reserve(wasm.stackUpdates({ ...tree, updates, blockSize, base: top }));
  const twin = symmetric ? 0 : top - addresses.panels;
  if (top + twin > ADDRESSABLE_BYTES) {
    throw new EquimapError(
      'LIMIT_EXCEEDED',
      'the mesh is too large for the linear solver; simplify it first',
    );
  }
  return { ...addresses, slotCount, twin, totalBytes: top + twin, pages, panelOffsets, updates, slotOfRow };
}

export function writeFronts(
  memory: ArrayBuffer,
  analysis: Analysis,
  layout: Layout,
  blockSize: number,
): void {
  const { starts: restStarts, entries: rest } = analysis.rest;
  const words = new Uint32Array(memory, layout.fronts, (layout.panels - layout.fronts) / 4);
  wasm.writeFronts({ ...analysis, ...analysis.pattern, ...layout, restStarts, rest, words, blockSize });
}
