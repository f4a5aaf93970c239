import { spaceDistance } from '../mesh/geometry.ts';
import { nextHalfEdge } from '../mesh/topology.ts';

export interface Triangulation {
  positions: Float64Array;
  triangles: Uint32Array;
  twins: Int32Array;
}

export const cosineOfDegrees = (angle: number): number => Math.cos((angle * Math.PI) / 180);

export function edgeLength({ positions, triangles }: Triangulation, h: number): number {
  return spaceDistance(positions, triangles[h], triangles[nextHalfEdge(h)]);
}

/** The cosine of the angle of triangle a, b, c at a; NaN if a side there has no length. */
export function cornerCosine(positions: Float64Array, a: number, b: number, c: number): number {
  const ab = spaceDistance(positions, a, b);
  const ac = spaceDistance(positions, a, c);
  return (ab * ab + ac * ac - spaceDistance(positions, b, c) ** 2) / (2 * ab * ac);
}

/** That angle in radians, or else 0. */
export const cornerAngle = (positions: Float64Array, a: number, b: number, c: number): number =>
  Math.acos(Math.max(-1, Math.min(1, cornerCosine(positions, a, b, c)))) || 0;
