// Moves, flips, splits and collapses that keep the topology and the curves, and that the guard allows. Each returns
// whether it was made. A vertex is first tried out in the mesh's spare place.
import { previous } from '../../../mesh/wasm/topology';
import { Integers, integers } from '../../../support/wasm/arrays';
import { bendCosine, greater, sharpestCosine, squaredDistance, Vector } from '../geometry';
import { endOf, fan, findEdge, gatherFan, normalOf, otherEnd, tipOf } from '../mesh/adjacency';
import { collapseEdge, flipEdge, keepsTopology, splitEdge } from '../mesh/edits';
import { halfEdgeCount, onCurve, triangles, twins } from '../mesh/half-edges';
import { along, copyVertex, positions, Role, roles, sourceTriangles, vertexCount } from '../mesh/vertices';
import { source } from '../source';
import { featureOf } from './feature-curve';
import { guard } from './guard';

/** An edit may turn a triangle this far, as a cosine, from where it or its vertex faced. */
const LEAST_FACING = 0.3;
/** A flip may leave a bend of up to 60 degrees, or whatever bend was there. */
const BEND_COSINE = 0.5;
/** A normal's square over a side's fourth power, below which a triangle has no area. */
const NO_AREA = 4e-14;

const before = new Vector();
const after = new Vector();
const mean = new Vector();
const place = new Vector();
const ends = integers(2);

/** No move or collapse leaves an angle with a greater cosine than this, unless it had one. */
let sharpestAllowed = 1.0;

export function forbidAnglesSharperThan(cosine: f64): void {
  sharpestAllowed = cosine;
}

/** The two edges at v that follow the feature curve of that number, or its only one. They last until the next call. */
export function curveEdges(v: i32, curve: i32 = 0): Integers {
  for (let i = gatherFan(v) - 1, count = 0; i >= 0 && count < 2; i--) {
    const arriving = previous(fan[i]);
    if (curve ? onCurve[fan[i]] === curve : onCurve[fan[i]] > 0) ends[count++] = fan[i];
    if (count < 2 && twins[arriving] < 0 && (!curve || onCurve[arriving] === curve)) ends[count++] = arriving;
  }
  return ends;
}

/** How far along the feature curve of the edge h one of its ends is. */
export function alongOf(v: i32, h: i32): f64 {
  if (roles[v] !== Role.fixed) return along[v];
  const feature = featureOf(h);
  if (!feature.isRing) return along[v] === feature.vertices[0] ? 0 : feature.length;
  curveEdges(v, onCurve[h]);
  return along[otherEnd(h, v)] === min(along[otherEnd(ends[0], v)], along[otherEnd(ends[1], v)])
    ? 0
    : feature.length;
}

/** Puts the spare vertex where the walker stands. */
export function placeAtWalker(): void {
  source.walker.point(place).store(positions, vertexCount);
  sourceTriangles[vertexCount] = source.walker.triangle;
}

/** Puts the spare vertex on the surface, at some multiple of an offset from v. */
export function placeBeside(v: i32, offset: Vector, factor: f64): void {
  source.walker.aim(place.load(positions, v).add(offset, factor));
  source.walker.walkFrom(sourceTriangles[v]);
  placeAtWalker();
}

/** Takes v to the spare vertex, which must be on its feature curve if it has one. */
export function move(v: i32): bool {
  if (roles[v] === Role.sliding) {
    const other = curveEdges(v)[1];
    if (!followsFeature(ends[0], v) || !followsFeature(other, v)) return false;
  }
  guard.begin();
  if (!propose(v, vertexCount, -1, LEAST_FACING, true) || !guard.allows()) return false;
  copyVertex(vertexCount, v);
  guard.commit();
  return true;
}

/** Turns an inner edge into the other diagonal. */
export function flip(h: i32, leastCosine: f64 = BEND_COSINE): bool {
  if (onCurve[h]) return false;
  const twin = twins[h];
  const a = triangles[h];
  const b = triangles[twin];
  const c = tipOf(h);
  const d = tipOf(twin);
  const bend = bendCosine(positions, c, d, b, a);
  if (!(bend > leastCosine) && !(bend > bendCosine(positions, a, b, c, d))) return false;
  if (findEdge(c, d) >= 0) return false;
  guard.begin();
  guard.remove(h / 3);
  guard.remove(twin / 3);
  guard.add(h / 3, c, d, b);
  guard.add(twin / 3, d, c, a);
  if (!guard.allows()) return false;
  flipEdge(h);
  guard.commit();
  return true;
}

/** Puts a new vertex on the surface, or the feature curve, near the middle of an edge. */
export function split(h: i32, leastCosine: f64 = 0): bool {
  const a = triangles[h];
  const b = endOf(h);
  if (onCurve[h] && featureOf(h).isKept) return false;
  if (onCurve[h]) featureOf(h).placeSpare((alongOf(a, h) + alongOf(b, h)) / 2);
  else {
    const walker = source.walker;
    walker.aim(place.blend(positions, a, b, b, 0.5, 0));
    // The source triangle of a vertex on a crease may be on the wrong side of it.
    walker.walkFrom(sourceTriangles[a]);
    walker.walkFrom(sourceTriangles[b]);
    walker.walkFrom(sourceTriangles[tipOf(h)]);
    walker.walkFrom(sourceTriangles[tipOf(twins[h])]);
    placeAtWalker();
  }
  return splitAtSpare(h, leastCosine);
}

