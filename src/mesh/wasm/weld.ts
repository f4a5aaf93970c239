// AssemblyScript, for ../repair/weld.ts. `places` are disjoint sets of the vertices.
import { bytes, cutTo, Indices, Integers, integers, Reals, reals } from '../../support/wasm/arrays';
import { edgeRings } from './edges';
import { spaceDistance } from './geometry';
import { countingNumbers, join, next, setOf } from './topology';

/** Copies of a vertex may differ by a few roundings to f32: this share of the largest coordinate. */
const ROUNDING = 1e-6;
/** But by no more than this share of the boundary edges beside them, so that no real edge collapses. */
const EDGE_SHARE = 0.01;
/** Edges under this share of the extent are rounding errors themselves, as at a sphere's poles. */
const NO_LENGTH = 1e-7;
/** How many neighbours in the sweep are tried. It keeps the time linear whatever the input. */
const SWEEP_WINDOW = 64;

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

function hashOf(positions: Reals, v: i32): i32 {
  let hash: u64 = 0;
  for (let axis = 0; axis < 3; axis++) {
    // Adding 0 turns -0 into 0.
    hash = (hash ^ reinterpret<u64>(positions[3 * v + axis] + 0)) * SCRAMBLE;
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
    let slot = hashOf(positions, v) & (table.length - 1);
    while (table[slot] >= 0 && spaceDistance(positions, table[slot], v) !== 0)
      slot = (slot + 1) & (table.length - 1);
    if (table[slot] < 0) table[slot] = v;
    else if (join(places, v, table[slot])) joined = true;
  }
  return joined;
}

/** For each end of the `open` half-edges, how far off a copy of it may lie. */
function weldingReach(positions: Reals, triangles: Integers, open: Integers): Reals {
  let extent: f64 = 0;
  let magnitude: f64 = 0;
  for (let i = 0; i < open.length; i++) {
    const v = triangles[open[i]];
    extent = max(extent, spaceDistance(positions, triangles[open[0]], v));
    for (let axis = 0; axis < 3; axis++) magnitude = max(magnitude, abs(positions[3 * v + axis]));
  }
  const reach = reals(positions.length / 3).fill(min(ROUNDING * magnitude, EDGE_SHARE * extent));
  for (let i = 0; i < open.length; i++) {
    const from = triangles[open[i]];
    const to = triangles[next(open[i])];
    const length = spaceDistance(positions, from, to);
    if (length < NO_LENGTH * extent) continue;
    reach[from] = min(reach[from], EDGE_SHARE * length);
    reach[to] = min(reach[to], EDGE_SHARE * length);
  }
  return reach;
}

/** The positions of the sweep that is under way. A comparator cannot see its caller's variables. */
let swept: Reals = changetype<Reals>(0);

/** Along a unit vector that no lattice is likely to be at right angles to. */
function along(v: i32): f64 {
  return 0.6123 * swept[3 * v] + 0.4567 * swept[3 * v + 1] + 0.6454 * swept[3 * v + 2];
}

/** Joins the boundary vertices that nearly coincide, by a sweep. Returns whether any two were joined. */
function joinNear(positions: Reals, triangles: Integers, open: Integers, places: Integers): bool {
  const reach = weldingReach(positions, triangles, open);
  swept = positions;
  const vertices = endsOf(open, triangles, reach.length).sort(
    (a, b) => i32(along(a) > along(b)) - i32(along(a) < along(b)),
  );
  let joined = false;
  for (let i = 1; i < vertices.length; i++) {
    const v = vertices[i];
    for (let j = i - 1; j >= max(0, i - SWEEP_WINDOW) && along(v) - along(vertices[j]) <= reach[v]; j--) {
      const other = vertices[j];
      if (spaceDistance(positions, v, other) <= min(reach[v], reach[other]) && join(places, v, other))
        joined = true;
    }
  }
  return joined;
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

/** Empty if there is nothing to weld. */
export function weldVertices(positions: Reals, uvs: Reals, triangles: Integers, rings: Integers): Indices {
  const vertexCount = positions.length / 3;
  const places = countingNumbers(vertexCount);
  const hasEqual = joinEqual(positions, endsOf(loneHalfEdges(rings), triangles, vertexCount), places);
  const joined = hasEqual ? byPlace(triangles, places) : triangles;
  let joinedRings = hasEqual ? edgeRings(joined, vertexCount) : rings;
  if (joinNear(positions, joined, loneHalfEdges(joinedRings), places))
    joinedRings = edgeRings(byPlace(triangles, places), vertexCount);
  else if (!hasEqual) return integers(0);

  const ends = endsOf(splitBoundaries(uvs, triangles, rings, joinedRings), triangles, vertexCount);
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
