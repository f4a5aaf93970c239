// The new mesh: a manifold with the three local edits, which do not check that they are allowed. Its arrays always have
// room for one more split, and hold gaps from `collapseEdge` until `closeGaps`. The place and the source triangle of vertex
// number `vertexCount`, the spare, are free to be written.
import { spaceDistance } from '../../../mesh/wasm/geometry';
import { findTwins, next, previous } from '../../../mesh/wasm/topology';
import { bytes, cutTo, grown, Integers, integers, List, Reals, reals } from '../../../support/wasm/arrays';
import { Vector } from '../geometry';

/** What may happen to a vertex. */
export enum Role {
  /** Moves over the surface, and may be merged into any neighbour. */
  free,
  /** An old vertex that is still to be removed. */
  old,
  /** An old vertex on a feature curve, to be removed along that curve. */
  oldOnCurve,
  /** Holds a tip of the surface, and gives way only to avoid a poor triangle. */
  tip,
  /** Moves along a feature curve, and may be merged into its neighbours on that. */
  sliding,
  /** Holds a corner or an end of feature curves. */
  fixed,
}

export let vertexCount = 0;
export let positions = reals(0);
/** For each vertex, the old triangle that it lies on. */
export let sourceTriangles = integers(0);
export let roles = integers(0);
/** For each vertex, 1 once a triangle of its has changed. Whoever reads it clears it. */
export let isEdited = bytes(0);
/** For each vertex, the edge length wanted there. */
export let sizes = reals(0);
/** For each vertex, the length of its shortest edge that could not be collapsed lately, or Infinity. */
export let featureSizes = reals(0);
/** For a vertex on a curve, how far along its feature curve it is; for a fixed one, the old vertex that it is. */
export let along = reals(0);
/** For each vertex, a half-edge that starts there, or -1 once it is removed. */
export let leaving = integers(0);

export let halfEdgeCount = 0;
/** The corners of a removed triangle are -1. */
export let triangles = integers(0);
export let twins = integers(0);
/** For each half-edge, the number from 1 of the feature curve that it follows, else 0. The boundary always has one. */
export let onCurve = integers(0);
/** For each triangle, the first of its Hausdorff samples, or -1. */
export let firstSample = integers(0);
/** The half-edges found by the last `gatherFan`. */
export let fan = integers(32);
const ring = new List();

/** Takes a mesh to edit or to measure. `olds` holds the old triangle that each vertex is on. */
export function loadMesh(places: Reals, olds: Integers, corners: Integers): void {
  vertexCount = olds.length;
  positions = places;
  sourceTriangles = olds;
  roles = integers(vertexCount);
  isEdited = bytes(vertexCount);
  sizes = reals(vertexCount);
  featureSizes = reals(vertexCount).fill(Infinity);
  along = reals(vertexCount);
  leaving = integers(vertexCount).fill(-1);
  halfEdgeCount = corners.length;
  triangles = corners;
  twins = findTwins(corners, vertexCount);
  onCurve = integers(halfEdgeCount);
  firstSample = integers(halfEdgeCount / 3).fill(-1);
  for (let h = 0; h < halfEdgeCount; h++) leaving[triangles[h]] = h;
  makeRoom();
}

export function countVertices(): i32 {
  return vertexCount;
}

/** The vertex that a half-edge ends at. */
export function endOf(h: i32): i32 {
  return triangles[next(h)];
}

/** The vertex that faces a half-edge in its triangle. */
export function tipOf(h: i32): i32 {
  return triangles[previous(h)];
}

/** The end of the edge h that is not v. */
export function otherEnd(h: i32, v: i32): i32 {
  return triangles[h] + endOf(h) - v;
}

export function edgeLength(h: i32): f64 {
  return spaceDistance(positions, triangles[h], endOf(h));
}

export function isRemoved(h: i32): bool {
  return triangles[h] < 0;
}

export function normalOf(t: i32, out: Vector): Vector {
  return out.normal(positions, triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2]);
}

/** Gives one vertex the place of another. */
export function copyVertex(from: i32, to: i32): void {
  for (let k = 0; k < 3; k++) positions[3 * to + k] = positions[3 * from + k];
  sourceTriangles[to] = sourceTriangles[from];
  along[to] = along[from];
}

/** Puts the half-edges that leave v into `fan`, and returns how many there are. */
export function gatherFan(v: i32): i32 {
  const first = leaving[v];
  let count = 0;
  let h = first;
  do {
    if (count === fan.length) fan = grown(fan, 2 * count);
    fan[count++] = h;
    h = twins[previous(h)];
  } while (h !== first && h >= 0);
  if (h === first) return count;
  for (h = twins[first]; h >= 0; h = twins[next(h)]) {
    if (count === fan.length) fan = grown(fan, 2 * count);
    fan[count++] = next(h);
  }
  return count;
}

/** A half-edge between two vertices, running either way, or -1. */
export function findEdge(a: i32, b: i32): i32 {
  for (let i = gatherFan(a) - 1; i >= 0; i--) {
    if (endOf(fan[i]) === b) return fan[i];
    if (tipOf(fan[i]) === b) return previous(fan[i]);
  }
  return -1;
}

/** Makes two half-edges twins; the second may be -1. */
export function link(h: i32, twin: i32, curve: i32): void {
  twins[h] = twin;
  onCurve[h] = curve;
  if (twin < 0) return;
  twins[twin] = h;
  onCurve[twin] = curve;
}

/** Turns an inner edge into the other diagonal of its two triangles. */
export function flipEdge(h: i32): void {
  const twin = twins[h];
  const before = previous(h);
  const twinBefore = previous(twin);
  leaving[triangles[h]] = next(twin);
  leaving[triangles[twin]] = next(h);
  triangles[h] = triangles[twinBefore];
  triangles[twin] = triangles[before];
  link(h, twins[twinBefore], onCurve[twinBefore]);
  link(twin, twins[before], onCurve[before]);
  link(before, twinBefore, 0);
}

