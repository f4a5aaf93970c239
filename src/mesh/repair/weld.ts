import { firstEqual, mixBits } from '../../support/first-equal.ts';
import { countingNumbers } from '../arrays.ts';
import { spaceDistance } from '../geometry.ts';
import type { Mesh } from '../mesh.ts';
import { DisjointSets, nextHalfEdge } from '../topology.ts';
import { edgeRings } from './edges.ts';

/** Copies of a vertex may differ by a few roundings to f32: this share of the largest coordinate. */
const ROUNDING = 1e-6;
/** But by no more than this share of the boundary edges beside them, so that no real edge collapses. */
const EDGE_SHARE = 0.01;
/** Edges under this share of the extent are rounding errors themselves, as at a sphere's poles. */
const NO_LENGTH = 1e-7;
/** How many neighbours in the sweep are tried. It keeps the time linear whatever the input. */
const SWEEP_WINDOW = 64;
/** A unit vector that no lattice is likely to be at right angles to. */
const SWEEP_DIRECTION = [0.6123, 0.4567, 0.6454];

function loneHalfEdges(rings: Int32Array): Uint32Array {
  const lone = new Uint32Array(rings.length);
  let count = 0;
  for (let h = 0; h < rings.length; h++) if (rings[h] === h) lone[count++] = h;
  return lone.subarray(0, count);
}

function endsOf(halfEdges: Uint32Array, triangles: Uint32Array, vertexCount: number): Uint32Array {
  const seen = new Uint8Array(vertexCount);
  const ends = new Uint32Array(Math.min(vertexCount, 2 * halfEdges.length));
  let count = 0;
  for (let i = 0; i < 2 * halfEdges.length; i++) {
    const v = triangles[i % 2 ? nextHalfEdge(halfEdges[i >> 1]) : halfEdges[i >> 1]];
    if (!seen[v]) ends[count++] = v;
    seen[v] = 1;
  }
  return ends.subarray(0, count);
}

/** Returns whether any two were joined. */
function joinEqual(positions: ArrayLike<number>, vertices: Uint32Array, places: DisjointSets): boolean {
  const coordinate = new Float64Array(1);
  const bits = new Int32Array(coordinate.buffer);
  const hashes = new Int32Array(vertices.length);
  for (let i = 0; i < vertices.length; i++) {
    for (let axis = 0; axis < 3; axis++) {
      // Adding 0 turns -0 into 0.
      coordinate[0] = positions[3 * vertices[i] + axis] + 0;
      hashes[i] = mixBits(mixBits(hashes[i] ^ bits[0]) ^ bits[1]);
    }
  }
  const first = firstEqual(hashes, (i, j) => spaceDistance(positions, vertices[i], vertices[j]) === 0);
  let joined = false;
  for (let i = 0; i < vertices.length; i++) joined = places.join(vertices[i], vertices[first[i]]) || joined;
  return joined;
}

/** For each end of the `open` half-edges, how far off a copy of it may lie. */
function weldingReach(positions: ArrayLike<number>, triangles: Uint32Array, open: Uint32Array): Float64Array {
  let extent = 0;
  let magnitude = 0;
  for (const h of open) {
    extent = Math.max(extent, spaceDistance(positions, triangles[open[0]], triangles[h]));
    for (let axis = 0; axis < 3; axis++)
      magnitude = Math.max(magnitude, Math.abs(positions[3 * triangles[h] + axis]));
  }
  const reach = new Float64Array(positions.length / 3).fill(
    Math.min(ROUNDING * magnitude, EDGE_SHARE * extent),
  );
  for (const h of open) {
    const from = triangles[h];
    const to = triangles[nextHalfEdge(h)];
    const length = spaceDistance(positions, from, to);
    if (length < NO_LENGTH * extent) continue;
    reach[from] = Math.min(reach[from], EDGE_SHARE * length);
    reach[to] = Math.min(reach[to], EDGE_SHARE * length);
  }
  return reach;
}

