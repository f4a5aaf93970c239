import type { Triangles } from './triangle-tree.ts';

/** Finds the point of one triangle that is closest to `target`, and keeps the best answer since `aim`. */
export class ClosestPoint {
  /** The best triangle so far, or -1. */
  triangle = -1;
  /** The best point's barycentric coordinates; exactly 0 for a corner when it is on the opposite side. */
  readonly weights = new Float64Array(3);
  /** x, y, z of the target, then the squared distance to the best point. */
  protected readonly state = new Float64Array(4);
  /** Barycentric coordinates in the triangle tried last, then the squared distance to it. */
  protected readonly trial = new Float64Array(4);

  constructor(
    protected positions: Float64Array,
    protected triangles: Uint32Array,
  ) {}

  get distance(): number {
    return Math.sqrt(this.state[3]);
  }

  /** Turns to other triangles. */
  lookAt(positions: Float64Array, triangles: Uint32Array): void {
    this.positions = positions;
    this.triangles = triangles;
  }

  /** Starts a search for point `index` of some positions. */
  aim(positions: Float64Array, index = 0): void {
    const { state } = this;
    state[0] = positions[3 * index];
    state[1] = positions[3 * index + 1];
    state[2] = positions[3 * index + 2];
    state[3] = Infinity;
    this.triangle = -1;
  }

  aimAtMiddle(positions: Float64Array, a: number, b: number, c: number): void {
    this.aim(positions, a);
    for (let k = 0; k < 3; k++)
      this.state[k] = (positions[3 * a + k] + positions[3 * b + k] + positions[3 * c + k]) / 3;
  }

  /** Writes the best point as point `index` of some positions. */
  write(out: Float64Array, index = 0): void {
    const { positions, triangles, weights } = this;
    const a = 3 * triangles[3 * this.triangle];
    const b = 3 * triangles[3 * this.triangle + 1];
    const c = 3 * triangles[3 * this.triangle + 2];
    for (let k = 0; k < 3; k++) {
      out[3 * index + k] =
        weights[0] * positions[a + k] + weights[1] * positions[b + k] + weights[2] * positions[c + k];
    }
  }

  tryTriangle(t: number): void {
    const { positions, triangles, state, trial } = this;
    const a = 3 * triangles[3 * t];
    const b = 3 * triangles[3 * t + 1];
    const c = 3 * triangles[3 * t + 2];
    const ux = positions[b] - positions[a];
    const uy = positions[b + 1] - positions[a + 1];
    const uz = positions[b + 2] - positions[a + 2];
    const vx = positions[c] - positions[a];
    const vy = positions[c + 1] - positions[a + 1];
    const vz = positions[c + 2] - positions[a + 2];
    const px = state[0] - positions[a];
    const py = state[1] - positions[a + 1];
    const pz = state[2] - positions[a + 2];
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
    trial[0] = 1 - s - r;
    trial[1] = s;
    trial[2] = r;
    const x = px - s * ux - r * vx;
    const y = py - s * uy - r * vy;
    const z = pz - s * uz - r * vz;
    const squared = x * x + y * y + z * z;
    trial[3] = squared;
    if (squared >= state[3]) return;
    state[3] = squared;
    this.triangle = t;
    for (let k = 0; k < 3; k++) this.weights[k] = trial[k];
  }
}

/**
 * Slides over a surface for as long as that brings it closer to the target. Unlike a search in space, it
 * cannot jump to another layer that happens to be near.
 */
export class SurfaceWalker extends ClosestPoint {
  private readonly twins: Int32Array;
  private readonly visited: Uint32Array;
  private readonly pending: Uint32Array;
  private walks = 0;

  constructor({ positions, triangles, twins }: Triangles & { twins: Int32Array }) {
    super(positions, triangles);
    this.twins = twins;
    this.visited = new Uint32Array(triangles.length / 3);
    this.pending = new Uint32Array(triangles.length / 3);
  }

  /** Walks to the point under the middle of a new triangle, from the `sourceTriangles` of its corners. */
  walkUnder(positions: Float64Array, sourceTriangles: Uint32Array, a: number, b: number, c: number): void {
    this.aimAtMiddle(positions, a, b, c);
    this.walkFrom(sourceTriangles[a]);
    this.walkFrom(sourceTriangles[b]);
    this.walkFrom(sourceTriangles[c]);
  }

  /** With some `slack`, it climbs out of dents: it crosses triangles up to that much farther than the best. */
  walkFrom(start: number, slack = 0): void {
    const { twins, visited, pending, trial, state } = this;
    const walk = ++this.walks;
    visited[start] = walk;
    pending[0] = start;
    for (let next = 0, count = 1; next < count; next++) {
      const t = pending[next];
      this.tryTriangle(t);
      if (slack > 0) {
        if (Math.sqrt(trial[3]) > this.distance + slack) continue;
      } else if (trial[3] > state[3] * (1 + 1e-9)) continue;
      else if (trial[0] > 0 && trial[1] > 0 && trial[2] > 0) return;
      // The side nearest the target goes first. The others count too, as they may lie on it or end on it.
      const first = trial[2] === 0 ? 0 : trial[0] === 0 ? 1 : 2;
      for (let side = first; side < first + 3; side++) {
        const twin = twins[3 * t + (side % 3)];
        const neighbour = (twin / 3) | 0;
        if (twin < 0 || visited[neighbour] === walk) continue;
        visited[neighbour] = walk;
        pending[count++] = neighbour;
      }
    }
  }
}
