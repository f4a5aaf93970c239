import { areaVector, dot3, normalOf, type Vector3 } from '../geometry.ts';
import { findTwins, previousHalfEdge, triangleOf } from '../topology.ts';
import { type Edges, edgeRings, pairEdges, splitFans, unpair } from './edges.ts';
import type { FaceTriangles, WeldedMesh } from './faces.ts';
import { orientFaces } from './orient.ts';

/** An edge with more faces than this is not worth searching for sheets that pass through it. */
const MOST_FACES_PAIRED = 16;
/** Fans are followed no further than this, which keeps the time linear. */
const LONGEST_FAN = 64;

export interface Manifold {
  /** Vertices that had to be split are numbered after the mesh's own. */
  vertexCount: number;
  twins: Int32Array;
  /** 1 for each face that was turned over. */
  reversed: Uint8Array;
  splitEdges: number;
}

/** For each half-edge inside a polygon its twin, and -1 for the sides of faces. */
const findDiagonals = (mesh: WeldedMesh, faces: FaceTriangles): Int32Array =>
  findTwins(faces.sourceCorner, mesh.indices.length);

const cosineBetween = (m: Vector3, n: Vector3): number => dot3(m, n) / (Math.hypot(...m) * Math.hypot(...n));

/** Our own diagonals should not double an edge, as they would where two quads share two sides. */
function flipCrowdedDiagonals(mesh: WeldedMesh, faces: FaceTriangles, crowded: number[][]): boolean {
  const diagonals = findDiagonals(mesh, faces);
  const { triangles, sourceCorner, sourceFace } = faces;
  const changedFaces = new Set<number>();
  for (const h of crowded.flat()) {
    const [twin, face] = [diagonals[h], sourceFace[triangleOf(h)]];
    if (twin < 0 || changedFaces.has(face)) continue;
    const [left, right] = [triangles[previousHalfEdge(h)], triangles[previousHalfEdge(twin)]];
    // The other diagonal must give two triangles that face the same way.
    const m = areaVector(mesh.positions, triangles[h], right, left);
    const n = areaVector(mesh.positions, triangles[twin], left, right);
    if (left === right || !(cosineBetween(m, n) > 0)) continue;
    changedFaces.add(face);
    for (const corners of [triangles, sourceCorner])
      [corners[h], corners[twin]] = [corners[previousHalfEdge(twin)], corners[previousHalfEdge(h)]];
  }
  return changedFaces.size > 0;
}

/** The open half-edge that arrives where `h` starts, at the far side of its fan. */
function otherEndOfFan(twins: Int32Array, h: number): number {
  let arriving = previousHalfEdge(h);
  for (let step = 0; step < LONGEST_FAN && twins[arriving] >= 0; step++)
    arriving = previousHalfEdge(twins[arriving]);
  return arriving;
}

/**
 * Pairs the faces on one edge: first those that already meet around its ends, as the sides of one solid do,
 * and then those that run on most smoothly.
 */
function pairSides(
  { positions }: WeldedMesh,
  triangles: Uint32Array,
  sides: number[],
  twins: Int32Array,
): void {
  const normals = sides.map((h) => normalOf(positions, triangles, triangleOf(h)));
  const pairs = sides.flatMap((h, i) =>
    sides.slice(0, i).map((other, j) => {
      const closedFans =
        Number(otherEndOfFan(twins, h) === other) + Number(otherEndOfFan(twins, other) === h);
      const cosine = cosineBetween(normals[i], normals[j]);
      // A triangle with no area has no normal, and comes last.
      return { h, other, closedFans, smoothness: Number.isNaN(cosine) ? -2 : cosine };
    }),
  );
  pairs.sort((a, b) => b.closedFans - a.closedFans || b.smoothness - a.smoothness);
  for (const { h, other } of pairs) {
    if (twins[h] >= 0 || twins[other] >= 0 || triangles[h] === triangles[other]) continue;
    twins[h] = other;
    twins[other] = h;
  }
}

/** Opens the edges that no orientation satisfies, and pairs the crowded ones. Returns how many there are. */
function settleEdges(mesh: WeldedMesh, triangles: Uint32Array, edges: Edges, diagonals: Int32Array): number {
  const clashes = edges.clashing.filter((h) => diagonals[h] < 0);
  for (const h of clashes) unpair(edges.twins, h);
  let count = clashes.length;
  for (const h of edges.crowded.flat()) edges.twins[h] = diagonals[h];
  for (const members of edges.crowded) {
    const sides = members.filter((h) => diagonals[h] < 0);
    if (sides.length > 2) count++;
    if (sides.length <= MOST_FACES_PAIRED) pairSides(mesh, triangles, sides, edges.twins);
  }
  return count;
}

/** The half-edges of edges that still join the same two vertices as another edge. */
function doubledHalfEdges(triangles: Uint32Array, vertexCount: number): number[] {
  const { twins, crowded, clashing } = pairEdges(triangles, edgeRings(triangles, vertexCount));
  return [...crowded.flat(), ...clashing.flatMap((h) => [h, twins[h]])];
}

/**
 * Two sheets that were parted along an edge may still share both its ends. Opening the next edge around an
 * end parts that too; where even this fails, the faces on the edge become pieces of their own.
 */
function separateDoubledEdges(
  faces: FaceTriangles,
  twins: Int32Array,
  diagonals: Int32Array,
  count: number,
): number {
  const { triangles, sourceFace } = faces;
  for (const h of doubledHalfEdges(triangles, count)) {
    let spoke = previousHalfEdge(h);
    while (diagonals[spoke] >= 0) spoke = previousHalfEdge(diagonals[spoke]);
    unpair(twins, spoke);
  }
  const opened = splitFans(triangles, twins, count);
  const loose = new Set(doubledHalfEdges(triangles, opened).map((h) => sourceFace[triangleOf(h)]));
  if (loose.size === 0) return opened;
  for (let h = 0; h < triangles.length; h++)
    if (diagonals[h] < 0 && loose.has(sourceFace[triangleOf(h)])) unpair(twins, h);
  return splitFans(triangles, twins, opened);
}

/** Makes the triangles an oriented manifold, in place, by turning faces over and splitting vertices. */
export function makeManifold(mesh: WeldedMesh, faces: FaceTriangles, rings: Int32Array): Manifold {
  const { triangles } = faces;
  const meshVertices = mesh.positions.length / 3;
  const findEdges = (): Edges => pairEdges(triangles, edgeRings(triangles, meshVertices));
  let edges = pairEdges(triangles, rings);
  if (edges.crowded.length > 0 && flipCrowdedDiagonals(mesh, faces, edges.crowded)) edges = findEdges();
  let reversed: Uint8Array = new Uint8Array(faces.original.length);
  if (edges.clashing.length > 0 || faces.isTwoSided.includes(1)) {
    reversed = orientFaces(mesh, faces, edges.twins);
    edges = findEdges();
  }
  if (edges.crowded.length + edges.clashing.length === 0) {
    const vertexCount = splitFans(triangles, edges.twins, meshVertices);
    return { vertexCount, twins: edges.twins, reversed, splitEdges: 0 };
  }
  const diagonals = findDiagonals(mesh, faces);
  const splitEdges = settleEdges(mesh, triangles, edges, diagonals);
  const fanCount = splitFans(triangles, edges.twins, meshVertices);
  const vertexCount = separateDoubledEdges(faces, edges.twins, diagonals, fanCount);
  return { vertexCount, twins: findTwins(triangles, vertexCount), reversed, splitEdges };
}
