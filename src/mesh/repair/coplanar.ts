import type { UncutSurface } from '../cut/seams.ts';
import { areaVector, spaceDistance, type Vector3 } from '../geometry.ts';
import { findTwins } from '../topology.ts';
import type { FaceTriangles } from './faces.ts';
import { reverseFaces } from './orient.ts';

/** How far from the plane a vertex may lie, as a share of the mesh's extent. */
const THICKNESS = 1e-4;

const along = (vector: Vector3, values: ArrayLike<number>, item: number): number =>
  vector[0] * values[3 * item] + vector[1] * values[3 * item + 1] + vector[2] * values[3 * item + 2];

/** For each piece, the sum of its triangles' area vectors. */
function pieceNormals({ positions, triangles, pieces }: UncutSurface): Float64Array {
  const normals = new Float64Array(3 * pieces.count);
  const part: Vector3 = [0, 0, 0];
  for (let h = 0; h < triangles.length; h += 3) {
    areaVector(positions, triangles[h], triangles[h + 1], triangles[h + 2], part);
    for (let axis = 0; axis < 3; axis++) normals[3 * pieces.ofVertex[triangles[h]] + axis] += part[axis];
  }
  return normals;
}

/** The sum of the normals, each taken the way round that agrees with those before it. */
function commonAxis(normals: Float64Array): Vector3 {
  const total: Vector3 = [0, 0, 0];
  for (let piece = 0; piece < normals.length / 3; piece++) {
    const sign = along(total, normals, piece) < 0 ? -1 : 1;
    for (let axis = 0; axis < 3; axis++) total[axis] += sign * normals[3 * piece + axis];
  }
  return total;
}

function liesInPlane(positions: Float64Array, normal: Vector3): boolean {
  const level = along(normal, positions, 0);
  let extent = 0;
  let height = 0;
  for (let v = 1; v < positions.length / 3; v++) {
    extent = Math.max(extent, spaceDistance(positions, 0, v));
    height = Math.max(height, Math.abs(along(normal, positions, v) - level));
  }
  return height < THICKNESS * extent * Math.hypot(...normal);
}

/**
 * Pieces of one flat drawing can keep their places in the map only if they all face one way. This turns over
 * those on the smaller side, in place, and toggles their faces in `reversed`.
 */
export function orientCoplanarPieces(surface: UncutSurface & FaceTriangles, reversed: Uint8Array): void {
  const { positions, triangles, twins, sourceFace, pieces } = surface;
  if (pieces.count === 1) return;
  const normals = pieceNormals(surface);
  const axis = commonAxis(normals);
  if (!liesInPlane(positions, axis)) return;
  const sides = Array.from({ length: pieces.count }, (_, piece) => along(axis, normals, piece));
  const front = sides.reduce((total, side) => total + side) < 0 ? -1 : 1;
  if (sides.every((side) => front * side >= 0)) return;
  const turned = new Uint8Array(reversed.length);
  sourceFace.forEach((face, t) => {
    turned[face] = Number(front * sides[pieces.ofVertex[triangles[3 * t]]] < 0);
  });
  reverseFaces(surface, turned);
  twins.set(findTwins(triangles, positions.length / 3));
  for (let face = 0; face < turned.length; face++) reversed[face] ^= turned[face];
}
