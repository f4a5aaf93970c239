// A bounding volume hierarchy of axis-aligned boxes, split at the median.

import { countingNumbers } from '../arrays.ts';

export interface Triangles {
  positions: Float64Array;
  triangles: Uint32Array;
}

const LEAF_SIZE = 4;

/** Least x, y, z and then greatest x, y, z. */
export const newBox = (): Float64Array => emptyBox(new Float64Array(6));

export function emptyBox(boxes: Float64Array, at = 0): Float64Array {
  boxes[at] = boxes[at + 1] = boxes[at + 2] = Infinity;
  boxes[at + 3] = boxes[at + 4] = boxes[at + 5] = -Infinity;
  return boxes;
}

/** Widens the box that starts at `at` to hold vertex v. */
export function enclose(boxes: Float64Array, at: number, positions: Float64Array, v: number): void {
  for (let k = 0; k < 3; k++) {
    const value = positions[3 * v + k];
    if (value < boxes[at + k]) boxes[at + k] = value;
    if (value > boxes[at + 3 + k]) boxes[at + 3 + k] = value;
  }
}

/** Whether the triangle whose corners start at `i` has a box that meets the one at `at`. */
export function meetsBox(
  positions: Float64Array,
  corners: Uint32Array,
  i: number,
  boxes: Float64Array,
  at: number,
): boolean {
  const a = 3 * corners[i];
  const b = 3 * corners[i + 1];
  const c = 3 * corners[i + 2];
  for (let k = 0; k < 3; k++) {
    const low = boxes[at + k];
    const high = boxes[at + 3 + k];
    const p = positions[a + k];
    const q = positions[b + k];
    const r = positions[c + k];
    if ((p < low && q < low && r < low) || (p > high && q > high && r > high)) return false;
  }
  return true;
}

/** Reorders a range so that the triangles before `middle` have the lower centres along an axis. */
function partition(
  order: Uint32Array,
  centres: Float64Array,
  axis: number,
  from: number,
  middle: number,
  to: number,
): void {
  for (let low = from, high = to - 1; low < high; ) {
    const pivot = centres[3 * order[middle] + axis];
    let i = low;
    let j = high;
    while (i <= j) {
      while (centres[3 * order[i] + axis] < pivot) i++;
      while (centres[3 * order[j] + axis] > pivot) j--;
      if (i > j) break;
      const held = order[i];
      order[i++] = order[j];
      order[j--] = held;
    }
    if (j < middle) low = i;
    if (middle < i) high = j;
  }
}

/** A balanced tree of bounding boxes that can follow a mesh through edits. Node n has children 2n and 2n + 1. */
export class TriangleTree {
  /** Six numbers for each node; the root is node 1. */
  readonly boxes: Float64Array;
  /** The first node that is a leaf, which is also how many there are. */
  readonly leaves: number;
  /** For each leaf its first triangle, and for each triangle the next of its leaf; -1 ends the list. */
  readonly first: Int32Array;
  next: Int32Array;
  leafOf: Int32Array;
  private readonly mesh: Triangles;
  readonly found: number[] = [];

  constructor(mesh: Triangles, count = mesh.triangles.length / 3) {
    const { positions, triangles } = mesh;
    this.mesh = mesh;
    this.leaves = 2 ** Math.max(0, Math.ceil(Math.log2(count / LEAF_SIZE)));
    this.boxes = new Float64Array(12 * this.leaves);
    this.first = new Int32Array(this.leaves).fill(-1);
    this.next = new Int32Array(count);
    this.leafOf = new Int32Array(count);
    const centres = new Float64Array(3 * count);
    for (let h = 0; h < 3 * count; h += 3) {
      for (let k = 0; k < 3; k++)
        centres[h + k] =
          positions[3 * triangles[h] + k] +
          positions[3 * triangles[h + 1] + k] +
          positions[3 * triangles[h + 2] + k];
    }
    this.divide(1, countingNumbers(count), centres, 0, count);
    this.fitBoxes();
  }

