import { surfaceAreas } from '../geometry.ts';
import { groupByKey } from '../topology.ts';
import type { FaceTriangles } from './faces.ts';

/** 1 for each face to turn over. The larger part of each piece keeps its side. */
function chooseSides(faces: FaceTriangles, twins: Int32Array, areas: Float64Array): Uint8Array {
  const { triangles, sourceFace, original } = faces;
  const { starts } = groupByKey(sourceFace, original.length);
  const reversed = new Uint8Array(original.length);
  const reached = new Uint8Array(original.length);
  const faceOf = (h: number): number => sourceFace[Math.floor(h / 3)];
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
    let surplus = 0;
    for (let i = 0, crossed = 0; i < piece.length; i++) {
      const face = piece[i];
      for (let h = 3 * starts[face]; h < 3 * starts[face + 1]; h++) {
        surplus += (reversed[face] ? 1 : -1) * areas[Math.floor(h / 3)];
        if (twins[h] < 0) continue;
        if (triangles[h] === triangles[twins[h]]) clashes.push(h);
        else reach(faceOf(twins[h]), reversed[face]);
      }
      // Clashes are crossed last, so that a one-sided surface is left to open where it clashes already.
      for (; i === piece.length - 1 && crossed < clashes.length; crossed++) {
        reach(faceOf(twins[clashes[crossed]]), 1 - reversed[faceOf(clashes[crossed])]);
      }
    }
    if (surplus > 0) for (const face of piece) reversed[face] ^= 1;
    piece.length = 0;
    clashes.length = 0;
  }
  return reversed;
}

/**
 * Turns faces over, in place, until neighbours agree, and returns 1 for each that was turned. On a one-sided
 * surface some neighbours still disagree, along a line across it.
 */
export function orientFaces(
  positions: ArrayLike<number>,
  faces: FaceTriangles,
  twins: Int32Array,
): Uint8Array {
  const reversed = chooseSides(faces, twins, surfaceAreas(positions, faces.triangles));
  reverseFaces(faces, reversed);
  return reversed;
}

/** Turns over, in place, the triangles of each face that has a 1. */
export function reverseFaces(
  { triangles, sourceFace, sourceCorner }: FaceTriangles,
  reversed: Uint8Array,
): void {
  for (let t = 0; t < sourceFace.length; t++) {
    if (!reversed[sourceFace[t]]) continue;
    triangles.subarray(3 * t, 3 * t + 3).reverse();
    sourceCorner.subarray(3 * t, 3 * t + 3).reverse();
  }
}