/** Joins the boundary vertices that nearly coincide, by a sweep. Returns whether any two were joined. */
function joinNear(
  positions: ArrayLike<number>,
  triangles: Uint32Array,
  open: Uint32Array,
  places: DisjointSets,
): boolean {
  const reach = weldingReach(positions, triangles, open);
  const vertices = endsOf(open, triangles, reach.length);
  const [x, y, z] = SWEEP_DIRECTION;
  const along = new Float64Array(reach.length);
  for (const v of vertices)
    along[v] = x * positions[3 * v] + y * positions[3 * v + 1] + z * positions[3 * v + 2];
  vertices.sort((a, b) => along[a] - along[b]);
  let joined = false;
  for (let i = 1; i < vertices.length; i++) {
    const v = vertices[i];
    for (
      let j = i - 1;
      j >= Math.max(0, i - SWEEP_WINDOW) && along[v] - along[vertices[j]] <= reach[v];
      j--
    ) {
      const other = vertices[j];
      if (spaceDistance(positions, v, other) > Math.min(reach[v], reach[other])) continue;
      joined = places.join(v, other) || joined;
    }
  }
  return joined;
}

/** Whether the mesh has a UV for each vertex, and two half-edges on one edge disagree about it. */
function isUvSeam({ uvs, uvIndices }: Mesh, triangles: Uint32Array, h: number, other: number): boolean {
  if (!uvs || uvIndices) return false;
  const total = (edge: number, axis: number): number =>
    uvs[2 * triangles[edge] + axis] + uvs[2 * triangles[nextHalfEdge(edge)] + axis];
  return total(h, 0) !== total(other, 0) || total(h, 1) !== total(other, 1);
}

/**
 * The boundary half-edges of the pieces that an exporter has evidently split: those that share an edge with
 * another piece, or have a UV seam. Any other piece whose boundary touches itself was modelled that way.
 */
function splitBoundaries(
  mesh: Mesh,
  triangles: Uint32Array,
  rings: Int32Array,
  joinedRings: Int32Array,
): Uint32Array {
  const pieces = new DisjointSets(triangles.length / 3);
  const pieceOf = (h: number): number => pieces.find(Math.floor(h / 3));
  for (let h = 0; h < rings.length; h++) {
    if (rings[h] > h) pieces.join(Math.floor(h / 3), Math.floor(rings[h] / 3));
  }
  const isSplit = new Uint8Array(triangles.length / 3);
  const open = loneHalfEdges(rings);
  for (const h of open) {
    const other = joinedRings[h];
    if (pieceOf(h) === pieceOf(other) && !isUvSeam(mesh, triangles, h, other)) continue;
    isSplit[pieceOf(h)] = 1;
    isSplit[pieceOf(other)] = 1;
  }
  return open.filter((h) => isSplit[pieceOf(h)]);
}

/**
 * Finds the vertices that are copies of one another, in a triangle soup or along UV and normal seams.
 * Returns the vertex that stands for each vertex, or undefined if there is nothing to weld.
 */
export function weldVertices(mesh: Mesh, triangles: Uint32Array, rings: Int32Array): Uint32Array | undefined {
  const { positions } = mesh;
  const vertexCount = positions.length / 3;
  const places = new DisjointSets(vertexCount);
  let joined = triangles;
  let joinedRings = rings;
  let open = loneHalfEdges(rings);
  const relink = (): void => {
    joined = triangles.map((v) => places.find(v));
    joinedRings = edgeRings(joined, vertexCount);
    open = loneHalfEdges(joinedRings);
  };
  if (joinEqual(positions, endsOf(open, triangles, vertexCount), places)) relink();
  if (joinNear(positions, joined, open, places)) relink();
  if (joined === triangles) return undefined;

  const split = splitBoundaries(mesh, triangles, rings, joinedRings);
  if (split.length === 0) return undefined;
  const welded = countingNumbers(vertexCount);
  const firstAtPlace = new Int32Array(vertexCount).fill(-1);
  for (const v of endsOf(split, triangles, vertexCount).sort()) {
    const place = places.find(v);
    if (firstAtPlace[place] < 0) firstAtPlace[place] = v;
    welded[v] = firstAtPlace[place];
  }
  return welded;
}