  /** Puts the triangles whose leaves meet a box into `found`, and returns how many there are. */
  search(box: Float64Array): number {
    const { boxes, leaves, first, next, found } = this;
    const left = box[0];
    const bottom = box[1];
    const back = box[2];
    const right = box[3];
    const top = box[4];
    const front = box[5];
    let count = 0;
    let node = 1;
    do {
      const at = 6 * node;
      const meets =
        boxes[at] <= right &&
        boxes[at + 3] >= left &&
        boxes[at + 1] <= top &&
        boxes[at + 4] >= bottom &&
        boxes[at + 2] <= front &&
        boxes[at + 5] >= back;
      if (meets && node < leaves) {
        node *= 2;
        continue;
      }
      if (meets) for (let t = first[node - leaves]; t >= 0; t = next[t]) found[count++] = t;
      // On to the next sibling of the nearest ancestor that has one; past the last, that is the root again.
      for (node++; (node & 1) === 0; ) node >>= 1;
    } while (node > 1);
    return count;
  }

  /** Takes in a new triangle, which was part of another. */
  insert(t: number, beside: number): void {
    if (t >= this.next.length) {
      const [next, leafOf] = [new Int32Array(2 * t), new Int32Array(2 * t)];
      next.set(this.next);
      leafOf.set(this.leafOf);
      [this.next, this.leafOf] = [next, leafOf];
    }
    this.link(t, this.leafOf[beside]);
  }

  /** Widens the boxes of a triangle that now has vertex v for a corner. */
  follow(t: number, v: number): void {
    const { boxes } = this;
    const { positions } = this.mesh;
    const x = positions[3 * v];
    const y = positions[3 * v + 1];
    const z = positions[3 * v + 2];
    for (let node = this.leaves + this.leafOf[t]; node > 0; node >>= 1) {
      const at = 6 * node;
      if (
        x >= boxes[at] &&
        y >= boxes[at + 1] &&
        z >= boxes[at + 2] &&
        x <= boxes[at + 3] &&
        y <= boxes[at + 4] &&
        z <= boxes[at + 5]
      )
        return;
      enclose(boxes, at, positions, v);
    }
  }

  /** Keeps the triangles that had the `old` numbers, under their new ones, and shrinks the boxes to fit them. */
  refit(old: Uint32Array): void {
    const leafOf = this.leafOf.slice();
    this.first.fill(-1);
    for (let t = 0; t < old.length; t++) this.link(t, leafOf[old[t]]);
    this.fitBoxes();
  }

  private fitBoxes(): void {
    const { boxes, leaves, first, next } = this;
    const { positions, triangles } = this.mesh;
    for (let leaf = 0; leaf < leaves; leaf++) {
      emptyBox(boxes, 6 * (leaves + leaf));
      for (let t = first[leaf]; t >= 0; t = next[t])
        for (let h = 3 * t; h < 3 * t + 3; h++) enclose(boxes, 6 * (leaves + leaf), positions, triangles[h]);
    }
    for (let at = 6 * (leaves - 1); at > 0; at -= 6) {
      for (let k = 0; k < 3; k++) {
        boxes[at + k] = Math.min(boxes[2 * at + k], boxes[2 * at + 6 + k]);
        boxes[at + 3 + k] = Math.max(boxes[2 * at + 3 + k], boxes[2 * at + 9 + k]);
      }
    }
  }

  private link(t: number, leaf: number): void {
    this.leafOf[t] = leaf;
    this.next[t] = this.first[leaf];
    this.first[leaf] = t;
  }

  private divide(node: number, order: Uint32Array, centres: Float64Array, from: number, to: number): void {
    const { boxes } = this;
    const at = 6 * node;
    emptyBox(boxes, at);
    if (node >= this.leaves) {
      for (let i = from; i < to; i++) this.link(order[i], node - this.leaves);
      return;
    }
    // A few of the centres are enough to choose the axis.
    for (let i = from, step = 1 + ((to - from) >> 5); i < to; i += step)
      enclose(boxes, at, centres, order[i]);
    let axis = 0;
    for (let k = 1; k < 3; k++)
      if (boxes[at + 3 + k] - boxes[at + k] > boxes[at + 3 + axis] - boxes[at + axis]) axis = k;
    const middle = (from + to) >> 1;
    partition(order, centres, axis, from, middle, to);
    this.divide(2 * node, order, centres, from, middle);
    this.divide(2 * node + 1, order, centres, middle, to);
  }
}
