import { ClosestPoint } from './closest-point.ts';
import { TriangleTree } from './triangle-tree.ts';

/** The exact closest point of a whole mesh. */
export class NearestTriangle extends ClosestPoint {
  /** The diagonal of the mesh's bounding box. */
  readonly extent: number;
  readonly tree: TriangleTree;
  private readonly pending = new Int32Array(64);
  private readonly pendingGaps = new Float64Array(64);

  constructor(positions: Float64Array, triangles: Uint32Array) {
    super(positions, triangles);
    this.tree = new TriangleTree({ positions, triangles });
    const [left, bottom, back, right, top, front] = this.tree.boxes.subarray(6);
    this.extent = Math.hypot(right - left, top - bottom, front - back);
  }

  /** Finds the point closest to point `index` of some positions. Beyond `reach` it finds none, and is that far. */
  find(positions: Float64Array, index = 0, reach = Infinity): void {
    this.aim(positions, index);
    this.state[3] = reach * reach;
    this.descend(1, 0);
  }

  /** The same from a triangle that is likely to be near. It settles for any point within `enough`. */
  findFrom(hint: number, positions: Float64Array, index = 0, enough = 0, reach = Infinity): void {
    this.aim(positions, index);
    this.state[3] = reach * reach;
    this.tryTriangle(hint);
    // The smallest node round it that is near the target, and then the other half of ever larger ones.
    if (this.state[3] <= enough * enough) return;
    let node = this.tree.leaves + this.tree.leafOf[hint];
    while (node > 1 && this.squaredGapTo(node) > enough * enough + this.state[3] / 16) node >>= 1;
    this.descend(node, enough * enough);
    for (; node > 1 && this.state[3] > enough * enough; node >>= 1)
      if (this.squaredGapTo(node ^ 1) < this.state[3]) this.descend(node ^ 1, enough * enough);
  }

  private descend(root: number, enough: number): void {
    const { state, pending, pendingGaps } = this;
    const { leaves, first, next } = this.tree;
    pending[0] = root;
    pendingGaps[0] = 0;
    for (let count = 1; count > 0 && state[3] > enough; ) {
      const node = pending[--count];
      if (pendingGaps[count] >= state[3]) continue;
      if (node >= leaves) {
        for (let t = first[node - leaves]; t >= 0; t = next[t]) this.tryTriangle(t);
        continue;
      }
      const left = this.squaredGapTo(2 * node);
      const right = this.squaredGapTo(2 * node + 1);
      pendingGaps[count] = Math.max(left, right);
      pending[count++] = left < right ? 2 * node + 1 : 2 * node;
      pendingGaps[count] = Math.min(left, right);
      pending[count++] = left < right ? 2 * node : 2 * node + 1;
    }
  }

  private squaredGapTo(node: number): number {
    const { state } = this;
    const { boxes } = this.tree;
    let squared = 0;
    for (let k = 0; k < 3; k++) {
      const below = boxes[6 * node + k] - state[k];
      const above = state[k] - boxes[6 * node + 3 + k];
      if (below > 0) squared += below * below;
      else if (above > 0) squared += above * above;
    }
    return squared;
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
