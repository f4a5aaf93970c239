// Where everything lies in the memory of the WebAssembly kernels. wasm/front.ts describes tiles and fronts.

import { EquimapError } from '../errors.ts';
import { blank, runLoop } from '../support/run-loop.ts';
import type { Analysis } from './analyse.ts';
import type { Subtree } from './subtrees.ts';

export const FRONT_BYTES = 44;
const TILE_BYTES = 128;
/** Address 0 stands for no front, and the compiler may keep constants low in memory. */
const RESERVED_BYTES = 4096;
const ADDRESSABLE_BYTES = 2 ** 32 - 2 ** 16;

export const tilesFor = (rows: number): number => (rows + 3) >> 2;
const triangleBytes = (rows: number): number => rows * (rows + 1) * (TILE_BYTES >> 1);
export const panelRowOffset = (row: number, width: number): number =>
  row < width ? triangleBytes(row) : triangleBytes(width) + (row - width) * width * TILE_BYTES;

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

/**
 * Updates wait for their parent on one of two stacks, by depth, so that none ever has to be moved. Each of the
 * `subtrees` has a pair of its own.
 */
function stackUpdates(
  { parents, lastChild, siblings, rest }: Analysis,
  blockSize: number,
  subtrees: Subtree[],
): [Float64Array, number] {
  const stackOf = new Uint8Array(parents.length);
  for (const [i, [first, end]] of subtrees.entries()) stackOf.fill(2 * i + 2, first, end);
  for (let front = parents.length - 1; front >= 0; front--) {
    if (parents[front] >= 0) stackOf[front] += 1 - (stackOf[parents[front]] & 1);
  }
  const offsets = new Float64Array(parents.length);
  const tops = new Float64Array(2 * subtrees.length + 2);
  const peaks = new Float64Array(tops.length + 1);
  for (let front = 0; front < parents.length; front++) {
    const stack = stackOf[front];
    offsets[front] = tops[stack];
    tops[stack] += triangleBytes(tilesFor(blockSize * (rest.starts[front + 1] - rest.starts[front])));
    peaks[stack + 1] = Math.max(peaks[stack + 1], tops[stack]);
    for (let child = lastChild[front]; child >= 0; child = siblings[child])
      tops[stackOf[child]] = offsets[child];
  }
  for (let stack = 0; stack < tops.length; stack++) peaks[stack + 1] += peaks[stack];
  for (let front = 0; front < parents.length; front++) offsets[front] += peaks[stackOf[front]];
  return [offsets, peaks[tops.length]];
}

export function planLayout(
  analysis: Analysis,
  blockSize: number,
  symmetric: boolean,
  pageBytes: number,
  subtrees: Subtree[] = [],
): Layout {
  const { pattern, order, frontStarts, rest, parents } = analysis;
  const slotOfRow = new Uint32Array(pattern.size);
  const panelOffsets = new Uint32Array(parents.length);
  const pages: Page[] = [{ firstFront: 0, endFront: 0, bytes: 0 }];
  let slotCount = 0;
  let restRows = 0;
  let largestFront = 1;
  for (let front = 0; front < parents.length; front++) {
    const first = frontStarts[front];
    const width = tilesFor(blockSize * (frontStarts[front + 1] - first));
    const height = tilesFor(blockSize * (rest.starts[front + 1] - rest.starts[front]));
    for (let at = first; at < frontStarts[front + 1]; at++)
      slotOfRow[order[at]] = slotCount + blockSize * (at - first);
    slotCount += 4 * width;
    restRows += 4 * height;
    largestFront = Math.max(largestFront, width + height);
    const bytes = panelRowOffset(width + height, width);
    if (pages[pages.length - 1].bytes + bytes > pageBytes)
      pages.push({ firstFront: front, endFront: 0, bytes: 0 });
    const page = pages[pages.length - 1];
    panelOffsets[front] = page.bytes;
    page.bytes += bytes;
    page.endFront = front + 1;
  }
  let top = RESERVED_BYTES;
  const reserve = (bytes: number): number => {
    const address = top;
    top += Math.ceil(bytes / 64) * 64;
    return address;
  };
  const [updateOffsets, stackBytes] = stackUpdates(analysis, blockSize, subtrees);
  const addresses = {
    values: reserve(8 * blockSize ** 2 * pattern.columns.length),
    unknowns: reserve(8 * blockSize * pattern.size),
    rowSlots: reserve(4 * pattern.size),
    vector: reserve(8 * ++slotCount),
    work: reserve(64 * largestFront),
    fronts: reserve(FRONT_BYTES * parents.length),
    restSlots: reserve(4 * restRows),
    places: reserve(4 * blockSize * rest.entries.length),
    entries: reserve(6 * (pattern.columns.length + pattern.size)),
    panels: reserve(pages.reduce((largest, page) => Math.max(largest, page.bytes), 0)),
  };
  const stacks = reserve(stackBytes);
  const twin = symmetric ? 0 : top - addresses.panels;
  if (top + twin > ADDRESSABLE_BYTES) {
    throw new EquimapError(
      'LIMIT_EXCEEDED',
      'the mesh is too large for the linear solver; simplify it first',
    );
  }
  const updates = new Uint32Array(updateOffsets.map((offset) => stacks + offset));
  return { ...addresses, slotCount, twin, totalBytes: top + twin, pages, panelOffsets, updates, slotOfRow };
}

export function writeFronts(
  memory: ArrayBuffer,
  analysis: Analysis,
  layout: Layout,
  blockSize: number,
): void {
  const { pattern, order, positionOf, frontStarts, lastChild, siblings, rest } = analysis;
  const { slotOfRow, panelOffsets, updates, slotCount, values, fronts, restSlots, places, entries, panels } =
    layout;
  const tree = [order, positionOf, frontStarts, lastChild, siblings, rest.starts, rest.entries];
  runLoop(
    'writeFronts',
    [pattern.starts, pattern.columns, pattern.mirror, ...tree, slotOfRow, panelOffsets, updates, order],
    [blank(new Uint32Array(memory, fronts, (panels - fronts) / 4))],
    ...[blockSize, slotCount, values, fronts, restSlots, places, entries, panels],
  );
}
