import { spaceDistance } from '../mesh/geometry.ts';
import { nextHalfEdge, previousHalfEdge } from '../mesh/topology.ts';

export interface Triangulation {
  positions: Float64Array;
  triangles: Uint32Array;
  twins: Int32Array;
}

export const cosineOfDegrees = (angle: number): number => Math.cos((angle * Math.PI) / 180);

/** The cosine of the angle of triangle a, b, c at a; NaN if a side there has no length. */
export function cornerCosine(positions: Float64Array, a: number, b: number, c: number): number {
  const ab = spaceDistance(positions, a, b);
  const ac = spaceDistance(positions, a, c);
  return (ab * ab + ac * ac - spaceDistance(positions, b, c) ** 2) / (2 * ab * ac);
}

/** That angle in radians, or else 0. */
export const cornerAngle = (positions: Float64Array, a: number, b: number, c: number): number =>
  Math.acos(Math.max(-1, Math.min(1, cornerCosine(positions, a, b, c)))) || 0;

/** The same at the start of a half-edge. */
export const angleAt = ({ positions, triangles }: Triangulation, h: number): number =>
  cornerAngle(positions, triangles[h], triangles[nextHalfEdge(h)], triangles[previousHalfEdge(h)]);
