import type { Vector3 } from '../../mesh/geometry.ts';
import { findTwins, nextHalfEdge, previousHalfEdge } from '../../mesh/topology.ts';
import { newVector, triangleNormal } from '../triangle-measures.ts';

/** What may happen to a vertex. */
export const Role = {
  /** Moves over the surface, and may be merged into any neighbour. */
  free: 0,
  /** An old vertex that is still to be removed. */
  old: 1,
  /** An old vertex on a feature curve, to be removed along that curve. */
  oldOnCurve: 2,
  /** Holds a tip of the surface, and gives way only to avoid a poor triangle. */
  anchor: 3,
  /** Moves along a feature curve, and may be merged into its neighbours on that. */
  sliding: 4,
  /** Holds a corner or an end of feature curves. */
  fixed: 5,
} as const;

/** The corners of a removed triangle; small enough for the engine's fast integers. */
const REMOVED = 2 ** 30 - 1;

function grown<T extends Float64Array | Uint32Array | Int32Array | Uint8Array>(array: T, length: number): T {
  const longer = new (array.constructor as new (length: number) => T)(length);
  longer.set(array);
  return longer;
}

/**
 * A manifold triangle mesh with the three local edits. They do not check that they are allowed. The arrays
 * always have room for one more split, are replaced to keep it so, and hold gaps from `collapse` until `compact`.
 */
export class EditableMesh {
  vertexCount: number;
  halfEdgeCount: number;
  positions: Float64Array;
  /** For each vertex, the old triangle that it lies on. */
  hosts: Uint32Array;
  roles: Uint8Array;
  /** For each vertex, the edge length wanted there. */
  sizes: Float64Array;
  /** For each vertex, the length of its shortest edge that could not be collapsed lately, or Infinity. */
  narrows: Float64Array;
  /** For a vertex on a curve, how far along its rail it is; for a fixed one, the old vertex that it is. */
  along: Float64Array;
  /** For each vertex, a half-edge that starts there, or -1 once it is removed. */
  leaving: Int32Array;
  triangles: Uint32Array;
  twins: Int32Array;
  /** For each half-edge, the number from 1 of the rail that it follows, else 0. The boundary always has one. */
  onCurve: Uint32Array;
  /** For each triangle, the first of its witnesses, or -1. */
  witnesses: Int32Array;
  /** The half-edges found by the last `gatherFan`. */
  fan = new Int32Array(32);

  constructor(positions: Float64Array, hosts: Uint32Array, triangles: Uint32Array) {
    this.vertexCount = hosts.length;
    this.halfEdgeCount = triangles.length;
    this.positions = positions;
    this.hosts = hosts;
    this.roles = new Uint8Array(hosts.length);
    this.sizes = new Float64Array(hosts.length);
    this.narrows = new Float64Array(hosts.length).fill(Infinity);
    this.along = new Float64Array(hosts.length);
    this.leaving = new Int32Array(hosts.length).fill(-1);
    this.triangles = triangles;
    this.twins = findTwins(triangles, hosts.length);
    this.onCurve = new Uint32Array(triangles.length);
    this.witnesses = new Int32Array(triangles.length / 3).fill(-1);
    for (let h = 0; h < triangles.length; h++) this.leaving[triangles[h]] = h;
    this.makeRoom();
  }

  /** The number that the next vertex will get. Its place and host are free to be written. */
  get spare(): number {
    return this.vertexCount;
  }

  /** Gives one vertex the place of another. */
  copyVertex(from: number, to: number): void {
    for (let k = 0; k < 3; k++) this.positions[3 * to + k] = this.positions[3 * from + k];
    this.hosts[to] = this.hosts[from];
    this.along[to] = this.along[from];
  }

  /** The end of the edge h that is not v. */
  otherEnd(h: number, v: number): number {
    return this.triangles[h] + this.triangles[nextHalfEdge(h)] - v;
  }

  isRemoved(h: number): boolean {
    return this.triangles[h] === REMOVED;
  }