/** Makes the spare vertex a new one, between the ends of an edge. */
export function splitAtSpare(h: i32, leastCosine: f64): bool {
  guard.begin();
  for (let side = h, added = halfEdgeCount / 3; side >= 0; side = side === h ? twins[h] : -1) {
    const a = triangles[side];
    const b = endOf(side);
    const c = tipOf(side);
    if (before.normal(positions, a, b, c).squared > noAreaBeside(a, b)) {
      if (!(before.cosine(after.normal(positions, vertexCount, c, a)) > leastCosine)) return false;
      if (!(before.cosine(after.normal(positions, vertexCount, b, c)) > leastCosine)) return false;
    }
    guard.remove(side / 3);
    guard.add(side / 3, vertexCount, c, a);
    guard.add(added++, vertexCount, b, c);
  }
  if (!guard.allows()) return false;
  splitEdge(h);
  guard.commit();
  return true;
}

/** Merges `gone`, one end of the edge h, into the other end. */
export function collapse(h: i32, gone: i32, leastCosine: f64 = LEAST_FACING): bool {
  const role = roles[gone];
  if (role === Role.fixed || ((role === Role.sliding || role === Role.oldOnCurve) && !onCurve[h]))
    return false;
  const kept = otherEnd(h, gone);
  if (onCurve[h]) {
    const beyond = otherEnd(curveEdges(gone)[0], gone) === kept ? ends[1] : ends[0];
    const far = otherEnd(beyond, gone);
    if (
      featureOf(h).sag(alongOf(kept, h), alongOf(far, beyond), kept, far) >
      guard.share * guard.allowanceAt(gone)
    )
      return false;
  }
  guard.begin();
  if (!propose(gone, kept, kept, leastCosine, true) || !keepsTopology(h, gone, kept) || !guard.allows())
    return false;
  collapseEdge(h, gone);
  guard.commit();
  return true;
}

/** Merges the ends of an edge, both free, at its middle. */
export function collapseToMiddle(h: i32): bool {
  const a = triangles[h];
  const b = endOf(h);
  if (!keepsTopology(h, a, b)) return false;
  placeBeside(a, mean.between(positions, a, b), 0.5);
  guard.begin();
  if (!propose(a, vertexCount, b, LEAST_FACING, true) || !propose(b, vertexCount, a, LEAST_FACING, false))
    return false;
  if (!guard.allows()) return false;
  collapseEdge(h, a);
  copyVertex(vertexCount, b);
  guard.commit();
  return true;
}

function noAreaBeside(a: i32, b: i32): f64 {
  const squared = squaredDistance(positions, a, b);
  return NO_AREA * squared * squared;
}

/** Whether a feature curve stays near the edge h if the spare vertex stands in for its end v. */
function followsFeature(h: i32, v: i32): bool {
  const neighbour = otherEnd(h, v);
  const end = alongOf(neighbour, h);
  if ((along[vertexCount] - end) * (along[v] - end) <= 0) return false;
  const sag = featureOf(h).sag(along[vertexCount], end, vertexCount, neighbour);
  return sag <= guard.allowanceAt(v) || sag <= featureOf(h).sag(along[v], end, v, neighbour);
}

/** The sum of the normals of the `count` triangles in the fan. */
function fanNormal(count: i32): Vector {
  mean.set(0, 0, 0);
  for (let i = 0; i < count; i++) mean.add(normalOf(fan[i] / 3, place), 1);
  return mean;
}

/**
 * Gives the guard the triangles of v with `apex` in its place, less those that have `merged`. Returns false if one
 * would turn too far.
 */
function propose(v: i32, apex: i32, merged: i32, leastCosine: f64, ownsEdge: bool): bool {
  const count = gatherFan(v);
  let sharpest: f64 = 0;
  for (let i = 0; i < count; i++) {
    const b = endOf(fan[i]);
    const c = tipOf(fan[i]);
    const vanishes = b === merged || c === merged;
    if (ownsEdge || !vanishes) guard.remove(fan[i] / 3);
    if (vanishes) continue;
    if (sharpestAllowed < 1) sharpest = greater(sharpest, sharpestCosine(positions, apex, b, c));
    before.normal(positions, v, b, c);
    if (after.normal(positions, apex, b, c).squared <= noAreaBeside(b, c)) {
      if (before.squared > noAreaBeside(b, c)) return false;
    } else if (!(before.cosine(after) > leastCosine)) {
      // A sliver's own normal means little.
      if (fanNormal(count).cosine(after) < leastCosine) return false;
    }
    guard.add(fan[i] / 3, apex, b, c);
  }
  for (let i = 0; i < count && sharpest > sharpestAllowed; i++)
    if (sharpestCosine(positions, v, endOf(fan[i]), tipOf(fan[i])) >= sharpest) return true;
  return sharpest <= sharpestAllowed;
}
