// Removes the old vertices from a mesh that has both them and the samples, for ../../retile.ts.
import { previous } from '../../../mesh/wasm/topology';
import { bytes, Indices, Integers, integers, List, Reals, reals } from '../../../support/wasm/arrays';
import { lesser, squaredDistance, Vector } from '../geometry';
import { alongOf, collapse } from '../guard/editor';
import { featureOf, features } from '../guard/feature-curve';
import { guard } from '../guard/guard';
import { endOf, fan, gatherFan, normalOf, otherEnd, tipOf } from '../mesh/adjacency';
import { collapseEdge, keepsTopology } from '../mesh/edits';
import { halfEdgeCount, loadMesh, onCurve, triangles, twins } from '../mesh/half-edges';
import { along, leaving, positions, Role, roles, sourceTriangles, vertexCount } from '../mesh/vertices';
import { source } from '../source';

/** Decimation is for meshes of so many triangles, and leaves a quarter of that at least. */
const WORTH_DECIMATING = 8000;
/** A collapse that moves the surface by less than these shares of the tolerance needs no Hausdorff sample, and no guard. */
const UNSAMPLED = 0.12;
const UNGUARDED = 0.35;
/** It is tried with so many of the nearest neighbours. */
const UNGUARDED_TRIES = 4;
/** It must leave triangles of this quality, where an equilateral one is 1, or else no worse than there were. */
const FAIR_QUALITY = 0.25;
/** It must keep this share of the area round the vertex, so that tips and sharp ridges stay. */
const KEPT_AREA = 0.8;
/** A pass that removes less than this share of the vertices is the last. */
const STALLED = 0.05;

const before = new Vector();
const after = new Vector();
const offset = new Vector();

/** Starts on a mesh whose first vertices are the old ones. The `tips` among them are to be held on to. */
export function startEditing(places: Reals, olds: Integers, corners: Integers, tips: Integers): void {
  loadMesh(places, olds, corners);
  roles.fill(Role.old, 0, source.vertexTriangles.length);
  for (let i = 0; i < tips.length; i++) roles[tips[i]] = Role.tip;
  features.length = 0;
}

function qualityOf(a: i32, b: i32, c: i32, doubleArea: f64): f64 {
  const squares =
    squaredDistance(positions, a, b) + squaredDistance(positions, b, c) + squaredDistance(positions, c, a);
  return (2 * Math.sqrt(3) * doubleArea) / squares || 0;
}

/** Merges v into a neighbour if that moves the surface by no more than `height`. */
function collapseUnguarded(h: i32, v: i32, height: f64): bool {
  const kept = otherEnd(h, v);
  const count = gatherFan(v);
  let lostArea: f64 = 0;
  let worst = FAIR_QUALITY;
  offset.between(positions, kept, v);
  for (let i = 0; i < count; i++) {
    const b = endOf(fan[i]);
    const c = tipOf(fan[i]);
    lostArea += KEPT_AREA * before.normal(positions, v, b, c).length;
    if (b === kept || c === kept) continue;
    const area = after.normal(positions, kept, b, c).length;
    if (area === 0 || after.dot(before) < 0 || abs(after.dot(offset)) > height * area) return false;
    worst = lesser(worst, qualityOf(kept, b, c, area));
    lostArea -= area;
  }
  let isFair = worst === FAIR_QUALITY;
  for (let i = 0; i < count && !isFair; i++)
    isFair = qualityOf(v, endOf(fan[i]), tipOf(fan[i]), normalOf(fan[i] / 3, before).length) <= worst;
  if (lostArea > 0 || !isFair || !keepsTopology(h, v, kept)) return false;
  collapseEdge(h, v);
  return true;
}

/** The edge at v that is the next longer one after `last`, or the shortest if that is -1. After the longest comes -1. */
function nextShortest(v: i32, last: i32): i32 {
  const least = last < 0 ? -1.0 : squaredDistance(positions, v, otherEnd(last, v));
  let shortest: f64 = Infinity;
  let edge = -1;
  for (let i = gatherFan(v) - 1; i >= 0; i--) {
    const arriving = previous(fan[i]);
    for (let side = i32(twins[arriving] < 0); side >= 0; side--) {
      const h = side ? arriving : fan[i];
      const squared = squaredDistance(positions, v, side ? triangles[h] : endOf(h));
      if (squared < least || (squared === least && h <= last)) continue;
      if (squared > shortest || (squared === shortest && h > edge)) continue;
      shortest = squared;
      edge = h;
    }
  }
  return edge;
}