  /** Puts the half-edges that leave v into `fan`, and returns how many there are. */
  gatherFan(v: number): number {
    const { twins } = this;
    const first = this.leaving[v];
    let count = 0;
    let h = first;
    do {
      if (count === this.fan.length) this.fan = grown(this.fan, 2 * count);
      this.fan[count++] = h;
      h = twins[previousHalfEdge(h)];
    } while (h !== first && h >= 0);
    if (h === first) return count;
    for (h = twins[first]; h >= 0; h = twins[nextHalfEdge(h)]) {
      if (count === this.fan.length) this.fan = grown(this.fan, 2 * count);
      this.fan[count++] = nextHalfEdge(h);
    }
    return count;
  }

  /** The half-edges that leave v, as a list of its own. For code that runs seldom. */
  fanOf(v: number): number[] {
    const count = this.gatherFan(v);
    return [...this.fan.subarray(0, count)];
  }

  /** A half-edge between two vertices, running either way, or -1. */
  findEdge(a: number, b: number): number {
    for (let i = this.gatherFan(a) - 1; i >= 0; i--) {
      const h = this.fan[i];
      if (this.triangles[nextHalfEdge(h)] === b) return h;
      if (this.triangles[previousHalfEdge(h)] === b) return previousHalfEdge(h);
    }
    return -1;
  }

  /** Makes two half-edges twins; the second may be -1. */
  link(h: number, twin: number, onCurve: number): void {
    this.twins[h] = twin;
    this.onCurve[h] = onCurve;
    if (twin < 0) return;
    this.twins[twin] = h;
    this.onCurve[twin] = onCurve;
  }

  /** Turns an inner edge into the other diagonal of its two triangles. */
  flip(h: number): void {
    const { triangles, twins, onCurve, leaving } = this;
    const twin = twins[h];
    const before = previousHalfEdge(h);
    const twinBefore = previousHalfEdge(twin);
    leaving[triangles[h]] = nextHalfEdge(twin);
    leaving[triangles[twin]] = nextHalfEdge(h);
    triangles[h] = triangles[twinBefore];
    triangles[twin] = triangles[before];
    this.link(h, twins[twinBefore], onCurve[twinBefore]);
    this.link(twin, twins[before], onCurve[before]);
    this.link(before, twinBefore, 0);
  }

  /** Puts the spare vertex between the ends of an edge, and returns it. */
  split(h: number): number {
    const v = this.vertexCount++;
    const [a, b] = [this.triangles[h], this.triangles[nextHalfEdge(h)]];
    const twin = this.twins[h];
    const onCurve = this.onCurve[h];
    this.roles[v] = onCurve ? Role.sliding : Role.free;
    this.sizes[v] = (this.sizes[a] + this.sizes[b]) / 2;
    this.narrows[v] = Math.max(this.narrows[a], this.narrows[b]);
    const secondHalf = this.splitTriangle(h, v);
    if (twin < 0) this.link(secondHalf, -1, onCurve);
    else {
      this.link(h, this.splitTriangle(twin, v), onCurve);
      this.link(twin, secondHalf, onCurve);
    }
    this.makeRoom();
    return v;
  }

  /** Ends h at v, and returns the half-edge of a new triangle that goes on from there. */
  private splitTriangle(h: number, v: number): number {
    const { triangles } = this;
    const after = nextHalfEdge(h);
    const added = this.halfEdgeCount;
    this.halfEdgeCount += 3;
    this.witnesses[added / 3] = -1;
    triangles[added] = v;
    triangles[added + 1] = triangles[after];
    triangles[added + 2] = triangles[previousHalfEdge(h)];
    this.leaving[v] = added;
    this.leaving[triangles[after]] = added + 1;
    triangles[after] = v;
    this.link(added + 1, this.twins[after], this.onCurve[after]);
    this.link(added + 2, after, 0);
    return added;
  }

