// AssemblyScript, for ../cholesky.ts and ../pattern.ts. Sums of bytes are reals, since they may pass 4 GiB.
import { Indices, Integers, integers, List, Out, Reals, reals } from '../../support/wasm/arrays';
import { TILE, tilesFor } from './front';
import { Fronts } from './ordering/analyse';

/** What a front costs besides its arithmetic, in multiplications. */
const OVERHEAD = 1500;

function triangleBytes(tiles: f64): f64 {
  return (tiles * (tiles + 1) * f64(TILE)) / 2;
}

function tilesIn(starts: Integers, front: i32, blockSize: i32): i32 {
  return i32(tilesFor(blockSize * (starts[front + 1] - starts[front])));
}

class Panels {
  slotOfRow!: Indices;
  panelOffsets!: Indices;
  pageList!: Indices;
  counts!: Indices;
}

/**
 * Gives the slot in the vector of each row's first unknown; the offset of each front's panel in its page; each page's
 * end and bytes; and the numbers of slots for pivots, of slots for the rest, and of tiles across the largest front.
 */
export function planPanels(tree: Fronts, blockSize: i32, pageBytes: f64): Panels {
  const slotOfRow = integers(tree.order.length);
  const panelOffsets = integers(tree.frontStarts.length - 1);
  const pages = new List();
  const counts = integers(3);
  let filled: f64 = 0;
  for (let front = 0; front < panelOffsets.length; front++) {
    const first = tree.frontStarts[front];
    const width = tilesIn(tree.frontStarts, front, blockSize);
    const height = tilesIn(tree.restStarts, front, blockSize);
    for (let at = first; at < tree.frontStarts[front + 1]; at++)
      slotOfRow[tree.order[at]] = counts[0] + blockSize * (at - first);
    counts[0] += 4 * width;
    counts[1] += 4 * height;
    counts[2] = max(counts[2], width + height);
    const bytes = triangleBytes(width) + f64(width) * height * f64(TILE);
    if (filled + bytes > pageBytes) {
      pages.push(front);
      pages.push(u32(filled));
      filled = 0;
    }
    panelOffsets[front] = u32(filled);
    filled += bytes;
  }
  pages.push(panelOffsets.length);
  pages.push(u32(filled));
  return { slotOfRow, panelOffsets, pageList: pages.finish(), counts };
}

/**
 * Updates wait for their parent on one of two stacks, by depth, so that none ever has to be moved. Each of the
 * `subtrees` has a pair of its own. They lie from `base` on, and the bytes that they take are returned.
 */
export function stackUpdates(
  tree: Fronts,
  subtrees: Integers,
  updates: Out<Integers>,
  blockSize: i32,
  base: f64,
): f64 {
  const stackOf = integers(tree.parents.length);
  for (let i = 0; i < subtrees.length; i += 2) stackOf.fill(i + 2, subtrees[i], subtrees[i + 1]);
  for (let front = tree.parents.length - 1; front >= 0; front--)
    if (tree.parents[front] >= 0) stackOf[front] += 1 - (stackOf[tree.parents[front]] & 1);
  const offsets = reals(tree.parents.length);
  const tops = reals(subtrees.length + 2);
  const peaks = reals(tops.length + 1);
  for (let front = 0; front < tree.parents.length; front++) {
    const stack = stackOf[front];
    offsets[front] = tops[stack];
    tops[stack] += triangleBytes(tilesIn(tree.restStarts, front, blockSize));
    peaks[stack + 1] = max(peaks[stack + 1], tops[stack]);
    for (let child = tree.lastChild[front]; child >= 0; child = tree.siblings[child])
      tops[stackOf[child]] = offsets[child];
  }
  for (let stack = 0; stack < tops.length; stack++) peaks[stack + 1] += peaks[stack];
  for (let front = 0; front < tree.parents.length; front++)
    updates[front] = u32(base + offsets[front] + peaks[stackOf[front]]);
  return peaks[tops.length];
}

/** Gives each front the work and the number of fronts in its subtree. */
export function weighSubtrees(tree: Fronts, work: Out<Reals>, sizes: Out<Integers>): void {
  for (let front = 0; front < tree.parents.length; front++) {
    const pivots = f64(tree.frontStarts[front + 1] - tree.frontStarts[front]);
    const rows = pivots / 2 + f64(tree.restStarts[front + 1] - tree.restStarts[front]);
    work[front] += (pivots + 8) * rows * rows + OVERHEAD;
    sizes[front]++;
    if (tree.parents[front] < 0) continue;
    work[tree.parents[front]] += work[front];
    sizes[tree.parents[front]] += sizes[front];
  }
}
