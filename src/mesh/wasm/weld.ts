// AssemblyScript, for ../repair/weld.ts. `places` are disjoint sets of the vertices.
import { bytes, cutTo, Indices, Integers, integers, List, Reals, reals } from '../../support/wasm/arrays';
import { edgeRings } from './edges';
import { spaceDistance } from './geometry';
import { countingNumbers, join, next, setOf } from './topology';

/** Copies of a vertex may differ by rounding to six digits: this share of the largest coordinate. */
const ROUNDING = 2e-5;
/** But by no more than this share of the boundary edges beside them, so that no real edge collapses. */
const EDGE_SHARE = 0.01;
/** Gaps up to this share of the edges beside them may be cracks, but it is for the user to say so. */
const DOUBTFUL_EDGE_SHARE = 0.2;
/** Edges under this share of the extent are rounding errors themselves, as at a sphere's poles. */
const NO_LENGTH = 1e-7;
/** How many vertices in a cell of the grid are tried. It keeps the time linear whatever the input. */
const MOST_TRIES = 256;
/** Short edges run along a long one if together they are at most this much longer: a chord of a twelfth of a turn. */
const MOST_DETOUR = 1.015;

/** Odd, and with its bits in no pattern. */
const SCRAMBLE: u64 = (u64(0x9e3779b9) << 32) | 0x7f4a7c15;

function loneHalfEdges(rings: Integers): Integers {
  const lone = integers(rings.length);
  let count = 0;
  for (let h = 0; h < rings.length; h++) if (rings[h] === h) lone[count++] = h;
  return cutTo(lone, count);
}

function endsOf(halfEdges: Integers, triangles: Integers, vertexCount: i32): Integers {
  const seen = bytes(vertexCount);
  const ends = integers(min(vertexCount, 2 * halfEdges.length));
  let count = 0;
  for (let i = 0; i < 2 * halfEdges.length; i++) {
    const v = triangles[i % 2 ? next(halfEdges[i >> 1]) : halfEdges[i >> 1]];
    if (!seen[v]) ends[count++] = v;
    seen[v] = 1;
  }
  return cutTo(ends, count);
}

function copyInto(to: Integers, from: Integers): Integers {
  for (let i = 0; i < from.length; i++) to[i] = from[i];
  return to;
}

function hashOf(x: f64, y: f64, z: f64): i32 {
  let hash: u64 = 0;
  for (let axis = 0; axis < 3; axis++) {
    // Adding 0 turns -0 into 0.
    hash = (hash ^ reinterpret<u64>((axis === 0 ? x : axis === 1 ? y : z) + 0)) * SCRAMBLE;
    hash ^= hash >>> 32;
  }
  return i32((hash * SCRAMBLE) >>> 32);
}

/** Returns whether any two were joined. */
function joinEqual(positions: Reals, vertices: Integers, places: Integers): bool {
  const table = integers(1 << (33 - clz(vertices.length))).fill(-1);
  let joined = false;
  for (let i = 0; i < vertices.length; i++) {
    const v = vertices[i];
    let slot = hashOf(positions[3 * v], positions[3 * v + 1], positions[3 * v + 2]) & (table.length - 1);
    while (table[slot] >= 0 && spaceDistance(positions, table[slot], v) !== 0)
      slot = (slot + 1) & (table.length - 1);
    if (table[slot] < 0) table[slot] = v;
    else if (join(places, v, table[slot])) joined = true;
  }
  return joined;
}

/** For each end of the `open` half-edges, how far off a copy of it may lie. */
function weldingReach(
  positions: Reals,
  triangles: Integers,
  open: Integers,
  rounding: f64,
  edgeShare: f64,
): Reals {
  let extent: f64 = 0;
  let magnitude: f64 = 0;
  for (let i = 0; i < open.length; i++) {
    const v = triangles[open[i]];
    extent = max(extent, spaceDistance(positions, triangles[open[0]], v));
    for (let axis = 0; axis < 3; axis++) magnitude = max(magnitude, abs(positions[3 * v + axis]));
  }
  const reach = reals(positions.length / 3).fill(min(rounding * magnitude, edgeShare * extent));
  for (let i = 0; i < open.length; i++) {
    const from = triangles[open[i]];
    const to = triangles[next(open[i])];
    const length = spaceDistance(positions, from, to);
    if (length < NO_LENGTH * extent) continue;
    reach[from] = min(reach[from], edgeShare * length);
    reach[to] = min(reach[to], edgeShare * length);
  }
  return reach;
}

/**
 * Joins each vertex to an earlier one that is within the reach of both, and was not itself joined, so that no chain of
 * short steps collapses. They are found in a hashed grid. Returns the widest gap that was closed, or -1.
 */
