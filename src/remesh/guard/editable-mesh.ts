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
  tip: 3,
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
  sourceTriangles: Uint32Array;
  roles: Uint8Array;
  /** For each vertex, 1 once a triangle of its has changed. Whoever reads it clears it. */
  isEdited: Uint8Array;
  /** For each vertex, the edge length wanted there. */
  sizes: Float64Array;
  /** For each vertex, the length of its shortest edge that could not be collapsed lately, or Infinity. */
  featureSizes: Float64Array;
  /** For a vertex on a curve, how far along its feature curve it is; for a fixed one, the old vertex that it is. */
  along: Float64Array;
  /** For each vertex, a half-edge that starts there, or -1 once it is removed. */
  leaving: Int32Array;
  triangles: Uint32Array;
  twins: Int32Array;
  /** For each half-edge, the number from 1 of the feature curve that it follows, else 0. The boundary always has one. */
  onCurve: Uint32Array;
  /** For each triangle, the first of its Hausdorff samples, or -1. */
  firstSample: Int32Array;
  /** The half-edges found by the last `gatherFan`. */
  fan = new Int32Array(32);

  constructor(positions: Float64Array, sourceTriangles: Uint32Array, triangles: Uint32Array) {
    this.vertexCount = sourceTriangles.length;
    this.halfEdgeCount = triangles.length;
    this.positions = positions;
    this.sourceTriangles = sourceTriangles;
    this.roles = new Uint8Array(sourceTriangles.length);
    this.isEdited = new Uint8Array(sourceTriangles.length);
    this.sizes = new Float64Array(sourceTriangles.length);
    this.featureSizes = new Float64Array(sourceTriangles.length).fill(Infinity);
    this.along = new Float64Array(sourceTriangles.length);
    this.leaving = new Int32Array(sourceTriangles.length).fill(-1);
    this.triangles = triangles;
    this.twins = findTwins(triangles, sourceTriangles.length);
    this.onCurve = new Uint32Array(triangles.length);
    this.firstSample = new Int32Array(triangles.length / 3).fill(-1);
    for (let h = 0; h < triangles.length; h++) this.leaving[triangles[h]] = h;
    this.makeRoom();
  }

  /** The number that the next vertex will get. Its place and source triangle are free to be written. */
  get spare(): number {
    return this.vertexCount;
  }

  /** Gives one vertex the place of another. */
  copyVertex(from: number, to: number): void {
    for (let k = 0; k < 3; k++) this.positions[3 * to + k] = this.positions[3 * from + k];
    this.sourceTriangles[to] = this.sourceTriangles[from];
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
    this.featureSizes[v] = Math.max(this.featureSizes[a], this.featureSizes[b]);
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
    this.firstSample[added / 3] = -1;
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
    if (this.vertexCount === this.sourceTriangles.length) {
      const length = Math.ceil(1.25 * this.vertexCount);
      this.positions = grown(this.positions, 3 * length);
      this.sourceTriangles = grown(this.sourceTriangles, length);
      this.roles = grown(this.roles, length);
      this.isEdited = grown(this.isEdited, length);
      this.sizes = grown(this.sizes, length);
      this.featureSizes = grown(this.featureSizes, length);
      this.along = grown(this.along, length);
      this.leaving = grown(this.leaving, length);
    }
    if (this.halfEdgeCount + 6 > this.triangles.length) {
      const length = 3 * Math.ceil(0.42 * this.halfEdgeCount) + 6;
      this.triangles = grown(this.triangles, length);
      this.twins = grown(this.twins, length);
      this.onCurve = grown(this.onCurve, length);
      this.firstSample = grown(this.firstSample, length / 3);
    }
  }

  /** Closes the gaps left by removed vertices and triangles, keeping the order of the rest. Returns each triangle's old number. */
  compact(): Uint32Array {
    const old = new Uint32Array(this.halfEdgeCount / 3);
    const { triangles, twins, onCurve, leaving } = this;
    const renumbered = this.compactVertices();
    let count = 0;
    for (let h = 0; h < this.halfEdgeCount; h++) {
      if (triangles[h] === REMOVED) continue;
      if (h % 3 === 0) {
        this.firstSample[count / 3] = this.firstSample[h / 3];
        old[count / 3] = h / 3;
      }
      triangles[count] = renumbered[triangles[h]];
      leaving[triangles[count]] = count;
      this.link(count++, twins[h], onCurve[h]);
    }
    this.halfEdgeCount = count;
    return old.subarray(0, count / 3);
  }

  private compactVertices(): Uint32Array {
    const { roles, sizes, featureSizes, leaving } = this;
    const renumbered = new Uint32Array(this.vertexCount);
    let count = 0;
    for (let v = 0; v < renumbered.length; v++) {
      if (leaving[v] < 0) continue;
      this.copyVertex(v, count);
      featureSizes[count] = featureSizes[v];
      roles[count] = roles[v];
      this.isEdited[count] = this.isEdited[v];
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

const ring: number[] = [];

/**
 * The link condition. Whether merging `gone` into `kept`, along the edge h, keeps the topology and lays no curve on another: the ends share
 * no neighbour but the tips of the edge's own triangles.
 */
export function keepsTopology(mesh: EditableMesh, h: number, gone: number, kept: number): boolean {
  const { triangles, twins, onCurve } = mesh;
  const other = twins[h] < 0 ? h : twins[h];
  if (onCurve[nextHalfEdge(h)] && onCurve[previousHalfEdge(h)]) return false;
  if (onCurve[nextHalfEdge(other)] && onCurve[previousHalfEdge(other)]) return false;
  const tip = triangles[previousHalfEdge(h)];
  const otherTip = triangles[previousHalfEdge(other)];
  const goneCount = mesh.gatherFan(gone);
  ring.length = 0;
  for (let i = 0; i < goneCount; i++) {
    const b = triangles[nextHalfEdge(mesh.fan[i])];
    const c = triangles[previousHalfEdge(mesh.fan[i])];
    if (b !== tip && b !== otherTip) ring.push(b);
    if (twins[previousHalfEdge(mesh.fan[i])] < 0 && c !== tip && c !== otherTip) ring.push(c);
  }
  for (let i = mesh.gatherFan(kept) - 1; i >= 0; i--) {
    const b = triangles[nextHalfEdge(mesh.fan[i])];
    const c = triangles[previousHalfEdge(mesh.fan[i])];
    if (ring.includes(b) || ring.includes(c)) return false;
    // A tetrahedron would become two triangles back to back.
    if (goneCount === 3 && ((b === tip && c === otherTip) || (c === tip && b === otherTip))) return false;
  }
  return true;
}
