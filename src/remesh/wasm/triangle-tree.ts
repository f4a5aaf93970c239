// A bounding volume hierarchy of axis-aligned boxes, split at the median. Boxes are in single precision, x, y, z to a
// SIMD vector. Rounding keeps the order of numbers, so boxes that meet still do.
import { addressOf, arrayOf, grown, Integers, integers, List, Reals } from '../../support/wasm/arrays';
import { Vector } from './geometry';

const LEAF_SIZE = 4;
/** More than single precision can be off by, in a mesh whose diagonal is 1. */
const ROUNDING: f32 = 2.5e-7;

export function rounded(place: Vector): v128 {
  return f32x4(f32(place.x), f32(place.y), f32(place.z), 0);
}

export function roundedAt(points: Reals, i: i32): v128 {
  return f32x4(f32(points[3 * i]), f32(points[3 * i + 1]), f32(points[3 * i + 2]), 0);
}

export class Box {
  low: v128 = f32x4.splat(Infinity);
  high: v128 = f32x4.splat(-Infinity);

  set(low: v128, high: v128): Box {
    this.low = low;
    this.high = high;
    return this;
  }

  empty(): Box {
    return this.set(f32x4.splat(Infinity), f32x4.splat(-Infinity));
  }

  enclose(point: v128): Box {
    return this.set(f32x4.pmin(this.low, point), f32x4.pmax(this.high, point));
  }

  /** Makes it the box of triangle t. */
  around(points: Reals, triangles: Integers, t: i32): Box {
    const a = roundedAt(points, triangles[3 * t]);
    const b = roundedAt(points, triangles[3 * t + 1]);
    const c = roundedAt(points, triangles[3 * t + 2]);
    return this.set(f32x4.pmin(a, f32x4.pmin(b, c)), f32x4.pmax(a, f32x4.pmax(b, c)));
  }

  widen(margin: f64): Box {
    const by = f32x4.splat(f32(margin) + ROUNDING);
    return this.set(f32x4.sub(this.low, by), f32x4.add(this.high, by));
  }

  meets(low: v128, high: v128): bool {
    return !v128.any_true(v128.or(f32x4.gt(this.low, high), f32x4.gt(low, this.high)));
  }
}

const box = new Box();
const other = new Box();

function coordinate(items: StaticArray<v128>, i: i32, axis: i32): f32 {
  return load<f32>(addressOf(items) + 16 * i + 4 * axis);
}

/** Reorders a range so that the items before `middle` are the lower along an axis. */
function partition(items: StaticArray<v128>, axis: i32, from: i32, middle: i32, to: i32): void {
  for (let low = from, high = to - 1; low < high; ) {
    const pivot = coordinate(items, middle, axis);
    let i = low;
    let j = high;
    while (i <= j) {
      while (coordinate(items, i, axis) < pivot) i++;
      while (coordinate(items, j, axis) > pivot) j--;
      if (i > j) break;
      const held = items[i];
      items[i++] = items[j];
      items[j--] = held;
    }
    if (j < middle) low = i;
    if (middle < i) high = j;
  }
}

/** A balanced tree that can follow a mesh through edits. The root is node 1, and node n has children 2n and 2n + 1. */
export class TriangleTree {
  /** The first node that is a leaf, which is also how many there are. */
  leaves: i32;
  /** The low and the high corner of each node's box. */
  corners: StaticArray<v128>;
  /** For each leaf its first triangle, and for each triangle the next of its leaf; -1 ends the list. */
  first: Integers;
  next: Integers;
  leafOf: Integers;
  found: List = new List();

  /** Of the first `count` triangles, it leaves out those that have been removed. */
  constructor(points: Reals, triangles: Integers, count: i32) {
    let leaves = 1;
    while (LEAF_SIZE * leaves < count) leaves *= 2;
    this.leaves = leaves;
    this.corners = arrayOf<v128>(4 * leaves);
    this.first = integers(leaves).fill(-1);
    this.next = integers(count);
    this.leafOf = integers(count);
    // Each carries its triangle's number in its spare lane.
    const centres = arrayOf<v128>(count);
    let present = 0;
    for (let t = 0; t < count; t++)
      if (triangles[3 * t] >= 0)
        centres[present++] = i32x4.replace_lane(
          f32x4.add(box.around(points, triangles, t).low, box.high),
          3,
          t,
        );
    this.divide(1, centres, 0, present);
    this.fitBoxes(points, triangles);
  }