  /** Merges vertex `gone`, one end of the edge h, into the other end. */
  collapse(h: number, gone: number): void {
    const { triangles } = this;
    const kept = this.otherEnd(h, gone);
    const twin = this.twins[h];
    for (let i = this.gatherFan(gone) - 1; i >= 0; i--) triangles[this.fan[i]] = kept;
    this.leaving[gone] = -1;
    this.removeTriangle(h);
    if (twin >= 0) this.removeTriangle(twin);
  }

  /** Closes up the triangle of an edge that has shrunk to a point. */
  private removeTriangle(h: number): void {
    const { triangles, twins, onCurve, leaving } = this;
    const after = nextHalfEdge(h);
    const before = previousHalfEdge(h);
    const inward = twins[after];
    const outward = twins[before];
    leaving[triangles[h]] = outward >= 0 ? outward : nextHalfEdge(inward);
    leaving[triangles[before]] = inward >= 0 ? inward : nextHalfEdge(outward);
    this.link(Math.max(inward, outward), Math.min(inward, outward), onCurve[after] | onCurve[before]);
    triangles[h] = triangles[after] = triangles[before] = REMOVED;
  }

  private makeRoom(): void {
    if (this.vertexCount === this.hosts.length) {
      const length = Math.ceil(1.25 * this.vertexCount);
      this.positions = grown(this.positions, 3 * length);
      this.hosts = grown(this.hosts, length);
      this.roles = grown(this.roles, length);
      this.sizes = grown(this.sizes, length);
      this.narrows = grown(this.narrows, length);
      this.along = grown(this.along, length);
      this.leaving = grown(this.leaving, length);
    }
    if (this.halfEdgeCount + 6 > this.triangles.length) {
      const length = 3 * Math.ceil(0.42 * this.halfEdgeCount) + 6;
      this.triangles = grown(this.triangles, length);
      this.twins = grown(this.twins, length);
      this.onCurve = grown(this.onCurve, length);
      this.witnesses = grown(this.witnesses, length / 3);
    }
  }

  /** Closes the gaps left by removed vertices and triangles, keeping the order of the rest. */
  compact(): void {
    const { triangles, twins, onCurve, leaving } = this;
    const renumbered = this.compactVertices();
    let count = 0;
    for (let h = 0; h < this.halfEdgeCount; h++) {
      if (triangles[h] === REMOVED) continue;
      if (h % 3 === 0) this.witnesses[count / 3] = this.witnesses[h / 3];
      triangles[count] = renumbered[triangles[h]];
      leaving[triangles[count]] = count;
      this.link(count++, twins[h], onCurve[h]);
    }
    this.halfEdgeCount = count;
  }

  private compactVertices(): Uint32Array {
    const { roles, sizes, narrows, leaving } = this;
    const renumbered = new Uint32Array(this.vertexCount);
    let count = 0;
    for (let v = 0; v < renumbered.length; v++) {
      if (leaving[v] < 0) continue;
      this.copyVertex(v, count);
      narrows[count] = narrows[v];
      roles[count] = roles[v];
      sizes[count] = sizes[v];
      renumbered[v] = count++;
    }
    this.vertexCount = count;
    return renumbered;
  }

  /** Views of the arrays without their spare room. There must be no gaps. */
  view(): { positions: Float64Array; triangles: Uint32Array; twins: Int32Array } {
    return {
      positions: this.positions.subarray(0, 3 * this.vertexCount),
      triangles: this.triangles.subarray(0, this.halfEdgeCount),
      twins: this.twins.subarray(0, this.halfEdgeCount),
    };
  }
}

const part = newVector();

/** Writes the sum of the normals of the `count` triangles in the mesh's `fan` to `out`. */
export function fanNormal(mesh: EditableMesh, count: number, out: Vector3): Vector3 {
  out[0] = out[1] = out[2] = 0;
  for (let i = 0; i < count; i++) {
    triangleNormal(mesh, (mesh.fan[i] / 3) | 0, part);
    for (let k = 0; k < 3; k++) out[k] += part[k];
  }
  return out;
}