/** Puts the spare vertex between the ends of an edge, and returns it. */
export function splitEdge(h: i32): i32 {
  const v = vertexCount++;
  const twin = twins[h];
  const curve = onCurve[h];
  roles[v] = curve ? Role.sliding : Role.free;
  sizes[v] = (sizes[triangles[h]] + sizes[endOf(h)]) / 2;
  featureSizes[v] = max(featureSizes[triangles[h]], featureSizes[endOf(h)]);
  const secondHalf = splitTriangle(h, v);
  if (twin >= 0) link(h, splitTriangle(twin, v), curve);
  link(secondHalf, twin, curve);
  makeRoom();
  return v;
}

/** Ends h at v, and returns the half-edge of a new triangle that goes on from there. */
function splitTriangle(h: i32, v: i32): i32 {
  const after = next(h);
  const added = halfEdgeCount;
  halfEdgeCount += 3;
  firstSample[added / 3] = -1;
  triangles[added] = v;
  triangles[added + 1] = triangles[after];
  triangles[added + 2] = tipOf(h);
  leaving[v] = added;
  leaving[triangles[after]] = added + 1;
  triangles[after] = v;
  link(added + 1, twins[after], onCurve[after]);
  link(added + 2, after, 0);
  return added;
}

/** Merges vertex `gone`, one end of the edge h, into the other end. */
export function collapseEdge(h: i32, gone: i32): void {
  const kept = otherEnd(h, gone);
  const twin = twins[h];
  for (let i = gatherFan(gone) - 1; i >= 0; i--) triangles[fan[i]] = kept;
  leaving[gone] = -1;
  removeTriangle(h);
  if (twin >= 0) removeTriangle(twin);
}

/** Closes up the triangle of an edge that has shrunk to a point. */
function removeTriangle(h: i32): void {
  const after = next(h);
  const before = previous(h);
  const inward = twins[after];
  const outward = twins[before];
  leaving[triangles[h]] = outward >= 0 ? outward : next(inward);
  leaving[triangles[before]] = inward >= 0 ? inward : next(outward);
  link(max(inward, outward), min(inward, outward), onCurve[after] | onCurve[before]);
  triangles[h] = triangles[after] = triangles[before] = -1;
}

function makeRoom(): void {
  if (vertexCount === sourceTriangles.length) {
    const length = vertexCount + vertexCount / 4 + 1;
    positions = grown(positions, 3 * length);
    sourceTriangles = grown(sourceTriangles, length);
    roles = grown(roles, length);
    isEdited = grown(isEdited, length);
    sizes = grown(sizes, length);
    featureSizes = grown(featureSizes, length);
    along = grown(along, length);
    leaving = grown(leaving, length);
  }
  if (halfEdgeCount + 6 > triangles.length) {
    const length = halfEdgeCount + 3 * (halfEdgeCount / 12) + 6;
    triangles = grown(triangles, length);
    twins = grown(twins, length);
    onCurve = grown(onCurve, length);
    firstSample = grown(firstSample, length / 3);
  }
}

/** Closes the gaps left by removed vertices and triangles, keeping the order of the rest. Returns each triangle's old number. */
export function closeGaps(): Integers {
  const renumbered = integers(vertexCount);
  vertexCount = 0;
  for (let v = 0; v < renumbered.length; v++) {
    if (leaving[v] < 0) continue;
    copyVertex(v, vertexCount);
    featureSizes[vertexCount] = featureSizes[v];
    roles[vertexCount] = roles[v];
    isEdited[vertexCount] = isEdited[v];
    sizes[vertexCount] = sizes[v];
    renumbered[v] = vertexCount++;
  }
  const old = integers(halfEdgeCount / 3);
  let count = 0;
  for (let h = 0; h < halfEdgeCount; h++) {
    if (isRemoved(h)) continue;
    old[count / 3] = h / 3;
    firstSample[count / 3] = firstSample[h / 3];
    triangles[count] = renumbered[triangles[h]];
    leaving[triangles[count]] = count;
    link(count++, twins[h], onCurve[h]);
  }
  halfEdgeCount = count;
  return cutTo(old, count / 3);
}

/**
 * The link condition. Whether merging `gone` into `kept`, along the edge h, keeps the topology and lays no curve on
 * another: the ends share no neighbour but the tips of the edge's own triangles.
 */
export function keepsTopology(h: i32, gone: i32, kept: i32): bool {
  const other = twins[h] < 0 ? h : twins[h];
  if (onCurve[next(h)] && onCurve[previous(h)]) return false;
  if (onCurve[next(other)] && onCurve[previous(other)]) return false;
  const tip = tipOf(h);
  const otherTip = tipOf(other);
  const goneCount = gatherFan(gone);
  ring.clear();
  for (let i = 0; i < goneCount; i++) {
    const b = endOf(fan[i]);
    const c = tipOf(fan[i]);
    if (b !== tip && b !== otherTip) ring.push(b);
    if (twins[previous(fan[i])] < 0 && c !== tip && c !== otherTip) ring.push(c);
  }
  for (let i = gatherFan(kept) - 1; i >= 0; i--) {
    const b = endOf(fan[i]);
    const c = tipOf(fan[i]);
    if (ring.indexOf(b) >= 0 || (twins[previous(fan[i])] < 0 && ring.indexOf(c) >= 0)) return false;
    // A tetrahedron would become two triangles back to back.
    if (goneCount === 3 && ((b === tip && c === otherTip) || (c === tip && b === otherTip))) return false;
  }
  return true;
}
