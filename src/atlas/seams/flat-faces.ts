// The large flat faces of a machined part. They lie flat as they are, so a seam across one is both needless and plain
// to see. What bends them is what is set into them, such as holes, pockets and lettering, and that is cut out whole.
import type { UncutSurface } from '../../mesh/cut/seams.ts';
import type { Vector3 } from '../../mesh/geometry.ts';
import { areaVector, spaceDistance } from '../../mesh/geometry.ts';
import { nextHalfEdge } from '../../mesh/topology.ts';

/** The cosine of the bend that is still flat, against the first triangle of a face. */
const FLAT = Math.cos(0.01);
/** A face is large if it has this share of its piece. */
const LARGE = 0.012;
/** A piece is machined if this share of it is in large flat faces that end in creases. */
const MACHINED = 0.3;
const CREASE = Math.cos(0.5);

export interface FlatFaces {
  /** 1 for the half-edges inside a large flat face, and for both sides of the rims of what is set into one. */
  isInside: Uint8Array;
  isInsetRim: Uint8Array;
  /** 1 for the half-edges of the triangles of such faces. */
  isOnFace: Uint8Array;
}

/** `normals` are of length one, or zero for a triangle without area. */
export function findFlatFaces(
  { positions, triangles, twins, areas, pieces }: UncutSurface,
  normals: Float64Array,
): FlatFaces {
  const cosine = (s: number, t: number): number =>
    normals[3 * s] * normals[3 * t] +
    normals[3 * s + 1] * normals[3 * t + 1] +
    normals[3 * s + 2] * normals[3 * t + 2];
  const pieceAreas = new Float64Array(pieces.count);
  for (let t = 0; t < areas.length; t++) pieceAreas[pieces.ofVertex[triangles[3 * t]]] += areas[t];
  const faceOf = new Int32Array(areas.length).fill(-1);
  const faces: { members: number[]; rim: number[]; area: number; piece: number }[] = [];
  const flatShares = new Float64Array(pieces.count);
  for (let seed = 0; seed < areas.length; seed++) {
    if (faceOf[seed] >= 0 || areas[seed] === 0) continue;
    const [members, rim]: number[][] = [[seed], []];
    faceOf[seed] = seed;
    let [area, sharpExcess] = [0, 0];
    for (const t of members) {
      area += areas[t];
      for (let h = 3 * t; h < 3 * t + 3; h++) {
        const other = twins[h] < 0 ? -1 : (twins[h] / 3) | 0;
        if (other >= 0 && faceOf[other] < 0 && (areas[other] === 0 || cosine(seed, other) > FLAT))
          faceOf[members[members.push(other) - 1]] = seed;
        if (other >= 0 && faceOf[other] === seed) continue;
        rim.push(h);
        const isSharp = other < 0 || cosine(seed, other) < CREASE;
        sharpExcess +=
          (isSharp ? 1 : -1) * spaceDistance(positions, triangles[h], triangles[nextHalfEdge(h)]);
      }
    }
    const piece = pieces.ofVertex[triangles[3 * seed]];
    // A facet of a coarse curved surface is flat too, but is small or has neither creases nor an inside.
    if (area < LARGE * pieceAreas[piece] || members.length < 2 || (sharpExcess < 0 && members.length < 5))
      continue;
    faces.push({ members, rim, area, piece });
    flatShares[piece] += area / pieceAreas[piece];
  }
  const [isInside, isInsetRim, isOnFace] = [0, 0, 0].map(() => new Uint8Array(twins.length));
  const part: Vector3 = [0, 0, 0];
  for (const { members, rim, area } of faces.filter(({ piece }) => flatShares[piece] > MACHINED)) {
    for (const t of members) for (const marks of [isInside, isOnFace]) marks.fill(1, 3 * t, 3 * t + 3);
    for (const h of rim) isInside[h] = 0;
    const left = new Set(rim);
    for (const first of left) {
      const loop: number[] = [];
      let turn = 0;
      for (let h = first; left.delete(h); ) {
        loop.push(h);
        areaVector(positions, triangles[first], triangles[h], triangles[nextHalfEdge(h)], part);
        for (let k = 0; k < 3; k++) turn += part[k] * normals[3 * members[0] + k];
        h = nextHalfEdge(h);
        while (isInside[h]) h = nextHalfEdge(twins[h]);
      }
      // A face that is only a frame round its hole is a band, and goes with its neighbours.
      for (const h of turn < 0 && -turn < 2 * area ? loop : [])
        if (twins[h] >= 0) isInsetRim[h] = isInsetRim[twins[h]] = 1;
    }
  }
  return { isInside, isInsetRim, isOnFace };
}