/** The old vertices that need no guard, which is away from crowded places. Neighbours come together, to spare the cache. */
function uncrowdedVertices(): Integers {
  const tree = source.search.tree;
  const isListed = bytes(vertexCount);
  for (let h = 0; h < source.triangles.length; h++) isListed[source.triangles[h]] |= guard.isCrowded[h / 3];
  const vertices = new List();
  for (let leaf = 0; leaf < tree.leaves; leaf++)
    for (let t = tree.first[leaf]; t >= 0; t = tree.next[t])
      for (let h = 3 * t; h < 3 * t + 3; h++) {
        const v = source.triangles[h];
        if (!isListed[v] && roles[v] === Role.old) vertices.push(v);
        isListed[v] = 1;
      }
  return vertices.finish();
}

/** Removes those of some `vertices` that do nothing for the shape, which are most of a dense scan's. */
function decimate(vertices: Integers, share: f64): void {
  // The pass in which a vertex is tried next: the one after a neighbour has gone, so that the mesh coarsens evenly.
  const turns = integers(vertexCount);
  let left = 0;
  for (let v = 0; v < vertexCount; v++) left += i32(leaving[v] >= 0);
  for (let pass = 0, before = 2 * left; left < i32((1 - STALLED) * before); pass++) {
    before = left;
    for (let k = 0; k < vertices.length && left > WORTH_DECIMATING / 8; k++) {
      const v = vertices[k];
      if (turns[v] !== pass || leaving[v] < 0) continue;
      for (
        let tries = 0, h = nextShortest(v, -1);
        h >= 0;
        h = ++tries < UNGUARDED_TRIES ? nextShortest(v, h) : -1
      ) {
        const heir = otherEnd(h, v);
        if (!collapseUnguarded(h, v, share * guard.allowanceAt(v))) continue;
        for (let i = gatherFan(heir) - 1; i >= 0; i--) turns[endOf(fan[i])] = turns[heir] = pass + 1;
        left--;
        break;
      }
    }
  }
}

/**
 * Follows `setLimits` and the curves. `sizes` holds the edge length wanted on each old triangle. Returns whether
 * decimation has removed most of the vertices.
 */
export function sampleOldSurface(sizes: Reals): bool {
  const isLarge = guard.isCrowded.length >= WORTH_DECIMATING;
  const vertices = isLarge ? uncrowdedVertices() : integers(0);
  decimate(vertices, UNSAMPLED);
  const earlier = leaving.slice<Integers>();
  decimate(vertices, UNGUARDED);
  guard.samples.addOnVertices(earlier);
  guard.samples.addOnEdges(sizes, isLarge);
  guard.compact();
  guard.samples.fileStrays();
  guard.isDense = 2 * vertexCount < source.vertexTriangles.length;
  return guard.isDense;
}

/** Merges old vertices into the nearest neighbour that takes them, all over the mesh, so that it coarsens evenly. Returns how many went. */
export function removeOldVertices(leastCosine: f64): i32 {
  let removed = 0;
  const isWaiting = bytes(vertexCount);
  for (let v = 0; v < vertexCount; v++) {
    if (isWaiting[v] || (roles[v] !== Role.old && roles[v] !== Role.oldOnCurve)) continue;
    for (let h = nextShortest(v, -1); h >= 0; h = nextShortest(v, h)) {
      const heir = otherEnd(h, v);
      if (!collapse(h, v, leastCosine)) continue;
      if (roles[heir] !== Role.free) isWaiting[heir] = 1;
      removed++;
      break;
    }
  }
  if (removed > 0) guard.compact();
  return removed;
}

/** Makes the old vertices that are left as good as samples. */
export function adoptOldVertices(): void {
  for (let v = 0; v < vertexCount; v++) {
    if (roles[v] === Role.old) roles[v] = Role.free;
    if (roles[v] === Role.oldOnCurve) roles[v] = Role.sliding;
  }
}

class Tiling {
  sourceTriangles!: Indices;
  weights!: Reals;
  triangles!: Indices;
  beside!: Integers;
}

/** The mesh as samples of the old surface: a `Tiling` of ../../samples.ts. */
export function toTiling(): Tiling {
  const walker = source.walker;
  const olds = sourceTriangles.slice<Integers>(0, vertexCount);
  const weights = reals(3 * vertexCount);
  for (let v = 0; v < vertexCount; v++) {
    if (roles[v] === Role.fixed) {
      // A corner is an old vertex, to the last digit.
      olds[v] = source.vertexTriangles[i32(along[v])];
      for (let k = 0; k < 3; k++)
        weights[3 * v + k] = f64(source.triangles[3 * olds[v] + k] === i32(along[v]));
    } else {
      walker.aim(offset.load(positions, v));
      walker.tryTriangle(olds[v]);
      walker.storeWeights(weights, v);
    }
  }
  const beside = integers(halfEdgeCount / 3).fill(-1);
  for (let h = 0; h < halfEdgeCount; h++)
    if (onCurve[h]) beside[h / 3] = featureOf(h).leftOf(alongOf(triangles[h], h), alongOf(endOf(h), h));
  return { sourceTriangles: olds, weights, triangles: triangles.slice<Integers>(0, halfEdgeCount), beside };
}