  boxOf(node: i32, out: Box): Box {
    return out.set(this.corners[2 * node], this.corners[2 * node + 1]);
  }

  /** The squared distance from a point to a node's box, or a little less. */
  squaredGap(node: i32, point: v128): f64 {
    const outside = f32x4.pmax(
      f32x4.sub(this.corners[2 * node], point),
      f32x4.sub(point, this.corners[2 * node + 1]),
    );
    const gap = f32x4.pmax(f32x4.sub(outside, f32x4.splat(ROUNDING)), f32x4.splat(0));
    const squares = f32x4.mul(gap, gap);
    return f32x4.extract_lane(squares, 0) + f32x4.extract_lane(squares, 1) + f32x4.extract_lane(squares, 2);
  }

  /** The triangles whose leaves meet a box. The list lasts until the next search. */
  search(within: Box): List {
    const found = this.found.clear();
    let node = 1;
    do {
      const meets = within.meets(this.corners[2 * node], this.corners[2 * node + 1]);
      if (meets && node < this.leaves) {
        node *= 2;
        continue;
      }
      if (meets) for (let t = this.first[node - this.leaves]; t >= 0; t = this.next[t]) found.push(t);
      // On to the next sibling of the nearest ancestor that has one; past the last, that is the root again.
      node = (node + 1) >> ctz(node + 1);
    } while (node > 1);
    return found;
  }

  /** Takes in a new triangle, which was part of another. */
  insert(t: i32, beside: i32): void {
    if (t >= this.next.length) {
      this.next = grown(this.next, 2 * t);
      this.leafOf = grown(this.leafOf, 2 * t);
    }
    this.link(t, this.leafOf[beside]);
  }

  /** Widens the boxes of a triangle that has changed. */
  follow(points: Reals, triangles: Integers, t: i32): void {
    box.around(points, triangles, t);
    for (let node = this.leaves + this.leafOf[t]; node > 0; node >>= 1)
      this.setBox(node, this.boxOf(node, other).enclose(box.low).enclose(box.high));
  }

  /** Keeps the triangles that had the `old` numbers, under their new ones, and shrinks the boxes to fit them. */
  refit(points: Reals, triangles: Integers, old: Integers): void {
    this.first.fill(-1);
    for (let t = 0; t < old.length; t++) this.link(t, this.leafOf[old[t]]);
    this.fitBoxes(points, triangles);
  }

  private setBox(node: i32, to: Box): void {
    this.corners[2 * node] = to.low;
    this.corners[2 * node + 1] = to.high;
  }

  private fitBoxes(points: Reals, triangles: Integers): void {
    const corners = this.corners;
    for (let leaf = 0; leaf < this.leaves; leaf++) {
      box.empty();
      for (let t = this.first[leaf]; t >= 0; t = this.next[t])
        box.enclose(other.around(points, triangles, t).low).enclose(other.high);
      this.setBox(this.leaves + leaf, box);
    }
    for (let node = this.leaves - 1; node > 0; node--) {
      corners[2 * node] = f32x4.pmin(corners[4 * node], corners[4 * node + 2]);
      corners[2 * node + 1] = f32x4.pmax(corners[4 * node + 1], corners[4 * node + 3]);
    }
  }

  private link(t: i32, leaf: i32): void {
    this.leafOf[t] = leaf;
    this.next[t] = this.first[leaf];
    this.first[leaf] = t;
  }

  private divide(node: i32, centres: StaticArray<v128>, from: i32, to: i32): void {
    if (node >= this.leaves) {
      for (let i = from; i < to; i++) this.link(i32x4.extract_lane(centres[i], 3), node - this.leaves);
      return;
    }
    // A few of the centres are enough to choose the axis.
    box.empty();
    for (let i = from, step = 1 + ((to - from) >> 5); i < to; i += step)
      box.enclose(f32x4.replace_lane(centres[i], 3, 0));
    const sides = f32x4.sub(box.high, box.low);
    const x = f32x4.extract_lane(sides, 0);
    const y = f32x4.extract_lane(sides, 1);
    const middle = (from + to) >> 1;
    partition(centres, f32x4.extract_lane(sides, 2) > max(x, y) ? 2 : i32(y > x), from, middle, to);
    this.divide(2 * node, centres, from, middle);
    this.divide(2 * node + 1, centres, middle, to);
  }
}
