// The closest point of a mesh, by a balanced tree of bounding boxes. The remesher has its own, in WebAssembly, which
// follows edits; this one costs no memory of that kind, so any number of maps can keep one.

import quickselect from 'quickselect';
import { countingNumbers } from '../../support/arrays.ts';

const LEAF_SIZE = 4;

export class NearestTriangle {
  /** The diagonal of the mesh's bounding box. */
  readonly extent: number;
  /** What the last search found, or -1, and the point's barycentric coordinates in it. */
  triangle = -1;
  readonly weights = new Float64Array(3);
  /** x, y, z of the target, then the squared distance to the best point. */
  private readonly target = new Float64Array(4);
  /** Node 1 has all of these triangles, and nodes 2n and 2n + 1 have the halves of what node n has. */
  private readonly order: Uint32Array;
  /** For each node, the least x, y, z and then the greatest. */
  private readonly boxes: Float64Array;

  constructor(
    protected readonly positions: Float64Array,
    protected readonly triangles: Uint32Array,
  ) {
    const count = triangles.length / 3;
    const centres = new Float64Array(3 * count);
    for (let h = 0; h < 3 * count; h++)
      for (let k = 0; k < 3; k++) centres[h - (h % 3) + k] += positions[3 * triangles[h] + k];
    this.order = countingNumbers(count);
    this.boxes = new Float64Array(12 * 2 ** Math.max(0, Math.ceil(Math.log2(count / LEAF_SIZE))));
    this.divide(1, 0, count, centres);
    this.extent = Math.hypot(...[6, 7, 8].map((low) => this.boxes[low + 3] - this.boxes[low]));
  }

  get distance(): number {
    return Math.sqrt(this.target[3]);
  }

  /** Finds the point closest to point `index` of some positions. Beyond `reach` it finds none, and is that far. */
  find(positions: Float64Array, index = 0, reach = Infinity): void {
    for (let k = 0; k < 3; k++) this.target[k] = positions[3 * index + k];
    this.target[3] = reach * reach;
    this.triangle = -1;
    this.descend(1, 0, this.order.length);
  }

  /** Writes the point that was found as point `index` of some positions. */
  write(out: Float64Array, index = 0): void {
    const { positions, triangles, weights, triangle } = this;
    for (let k = 0; k < 3; k++) {
      let blend = 0;
      for (let i = 0; i < 3; i++) blend += weights[i] * positions[3 * triangles[3 * triangle + i] + k];
      out[3 * index + k] = blend;
    }
  }

  private divide(node: number, from: number, to: number, centres: Float64Array): void {
    const { boxes, order, positions, triangles } = this;
    const at = 6 * node;
    const isLeaf = to - from <= LEAF_SIZE;
    boxes.fill(Infinity, at, at + 3).fill(-Infinity, at + 3, at + 6);
    const enclose = (points: Float64Array, first: number): void => {
      for (let k = 0; k < 3; k++) {
        boxes[at + k] = Math.min(boxes[at + k], points[first + k]);
        boxes[at + 3 + k] = Math.max(boxes[at + 3 + k], points[first + k]);
      }
    };
    // A few of the triangles are enough to choose the axis.
    for (let i = from; i < to; i += 1 + ((to - from) >> 4))
      for (let h = 3 * order[i]; h < 3 * order[i] + (isLeaf ? 3 : 1); h++)
        enclose(positions, 3 * triangles[h]);
    if (isLeaf) return;
    const sides = [0, 1, 2].map((k) => boxes[at + 3 + k] - boxes[at + k]);
    const [axis, middle] = [sides.indexOf(Math.max(...sides)), (from + to) >> 1];
    quickselect(
      order as unknown as number[],
      middle,
      from,
      to - 1,
      (a, b) => centres[3 * a + axis] - centres[3 * b + axis],
    );
    this.divide(2 * node, from, middle, centres);
    this.divide(2 * node + 1, middle, to, centres);
    for (let corner = 2 * at; corner < 2 * at + 12; corner += 3) enclose(boxes, corner);
  }

  private descend(node: number, from: number, to: number): void {
    if (to - from <= LEAF_SIZE) {
      for (let i = from; i < to; i++) this.tryTriangle(this.order[i]);
      return;
    }
    const middle = (from + to) >> 1;
    const left = this.squaredGapTo(2 * node);
    const right = this.squaredGapTo(2 * node + 1);
    if (right <= left && right < this.target[3]) this.descend(2 * node + 1, middle, to);
    if (left < this.target[3]) this.descend(2 * node, from, middle);
    if (right > left && right < this.target[3]) this.descend(2 * node + 1, middle, to);
  }

  private squaredGapTo(node: number): number {
    const { target, boxes } = this;
    let squared = 0;
    for (let k = 0; k < 3; k++)
      squared += Math.max(0, boxes[6 * node + k] - target[k], target[k] - boxes[6 * node + 3 + k]) ** 2;
    return squared;
  }

  private tryTriangle(t: number): void {
    const { positions, triangles, target, weights } = this;
    const a = 3 * triangles[3 * t];
    const b = 3 * triangles[3 * t + 1];
    const c = 3 * triangles[3 * t + 2];
    const ux = positions[b] - positions[a];
    const uy = positions[b + 1] - positions[a + 1];
    const uz = positions[b + 2] - positions[a + 2];
    const vx = positions[c] - positions[a];
    const vy = positions[c + 1] - positions[a + 1];
    const vz = positions[c + 2] - positions[a + 2];
    const px = target[0] - positions[a];
    const py = target[1] - positions[a + 1];
    const pz = target[2] - positions[a + 2];
    const uu = ux * ux + uy * uy + uz * uz;
    const uv = ux * vx + uy * vy + uz * vz;
    const vv = vx * vx + vy * vy + vz * vz;
    const up = ux * px + uy * py + uz * pz;
    const vp = vx * px + vy * py + vz * pz;
    const determinant = uu * vv - uv * uv;
    let s = (vv * up - uv * vp) / determinant;
    let r = (uu * vp - uv * up) / determinant;
    if (!(s >= 0 && r >= 0 && s + r <= 1 && determinant > 1e-14 * uu * vv)) {
      // The closest point of each side, and its squared distance less that of the first corner.
      const ww = uu - 2 * uv + vv;
      const wp = vp - up - uv + uu;
      const onU = up <= 0 ? 0 : up >= uu ? 1 : up / uu;
      const onV = vp <= 0 ? 0 : vp >= vv ? 1 : vp / vv;
      const onW = wp <= 0 ? 0 : wp >= ww ? 1 : wp / ww;
      const toU = onU * (onU * uu - 2 * up);
      const toV = onV * (onV * vv - 2 * vp);
      const toW = uu - 2 * up + onW * (onW * ww - 2 * wp);
      const isW = toW < toU && toW < toV;
      s = isW ? 1 - onW : toU <= toV ? onU : 0;
      r = isW ? 1 - s : toU <= toV ? 0 : onV;
    }
    const squared = (px - s * ux - r * vx) ** 2 + (py - s * uy - r * vy) ** 2 + (pz - s * uz - r * vz) ** 2;
    if (squared >= target[3]) return;
    target[3] = squared;
    this.triangle = t;
    weights[0] = 1 - s - r;
    weights[1] = s;
    weights[2] = r;
  }
}

/** Points of the plane as positions with z = 0. */
export function liftPoints(points: ArrayLike<number>): Float64Array {
  const positions = new Float64Array(1.5 * points.length);
  for (let i = 0; i < points.length / 2; i++) {
    positions[3 * i] = points[2 * i];
    positions[3 * i + 1] = points[2 * i + 1];
  }
  return positions;
}