function joinNear(positions: Reals, vertices: Integers, reach: Reals, places: Integers): f64 {
  let cell: f64 = 0;
  for (let i = 0; i < vertices.length; i++) cell = max(cell, 2 * reach[vertices[i]]);
  if (cell === 0) return -1;
  const heads = integers(1 << (33 - clz(vertices.length))).fill(-1);
  const earlier = integers(vertices.length);
  let widest: f64 = -1;
  for (let i = 0; i < vertices.length; i++) {
    const v = vertices[i];
    const x = positions[3 * v] / cell;
    const y = positions[3 * v + 1] / cell;
    const z = positions[3 * v + 2] / cell;
    let nearest = -1;
    let gap = reach[v];
    for (let k = 0; k < 8; k++) {
      const hash = hashOf(
        floor(x - 0.5) + (k & 1),
        floor(y - 0.5) + ((k >> 1) & 1),
        floor(z - 0.5) + (k >> 2),
      );
      let j = heads[hash & (heads.length - 1)];
      for (let tries = 0; j >= 0 && tries < MOST_TRIES; j = earlier[j], tries++) {
        const distance = spaceDistance(positions, v, vertices[j]);
        if (distance > min(gap, reach[vertices[j]])) continue;
        nearest = vertices[j];
        gap = distance;
      }
    }
    if (nearest >= 0) {
      join(places, v, nearest);
      widest = max(widest, gap);
      continue;
    }
    const slot = hashOf(floor(x), floor(y), floor(z)) & (heads.length - 1);
    earlier[i] = heads[slot];
    heads[slot] = i;
  }
  return widest;
}

/**
 * Joins the ends of the `open` half-edges whatever their size, if that closes at least half of those: then the gaps were
 * cracks, and not the rims of parts that lie close together. Returns the widest gap that was closed, or -1.
 */
function closeCracks(
  positions: Reals,
  triangles: Integers,
  open: Integers,
  edgeShare: f64,
  places: Integers,
): f64 {
  const tried = copyInto(integers(places.length), places);
  const reach = weldingReach(positions, triangles, open, Infinity, edgeShare);
  const widest = joinNear(positions, endsOf(open, triangles, places.length), reach, tried);
  if (widest < 0) return -1;
  const joined = byPlace(triangles, tried);
  const rings = edgeRings(joined, places.length);
  let closed = 0;
  for (let i = 0; i < open.length; i++) closed += i32(joined[rings[open[i]]] !== joined[open[i]]);
  if (2 * closed < open.length) return -1;
  copyInto(places, tried);
  return widest;
}

/** Whether two half-edges on one edge disagree about its UVs, of which there is one for each vertex, or none at all. */
function isUvSeam(uvs: Reals, triangles: Integers, h: i32, other: i32): bool {
  for (let axis = 0; axis < 2 && uvs.length > 0; axis++) {
    const total = uvs[2 * triangles[h] + axis] + uvs[2 * triangles[next(h)] + axis];
    if (total !== uvs[2 * triangles[other] + axis] + uvs[2 * triangles[next(other)] + axis]) return true;
  }
  return false;
}

/**
 * The boundary half-edges of the pieces that an exporter has evidently split: those that share an edge with
 * another piece, or have a UV seam. Any other piece whose boundary touches itself was modelled that way.
 */
function splitBoundaries(uvs: Reals, triangles: Integers, rings: Integers, joinedRings: Integers): Integers {
  const pieces = countingNumbers(triangles.length / 3);
  for (let h = 0; h < rings.length; h++) if (rings[h] > h) join(pieces, h / 3, rings[h] / 3);
  const isSplit = bytes(pieces.length);
  const open = loneHalfEdges(rings);
  for (let i = 0; i < open.length; i++) {
    const other = joinedRings[open[i]];
    const piece = setOf(pieces, open[i] / 3);
    if (piece === setOf(pieces, other / 3) && !isUvSeam(uvs, triangles, open[i], other)) continue;
    isSplit[piece] = 1;
    isSplit[setOf(pieces, other / 3)] = 1;
  }
  let count = 0;
  for (let i = 0; i < open.length; i++) if (isSplit[setOf(pieces, open[i] / 3)]) open[count++] = open[i];
  return cutTo(open, count);
}

function byPlace(triangles: Integers, places: Integers): Integers {
  const joined = integers(triangles.length);
  for (let h = 0; h < joined.length; h++) joined[h] = setOf(places, triangles[h]);
  return joined;
}

