import { lowerFirst } from '../geography/polygons.ts';
import { type BisectionMesh, type Leaves, REACH } from './bisection-mesh.ts';

/** A segment is not split this close to an end: the stub's direction would be lost to rounding. */
const SHORTEST_PIECE = 1e-13;

/**
 * A map of the plane that is linear on each triangle of a mesh and leaves everything outside it in place.
 * While no triangle is turned over it is one-to-one, so lines that did not cross never do.
 */
export class Warp {
  /** x, y pairs of the line being mapped. */
  private line: number[] = [];

  constructor(
    private readonly mesh: BisectionMesh,
    private readonly leaves: Leaves,
    private readonly images: Float64Array,
  ) {}

  /** The exact image of a line: it gains a point wherever it crosses an edge of the mesh. */
  path(points: Float64Array, isClosed = false): Float64Array {
    this.line = [];
    for (let i = 0; i < points.length; i += 2) {
      this.addImage(points[i], points[i + 1]);
      if (isClosed || i + 2 < points.length) this.addBends(points, i, (i + 2) % points.length);
    }
    return Float64Array.from(this.line);
  }

  private addBends(points: Float64Array, i: number, j: number): void {
    const [from, to] = lowerFirst(points, i, j);
    const bends: number[] = [];
    this.findBends(-1, points[from], points[from + 1], points[to], points[to + 1], bends);
    for (let k = 0; k < bends.length; k += 2) {
      const at = from === i ? k : bends.length - 2 - k;
      this.addImage(bends[at], bends[at + 1]);
    }
  }

  /** Where a segment within a node, or with -1 within the whole square, crosses edges. */
  private findBends(node: number, ax: number, ay: number, bx: number, by: number, bends: number[]): void {
    if (node >= 0 && this.leaves.triangleOf[node] >= 0) return;
    const { corners, firstChild } = this.mesh;
    // Nodes `right` and `right + 1` lie on either side of the line between two vertices.
    const right = node < 0 ? 0 : firstChild[node];
    const from = node < 0 ? 0 : corners[3 * node];
    const to = node < 0 ? 2 : corners[3 * right];
    const a = this.rightOf(from, to, ax, ay);
    const b = this.rightOf(from, to, bx, by);
    const along = a / (a - b);
    const length = Math.abs(bx - ax) + Math.abs(by - ay);
    if (a * b >= 0 || Math.min(along, 1 - along) * length < SHORTEST_PIECE) {
      this.findBends(a + b > 0 ? right : right + 1, ax, ay, bx, by, bends);
      return;
    }
    const x = ax + along * (bx - ax);
    const y = ay + along * (by - ay);
    this.findBends(a > 0 ? right : right + 1, ax, ay, x, y, bends);
    bends.push(x, y);
    this.findBends(b > 0 ? right : right + 1, x, y, bx, by, bends);
  }

  private rightOf(from: number, to: number, x: number, y: number): number {
    const { points } = this.mesh;
    const fromX = points[2 * from];
    const fromY = points[2 * from + 1];
    return (x - fromX) * (points[2 * to + 1] - fromY) - (y - fromY) * (points[2 * to] - fromX);
  }

  private addImage(x: number, y: number): void {
    if (Math.max(Math.abs(x), Math.abs(y)) >= REACH) {
      this.line.push(x, y);
      return;
    }
    const { corners, firstChild } = this.mesh;
    let node = this.rightOf(0, 2, x, y) > 0 ? 0 : 1;
    while (this.leaves.triangleOf[node] < 0) {
      const child = firstChild[node];
      node = this.rightOf(corners[3 * node], corners[3 * child], x, y) > 0 ? child : child + 1;
    }
    const { images } = this;
    const a = corners[3 * node];
    const b = corners[3 * node + 1];
    const c = corners[3 * node + 2];
    const twiceArea = 2 * this.mesh.area(node);
    const towardsB = this.rightOf(a, c, x, y) / twiceArea;
    const towardsC = -this.rightOf(a, b, x, y) / twiceArea;
    for (let axis = 0; axis < 2; axis++) {
      const origin = images[2 * a + axis];
      this.line.push(
        origin + (towardsB * (images[2 * b + axis] - origin) + towardsC * (images[2 * c + axis] - origin)),
      );
    }
  }
}
