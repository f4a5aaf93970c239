import { areaVector, sum, surfaceAreas, type Vector3 } from '../geometry.ts';
import { groupByKey } from '../topology.ts';
import type { FaceTriangles } from './faces.ts';

/** A piece that encloses less than this, over its area to the power of 1.5, is flat and has no outside. */
const FLAT = 1e-6;

/** Whether the triangles, each taken backwards if `isBackwards`, face their own centre. */
function facesInward(
  positions: ArrayLike<number>,
  triangles: Uint32Array,
  piece: [t: number, isBackwards: number][],
): boolean {
  const [normal, total, moment]: Vector3[] = [
    [0, 0, 0],
    [0, 0, 0],
    [0, 0, 0],
  ];
  const origin = 3 * triangles[3 * piece[0][0]];
  let [area, flux] = [0, 0];
  for (const [t, isBackwards] of piece) {
    const [a, b, c] = triangles.subarray(3 * t, 3 * t + 3);
    const size = Math.hypot(...areaVector(positions, a, b, c, normal));
    area += size;
    for (let k = 0; k < 3; k++) {
      const centre =
        (positions[3 * a + k] + positions[3 * b + k] + positions[3 * c + k]) / 3 - positions[origin + k];
      const outward = isBackwards ? -normal[k] : normal[k];
      flux += outward * centre;
      total[k] += outward;
      moment[k] += size * centre;
    }
  }
  return flux - sum(total.map((part, k) => part * moment[k])) / area < -FLAT * area ** 1.5;
}

/**
 * 1 for each face to turn over. The larger part of each piece keeps its side. Two-sided faces have no side to
 * keep, and a piece that is mostly of them faces outward.
 */
function chooseSides(positions: ArrayLike<number>, faces: FaceTriangles, twins: Int32Array): Uint8Array {
  const areas = surfaceAreas(positions, faces.triangles);
  const { triangles, sourceFace, original, isTwoSided } = faces;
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
    let [surplus, twoSidedSurplus] = [0, 0];
    for (let i = 0, crossed = 0; i < piece.length; i++) {
      const face = piece[i];
      for (let h = 3 * starts[face]; h < 3 * starts[face + 1]; h++) {
        const area = areas[Math.floor(h / 3)];
        twoSidedSurplus += isTwoSided[face] ? area : -area;
        if (!isTwoSided[face]) surplus += reversed[face] ? area : -area;
        if (twins[h] < 0) continue;
        if (triangles[h] === triangles[twins[h]]) clashes.push(h);
        else reach(faceOf(twins[h]), reversed[face]);
      }
      // Clashes are crossed last, so that a one-sided surface is left to open where it clashes already.
      for (; i === piece.length - 1 && crossed < clashes.length; crossed++) {
        reach(faceOf(twins[clashes[crossed]]), 1 - reversed[faceOf(clashes[crossed])]);
      }
    }
    const sided = (face: number): [number, number][] =>
      Array.from({ length: starts[face + 1] - starts[face] }, (_, i) => [starts[face] + i, reversed[face]]);
    const isBackwards =
      twoSidedSurplus > 0 ? facesInward(positions, triangles, piece.flatMap(sided)) : surplus > 0;
    if (isBackwards) for (const face of piece) reversed[face] ^= 1;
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
  const reversed = chooseSides(positions, faces, twins);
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