/** A negative `distance` asks for copies that differ by rounding. The result is empty if there is nothing to weld. */
export function weldVertices(
  positions: Reals,
  uvs: Reals,
  triangles: Integers,
  rings: Integers,
  distance: f64,
): Indices {
  const vertexCount = positions.length / 3;
  const places = countingNumbers(vertexCount);
  const boundary = endsOf(loneHalfEdges(rings), triangles, vertexCount);
  let joined = triangles;
  let joinedRings = rings;
  // Each pass works on what the one before has left open.
  for (let pass = 0; pass < (distance < 0 ? 3 : 2); pass++) {
    const open = loneHalfEdges(joinedRings);
    if (open.length === 0) break;
    let hasJoined: bool;
    if (pass === 0) hasJoined = joinEqual(positions, boundary, places);
    else if (pass === 2) hasJoined = closeCracks(positions, joined, open, EDGE_SHARE, places) >= 0;
    else {
      const reach =
        distance < 0
          ? weldingReach(positions, joined, open, ROUNDING, EDGE_SHARE)
          : reals(vertexCount).fill(distance);
      hasJoined = joinNear(positions, endsOf(open, joined, vertexCount), reach, places) >= 0;
    }
    if (!hasJoined) continue;
    joined = byPlace(triangles, places);
    joinedRings = edgeRings(joined, vertexCount);
  }
  if (joined === triangles) return integers(0);

  const ends =
    distance > 0
      ? boundary
      : endsOf(splitBoundaries(uvs, triangles, rings, joinedRings), triangles, vertexCount);
  if (ends.length === 0) return ends;
  const firstAtPlace = integers(vertexCount).fill(vertexCount);
  for (let i = 0; i < ends.length; i++) {
    const place = setOf(places, ends[i]);
    firstAtPlace[place] = min(firstAtPlace[place], ends[i]);
  }
  const welded = countingNumbers(vertexCount);
  for (let i = 0; i < ends.length; i++) welded[ends[i]] = firstAtPlace[setOf(places, ends[i])];
  return welded;
}

function openHalfEdges(twins: Integers): Integers {
  const open = new List();
  for (let h = 0; h < twins.length; h++) if (twins[h] < 0) open.push(h);
  return open.finish();
}

/** The distance at which welding would close most of the boundary and halve the number of pieces, or -1. */
export function crackWidth(
  positions: Reals,
  triangles: Integers,
  twins: Integers,
  pieceOf: Integers,
  pieceCount: i32,
): f64 {
  const places = countingNumbers(pieceOf.length);
  const width = closeCracks(positions, triangles, openHalfEdges(twins), DOUBTFUL_EDGE_SHARE, places);
  const pieces = countingNumbers(pieceCount);
  let joins = 0;
  for (let v = 0; v < places.length; v++) joins += i32(join(pieces, pieceOf[v], pieceOf[setOf(places, v)]));
  return 2 * joins >= pieceCount ? width : -1;
}

/** The boundary half-edges along which several shorter ones run back, from other triangles: the long sides of T-junctions. */
export function findTJunctions(positions: Reals, triangles: Integers, twins: Integers): Integers {
  const open = openHalfEdges(twins);
  const places = countingNumbers(positions.length / 3);
  joinEqual(positions, endsOf(open, triangles, places.length), places);
  const firstLeaving = integers(places.length).fill(-1);
  const nextLeaving = integers(open.length);
  for (let i = 0; i < open.length; i++) {
    const place = setOf(places, triangles[open[i]]);
    nextLeaving[i] = firstLeaving[place];
    firstLeaving[place] = i;
  }
  const found = new List();
  for (let i = 0; i < open.length; i++) {
    const goal = setOf(places, triangles[open[i]]);
    let at = setOf(places, triangles[next(open[i])]);
    let left = MOST_DETOUR * spaceDistance(positions, at, goal);
    // A sliver's own short sides run along its long one too.
    const apex = triangles[next(next(open[i]))];
    if (spaceDistance(positions, at, apex) + spaceDistance(positions, apex, goal) <= left) continue;
    let steps = 0;
    for (; at >= 0 && at !== goal && steps < MOST_TRIES; steps++) {
      const from = at;
      at = -1;
      let j = firstLeaving[from];
      for (let tries = 0; j >= 0 && at < 0 && tries < MOST_TRIES; j = nextLeaving[j], tries++) {
        const to = setOf(places, triangles[next(open[j])]);
        const length = spaceDistance(positions, from, to);
        if (length === 0 || length + spaceDistance(positions, to, goal) > left) continue;
        at = to;
        left -= length;
      }
    }
    if (at === goal && steps > 1) found.push(open[i]);
  }
  return found.finish();
}
