import { Integers, integers, List, Reals } from '../../support/wasm/arrays';
import { greater, lesser, Vector } from './geometry';
import { rounded, TriangleTree } from './triangle-tree';

/** Finds the point of one triangle that is closest to a target, and keeps the best answer since `aim`. */
export class ClosestPoint {
  /** The best triangle so far, or -1. */
  triangle: i32 = -1;
  /** The best point's barycentric coordinates but the first. That of a corner is exactly 0 on the opposite side. */
  second: f64 = 0;
  third: f64 = 0;
  squared: f64 = Infinity;
  protected target: Vector = new Vector();
  /** The same coordinates in the triangle that was tried last. */
  protected triedSecond: f64 = 0;
  protected triedThird: f64 = 0;

  constructor(
    public positions: Reals,
    public triangles: Integers,
  ) {}

  get distance(): f64 {
    return Math.sqrt(this.squared);
  }

  /** Whether the target is over the best triangle, and not beside it. */
  get isInside(): bool {
    return this.second > 0 && this.third > 0 && 1 - this.second - this.third > 0;
  }

  aim(target: Vector): void {
    this.target.copy(target);
    this.squared = Infinity;
    this.triangle = -1;
  }

  /** Writes the best point. */
  point(out: Vector): Vector {
    const triangles = this.triangles;
    const h = 3 * this.triangle;
    return out.blend(
      this.positions,
      triangles[h],
      triangles[h + 1],
      triangles[h + 2],
      this.second,
      this.third,
    );
  }

  /** Writes the best point's three barycentric coordinates, as entry i. */
  storeWeights(weights: Reals, i: i32): void {
    weights[3 * i] = 1 - this.second - this.third;
    weights[3 * i + 1] = this.second;
    weights[3 * i + 2] = this.third;
  }

  /** Returns the squared distance to it. */
  tryTriangle(t: i32): f64 {
    const positions = this.positions;
    const a = 3 * this.triangles[3 * t];
    const b = 3 * this.triangles[3 * t + 1];
    const c = 3 * this.triangles[3 * t + 2];
    const ux = positions[b] - positions[a];
    const uy = positions[b + 1] - positions[a + 1];
    const uz = positions[b + 2] - positions[a + 2];
    const vx = positions[c] - positions[a];
    const vy = positions[c + 1] - positions[a + 1];
    const vz = positions[c + 2] - positions[a + 2];
    const px = this.target.x - positions[a];
    const py = this.target.y - positions[a + 1];
    const pz = this.target.z - positions[a + 2];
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
      const onU = lesser(1, greater(0, up / uu));
      const onV = lesser(1, greater(0, vp / vv));
      const onW = lesser(1, greater(0, wp / ww));
      const toU = onU * (onU * uu - 2 * up);
      const toV = onV * (onV * vv - 2 * vp);
      const toW = uu - 2 * up + onW * (onW * ww - 2 * wp);
      const isW = toW < toU && toW < toV;
      s = isW ? 1 - onW : toU <= toV ? onU : 0;
      r = isW ? 1 - s : toU <= toV ? 0 : onV;
    }
    this.triedSecond = s;
    this.triedThird = r;
    const x = px - s * ux - r * vx;
    const y = py - s * uy - r * vy;
    const z = pz - s * uz - r * vz;
    const squared = x * x + y * y + z * z;
    if (squared >= this.squared) return squared;
    this.squared = squared;
    this.triangle = t;
    this.second = s;
    this.third = r;
    return squared;
  }
}

/**
 * Slides over a surface for as long as that brings it closer to the target. Unlike a search in space, it
 * cannot jump to another layer that happens to be near.
 */
export class SurfaceWalker extends ClosestPoint {
  twins: Integers;
  private visited: Integers;
  private pending: List = new List();
  private walks: i32 = 0;

  constructor(positions: Reals, triangles: Integers, twins: Integers) {
    super(positions, triangles);
    this.twins = twins;
    this.visited = integers(twins.length / 3);
  }

  /** With some `slack`, it climbs out of dents: it crosses triangles up to that much farther than the best. */
  walkFrom(start: i32, slack: f64 = 0): void {
    const pending = this.pending.clear();
    const walk = ++this.walks;
    pending.push(start);
    for (let i = 0; i < pending.length; i++) {
      const t = pending.items[i];
      if (this.visited[t] === walk) continue;
      this.visited[t] = walk;
      const before = this.squared;
      const squared = this.tryTriangle(t);
      const first = 1 - this.triedSecond - this.triedThird;
      if (slack > 0) {
        if (Math.sqrt(squared) > this.distance + slack) continue;
      } else if (squared > this.squared * (1 + 1e-9)) continue;
      else if (first > 0 && this.triedSecond > 0 && this.triedThird > 0) return;
      // What lay beside the last best triangle is behind it now.
      else if (squared < before * (1 - 1e-9)) pending.length = i + 1;
      // The side nearest the target goes first. The others count too, as they may lie on it or end on it.
      const nearest = this.triedThird === 0 ? 0 : first === 0 ? 1 : 2;
      for (let side = nearest; side < nearest + 3; side++) {
        const twin = this.twins[3 * t + (side % 3)];
        if (twin >= 0 && this.visited[twin / 3] !== walk) pending.push(twin / 3);
      }
    }
  }
}

/** The exact closest point of a whole mesh. */
export class NearestTriangle extends SurfaceWalker {
  tree: TriangleTree;

  constructor(positions: Reals, triangles: Integers, twins: Integers, count: i32) {
    super(positions, triangles, twins);
    this.tree = new TriangleTree(positions, triangles, count);
  }

  /** Starts from a triangle that is likely to be near. It settles for any point within `enough`, and looks no farther than `reach`. */
  findFrom(hint: i32, target: Vector, enough: f64 = 0, reach: f64 = Infinity): void {
    const tree = this.tree;
    const settled = enough * enough;
    this.aim(target);
    this.squared = reach * reach;
    if (this.tryTriangle(hint) <= settled) return;
    // The smallest node round it that is near the target, and then the other half of ever larger ones.
    const point = rounded(target);
    let node = tree.leaves + tree.leafOf[hint];
    while (node > 1 && tree.squaredGap(node, point) > settled + this.squared / 16) node >>= 1;
    this.descend(node, point, settled);
    for (; node > 1 && this.squared > settled; node >>= 1)
      if (tree.squaredGap(node ^ 1, point) < this.squared) this.descend(node ^ 1, point, settled);
  }

  /** The same from a triangle that is a few steps away at most, where a walk is quicker than the tree. */
  findNear(start: i32, target: Vector, enough: f64, reach: f64): void {
    this.aim(target);
    this.walkFrom(start);
    if (this.distance > enough) this.findFrom(this.triangle, target, enough, reach);
  }

  private descend(node: i32, point: v128, settled: f64): void {
    const tree = this.tree;
    if (node >= tree.leaves) {
      for (let t = tree.first[node - tree.leaves]; t >= 0 && this.squared > settled; t = tree.next[t])
        this.tryTriangle(t);
      return;
    }
    const left = tree.squaredGap(2 * node, point);
    const right = tree.squaredGap(2 * node + 1, point);
    const nearer = 2 * node + i32(right < left);
    if (lesser(left, right) < this.squared) this.descend(nearer, point, settled);
    if (greater(left, right) < this.squared && this.squared > settled)
      this.descend(nearer ^ 1, point, settled);
  }
}
