import { next, previous } from '../../../mesh/wasm/topology';
import { bytes, Reals } from '../../../support/wasm/arrays';
import { cosineOfDegrees, sharpestCosine, Vector } from '../geometry';
import { collapse, flip, move, placeBeside, split } from '../guard/editor';
import { features } from '../guard/feature-curve';
import { guard } from '../guard/guard';
import { isFolded } from '../measure/folds';
import { edgeLength, endOf, fan, gatherFan, isRemoved, tipOf } from '../mesh/adjacency';
import { halfEdgeCount, onCurve, triangles, twins } from '../mesh/half-edges';
import { positions, Role, roles, vertexCount } from '../mesh/vertices';

/** A triangle with an angle under this has as good as no area. */
const FLAT_COSINE = cosineOfDegrees(1);
/** A weak crease gives way to a triangle with an angle under this. */
const THIN_COSINE = cosineOfDegrees(22);
/** A fold is worth these factors on the tolerance, in turn. */
const CONCESSIONS: Reals = [1, 2, 4];
/** Shares of the way to each neighbour that a corner of a fold tries. */
const STRIDES: Reals = [0.15, 0.4, 0.7];

const offset = new Vector();

export function shortestFirst(edges: i32[]): i32[] {
  return edges.sort((a, b) => i32(Math.sign(edgeLength(a) - edgeLength(b))));
}

export function sidesOf(t: i32): i32[] {
  return [3 * t, 3 * t + 1, 3 * t + 2];
}

/** The other sides of the triangles next to t. */
export function edgesBeside(t: i32): i32[] {
  const edges: i32[] = [];
  for (let h = 3 * t; h < 3 * t + 3; h++) {
    if (twins[h] < 0) continue;
    edges.push(next(twins[h]));
    edges.push(previous(twins[h]));
  }
  return edges;
}

function collapseEitherWay(h: i32): bool {
  return collapse(h, triangles[h], 0) || collapse(h, endOf(h), 0);
}

function shift(v: i32): bool {
  if (roles[v] !== Role.free && roles[v] !== Role.tip) return false;
  for (let k = 0; k < STRIDES.length; k++)
    for (let i = 0; i < gatherFan(v); i++) {
      placeBeside(v, offset.between(positions, v, endOf(fan[i])), STRIDES[k]);
      if (move(v)) return true;
    }
  return false;
}

/** Tries every edit of a folded triangle, and the collapses beside it, until one leaves less folded. */
function unfold(t: i32): bool {
  const sides = shortestFirst(sidesOf(t));
  const tolerance = guard.tolerance;
  let isDone = false;
  guard.isMending = true;
  for (let i = 0; i < CONCESSIONS.length && !isDone; i++) {
    guard.tolerance = CONCESSIONS[i] * tolerance;
    isDone =
      sides.some((h) => flip(h, -1) || shift(triangles[h])) ||
      sides.concat(edgesBeside(t)).some((h) => collapseEitherWay(h)) ||
      sides.some((h) => split(h, -1));
  }
  guard.tolerance = tolerance;
  guard.isMending = false;
  return isDone;
}

function sharpestAt(h: i32): f64 {
  return sharpestCosine(positions, triangles[h], endOf(h), tipOf(h));
}

/** No edit adds a fold, but the old mesh may have had some, and triangles of no area. Returns whether any went. */
export function removeFolds(): bool {
  let isChanged = false;
  for (let t = halfEdgeCount / 3 - 1; t >= 0; t--) {
    if (isRemoved(3 * t)) continue;
    if (
      isFolded(t)
        ? unfold(t)
        : sharpestAt(3 * t) > FLAT_COSINE && collapseEitherWay(shortestFirst(sidesOf(t))[0])
    )
      isChanged = true;
  }
  if (isChanged) guard.compact();
  return isChanged;
}

/** Lets go of the weak creases that force a thin triangle. The guard still holds the mesh to their ridges. */
export function releaseWeakCreases(): void {
  const isReleased = bytes(features.length + 1);
  for (let h = 0; h < halfEdgeCount; h++) {
    if (!onCurve[h] || !features[onCurve[h] - 1].isWeak) continue;
    const isForced =
      roles[tipOf(h)] >= Role.sliding ||
      (roles[triangles[h]] === Role.fixed && roles[endOf(h)] === Role.fixed);
    if (isForced && sharpestAt(h) > THIN_COSINE) isReleased[onCurve[h]] = 1;
  }
  if (!isReleased.includes(1)) return;
  const isOnCurve = bytes(vertexCount);
  for (let h = 0; h < halfEdgeCount; h++) {
    if (isReleased[onCurve[h]]) onCurve[h] = 0;
    if (onCurve[h]) isOnCurve[triangles[h]] = isOnCurve[endOf(h)] = 1;
  }
  for (let v = 0; v < vertexCount; v++) if (roles[v] >= Role.sliding && !isOnCurve[v]) roles[v] = Role.free;
}
