// The three local edits of a manifold, which do not check that they are allowed. `collapseEdge` leaves gaps until `closeGaps`.
import { next, previous } from '../../../mesh/wasm/topology';
import { cutTo, Integers, integers, List } from '../../../support/wasm/arrays';
import { endOf, fan, gatherFan, isRemoved, otherEnd, tipOf } from './adjacency';
import { firstSample, halfEdgeCount, keepHalfEdges, link, onCurve, triangles, twins } from './half-edges';
import {
  compactVertices,
  featureSizes,
  keepVertices,
  leaving,
  Role,
  roles,
  sizes,
  vertexCount,
} from './vertices';

const ring = new List();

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
  const v = vertexCount;
  const twin = twins[h];
  const curve = onCurve[h];
  roles[v] = curve ? Role.sliding : Role.free;
  sizes[v] = (sizes[triangles[h]] + sizes[endOf(h)]) / 2;
  featureSizes[v] = max(featureSizes[triangles[h]], featureSizes[endOf(h)]);
  const secondHalf = splitTriangle(h, v);
  if (twin >= 0) link(h, splitTriangle(twin, v), curve);
  link(secondHalf, twin, curve);
  keepVertices(v + 1);
  return v;
}

/** Ends h at v, and returns the half-edge of a new triangle that goes on from there. */
function splitTriangle(h: i32, v: i32): i32 {
  const after = next(h);
  const added = halfEdgeCount;
  keepHalfEdges(added + 3);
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

/** Closes the gaps left by removed vertices and triangles, keeping the order of the rest. Returns each triangle's old number. */
export function closeGaps(): Integers {
  const renumbered = compactVertices();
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
  keepHalfEdges(count);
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
