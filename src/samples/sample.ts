import type { Mesh } from '../mesh/mesh.ts';

export interface TriangleMesh extends Mesh {
  positions: Float64Array;
  indices: Uint32Array;
}

export interface Sample {
  mesh: TriangleMesh;
  /** For each face, its population as a factor on its area. */
  weights: Float64Array;
  /** Face numbers, in rising order. */
  regions?: { eyes: Uint32Array; nose: Uint32Array };
}

/** The value of `field` at the x and y of each triangle's centre. */
export function atCentres(
  { positions, indices }: TriangleMesh,
  field: (x: number, y: number) => number,
): Float64Array {
  const centre = (t: number, axis: number): number =>
    (positions[3 * indices[3 * t] + axis] +
      positions[3 * indices[3 * t + 1] + axis] +
      positions[3 * indices[3 * t + 2] + axis]) /
    3;
  return new Float64Array(indices.length / 3).map((_, t) => field(centre(t, 0), centre(t, 1)));
}
