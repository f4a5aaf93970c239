import { sum } from '../../support/arrays.ts';
import type { UncutSurface } from '../cut/seams.ts';
import type { Vector3 } from '../geometry.ts';
import { dot3, normalOf, plus, pointAt, spaceDistance, surfaceAreas, ZERO } from '../geometry.ts';
import type { Mesh } from '../mesh.ts';
import { findTwins, groupByKey, triangleOf } from '../topology.ts';
import type { FaceTriangles } from './faces.ts';

/** A piece that encloses less than this, over its area to the power of 1.5, is flat and has no outside. */
const FLAT = 1e-6;

/** Whether the triangles, each taken backwards if `isBackwards`, face their own centre. */
function facesInward(
  positions: ArrayLike<number>,
  triangles: Uint32Array,
  piece: [t: number, isBackwards: number][],
): boolean {
  const origin = pointAt(positions, triangles[3 * piece[0][0]]);
  let [total, moment, area, flux] = [ZERO, ZERO, 0, 0];
  for (const [t, isBackwards] of piece) {
    const outward = plus(ZERO, normalOf(positions, triangles, t), isBackwards ? -1 : 1);
    const corners = [0, 1, 2].map((k) => plus(pointAt(positions, triangles[3 * t + k]), origin, -1));
    const centre = corners.reduce((mean, corner) => plus(mean, corner, 1 / 3), ZERO);
    area += Math.hypot(...outward);
    flux += dot3(outward, centre);
    total = plus(total, outward);
    moment = plus(moment, centre, Math.hypot(...outward));
  }
  return flux - dot3(total, moment) / area < -FLAT * area ** 1.5;
}

/**
 * Turns faces over, in place, until neighbours agree, and returns 1 for each that was turned. On a one-sided
 * surface some neighbours still disagree, along a line across it. The larger part of each piece keeps its side.
 * Two-sided faces have no side to keep, and a piece that is mostly of them faces outward.
 */
export function orientFaces({ positions }: Mesh, faces: FaceTriangles, twins: Int32Array): Uint8Array {
  const areas = surfaceAreas(positions, faces.triangles);
  const { triangles, sourceFace, original, isTwoSided } = faces;
  const { starts } = groupByKey(sourceFace, original.length);
  const reversed = new Uint8Array(original.length);
  const reached = new Uint8Array(original.length);
  const faceOf = (h: number): number => sourceFace[triangleOf(h)];
  const piece: number[] = [];
  const clashes: number[] = [];
  const reach = (face: number, side: number): void => {
    if (reached[face]) return;
    reached[face] = 1;
    reversed[face] = side;
    piece.push(face);
  };
  for (let seed = 0; seed < original.length; seed++) {
    reach(seed, 0);
    let [surplus, twoSidedSurplus] = [0, 0];
    for (let i = 0, crossed = 0; i < piece.length; i++) {
      const face = piece[i];
      for (let h = 3 * starts[face]; h < 3 * starts[face + 1]; h++) {
        const area = areas[triangleOf(h)];
        twoSidedSurplus += isTwoSided[face] ? area : -area;
        if (!isTwoSided[face]) surplus += reversed[face] ? area : -area;
        if (twins[h] < 0) continue;
        if (triangles[h] === triangles[twins[h]]) clashes.push(h);
        else reach(faceOf(twins[h]), reversed[face]);
      }
      // Clashes are crossed last, so that a one-sided surface is left to open where it clashes already.
      for (; i === piece.length - 1 && crossed < clashes.length; crossed++)
        reach(faceOf(twins[clashes[crossed]]), 1 - reversed[faceOf(clashes[crossed])]);
    }
    const sided = (face: number): [number, number][] =>
      Array.from({ length: starts[face + 1] - starts[face] }, (_, i) => [starts[face] + i, reversed[face]]);
    const isBackwards =
      twoSidedSurplus > 0 ? facesInward(positions, triangles, piece.flatMap(sided)) : surplus > 0;
    if (isBackwards) for (const face of piece) reversed[face] ^= 1;
    piece.length = 0;
    clashes.length = 0;
  }
  reverseFaces(faces, reversed);
  return reversed;
}

/** Turns over, in place, the triangles of each face that has a 1. */
function reverseFaces({ triangles, sourceFace, sourceCorner }: FaceTriangles, reversed: Uint8Array): void {
  for (let t = 0; t < sourceFace.length; t++) {
    if (!reversed[sourceFace[t]]) continue;
    triangles.subarray(3 * t, 3 * t + 3).reverse();
    sourceCorner.subarray(3 * t, 3 * t + 3).reverse();
  }
}

/** How far from the plane a vertex may lie, as a share of the mesh's extent. */
const THICKNESS = 1e-4;

function liesInPlane(positions: Float64Array, normal: Vector3): boolean {
  const level = dot3(normal, pointAt(positions, 0));
  let [extent, height] = [0, 0];
  for (let v = 1; v < positions.length / 3; v++) {
    extent = Math.max(extent, spaceDistance(positions, 0, v));
    height = Math.max(height, Math.abs(dot3(normal, pointAt(positions, v)) - level));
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
  const pieceOf = sourceFace.map((_, t) => pieces.ofVertex[triangles[3 * t]]);
  const normals = new Array<Vector3>(pieces.count).fill(ZERO);
  for (let t = 0; t < pieceOf.length; t++)
    normals[pieceOf[t]] = plus(normals[pieceOf[t]], normalOf(positions, triangles, t));
  // Each normal is taken the way round that agrees with those before it.
  const axis = normals.reduce((total, normal) => plus(total, normal, dot3(total, normal) < 0 ? -1 : 1));
  if (!liesInPlane(positions, axis)) return;
  const sides = normals.map((normal) => dot3(axis, normal));
  const front = sum(sides) < 0 ? -1 : 1;
  if (sides.every((side) => front * side >= 0)) return;
  const turned = new Uint8Array(reversed.length);
  for (let t = 0; t < pieceOf.length; t++) turned[sourceFace[t]] = Number(front * sides[pieceOf[t]] < 0);
  reverseFaces(surface, turned);
  twins.set(findTwins(triangles, positions.length / 3));
  for (let face = 0; face < turned.length; face++) reversed[face] ^= turned[face];
}
