// AssemblyScript, for ../cholesky.ts and ../analyse.ts. Sums of bytes are reals, since they may pass 4 GiB.
import { Indices, Integers, integers, List, Out, Reals, reals } from '../../support/wasm/arrays';
import { TILE, tilesFor } from './front';

/** What a front costs besides its arithmetic, in multiplications. */
const OVERHEAD = 1500;

function triangleBytes(tiles: f64): f64 {
  return (tiles * (tiles + 1) * f64(TILE)) / 2;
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
export function planPanels(
  order: Integers,
  frontStarts: Integers,
  restStarts: Integers,
  blockSize: i32,
  pageBytes: f64,
): Panels {
  const slotOfRow = integers(order.length);
  const panelOffsets = integers(frontStarts.length - 1);
  const pages = new List();
  const counts = integers(3);
  let filled: f64 = 0;
  for (let front = 0; front < panelOffsets.length; front++) {
    const first = frontStarts[front];
    const width = i32(tilesFor(blockSize * (frontStarts[front + 1] - first)));
    const height = i32(tilesFor(blockSize * (restStarts[front + 1] - restStarts[front])));
    for (let at = first; at < frontStarts[front + 1]; at++)
      slotOfRow[order[at]] = counts[0] + blockSize * (at - first);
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
  parents: Integers,
  lastChild: Integers,
  siblings: Integers,
  restStarts: Integers,
  subtrees: Integers,
  updates: Out<Integers>,
  blockSize: i32,
  base: f64,
): f64 {
  const stackOf = integers(parents.length);
  for (let i = 0; i < subtrees.length; i += 2) stackOf.fill(i + 2, subtrees[i], subtrees[i + 1]);
  for (let front = parents.length - 1; front >= 0; front--) {
    if (parents[front] >= 0) stackOf[front] += 1 - (stackOf[parents[front]] & 1);
  }
  const offsets = reals(parents.length);
  const tops = reals(subtrees.length + 2);
  const peaks = reals(tops.length + 1);
  for (let front = 0; front < parents.length; front++) {
    const stack = stackOf[front];
    offsets[front] = tops[stack];
    tops[stack] += triangleBytes(f64(tilesFor(blockSize * (restStarts[front + 1] - restStarts[front]))));
    peaks[stack + 1] = max(peaks[stack + 1], tops[stack]);
    for (let child = lastChild[front]; child >= 0; child = siblings[child])
      tops[stackOf[child]] = offsets[child];
  }
  for (let stack = 0; stack < tops.length; stack++) peaks[stack + 1] += peaks[stack];
  for (let front = 0; front < parents.length; front++)
    updates[front] = u32(base + offsets[front] + peaks[stackOf[front]]);
  return peaks[tops.length];
}

/** Gives each front the work and the number of fronts in its subtree. */
export function weighSubtrees(
  parents: Integers,
  frontStarts: Integers,
  restStarts: Integers,
  work: Out<Reals>,
  sizes: Out<Integers>,
): void {
  for (let front = 0; front < parents.length; front++) {
    const pivots = f64(frontStarts[front + 1] - frontStarts[front]);
    const rows = pivots / 2 + f64(restStarts[front + 1] - restStarts[front]);
    work[front] += (pivots + 8) * rows * rows + OVERHEAD;
    sizes[front]++;
    if (parents[front] < 0) continue;
    work[parents[front]] += work[front];
    sizes[parents[front]] += sizes[front];
  }
}
