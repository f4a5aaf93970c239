import { areaVector, spaceDistance, sum, type Vector3 } from '../mesh/geometry.ts';
import type { Triangles } from '../mesh/spatial/triangle-tree.ts';
import { nextHalfEdge, previousHalfEdge } from '../mesh/topology.ts';

export interface Triangulation extends Triangles {
  twins: Int32Array;
}

/** Starts out fractional so that the engine stores doubles from the first. */
export const newVector = (): Vector3 => [0.5, 0.5, 0.5];

export const dot = (a: Vector3, b: Vector3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** The cosine of the angle between two vectors; NaN if either is zero. */
export const cosine = (a: Vector3, b: Vector3): number => dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));

export const cosineOfDegrees = (angle: number): number => Math.cos((angle * Math.PI) / 180);

/** Writes the normal of triangle t, as long as its area, to `out`. */
export function triangleNormal({ positions, triangles }: Triangles, t: number, out: Vector3): Vector3 {
  return areaVector(positions, triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2], out);
}

export function squaredDistance(positions: Float64Array, a: number, b: number): number {
  const x = positions[3 * b] - positions[3 * a];
  const y = positions[3 * b + 1] - positions[3 * a + 1];
  const z = positions[3 * b + 2] - positions[3 * a + 2];
  return x * x + y * y + z * z;
}

export function edgeLength({ positions, triangles }: Triangles, h: number): number {
  return spaceDistance(positions, triangles[h], triangles[nextHalfEdge(h)]);
}

export const sidesOf = (t: number): number[] => [3 * t, 3 * t + 1, 3 * t + 2];

/** The other sides of the triangles next to t. */
export const edgesBeside = ({ twins }: Triangulation, t: number): number[] =>
  sidesOf(t).flatMap((h) => (twins[h] < 0 ? [] : [nextHalfEdge(twins[h]), previousHalfEdge(twins[h])]));

export const longestFirst = (mesh: Triangles, edges: number[]): number[] =>
  edges.toSorted((a, b) => edgeLength(mesh, b) - edgeLength(mesh, a));

/** The cosine of a triangle's smallest angle: 1/2 at best, and 1 if it has no area. */
export function sharpestCosine(positions: Float64Array, a: number, b: number, c: number): number {
  const ab = squaredDistance(positions, a, b);
  const bc = squaredDistance(positions, b, c);
  const ca = squaredDistance(positions, c, a);
  const shortest = Math.min(ab, bc, ca);
  if (shortest === 0) return 1;
  return Math.min(1, (ab + bc + ca - 2 * shortest) / (2 * Math.sqrt((ab * bc * ca) / shortest)));
}

/** Standard deviation over mean. */
export function variation(values: Float64Array): number {
  const mean = sum(values) / values.length;
  let squares = 0;
  for (let i = 0; i < values.length; i++) squares += (values[i] - mean) ** 2;
  return Math.sqrt(squares / values.length) / mean;
}

const first = newVector();
const second = newVector();

/** The cosine of the bend between triangles a, b, c and b, a, d. */
export function bendCosine(positions: Float64Array, a: number, b: number, c: number, d: number): number {
  return cosine(areaVector(positions, a, b, c, first), areaVector(positions, b, a, d, second));
}

/** From point p of some points to the line between vertices a and b. */
export function squaredDistanceToSegment(
  points: Float64Array,
  p: number,
  positions: Float64Array,
  a: number,
  b: number,
): number {
  for (let k = 0; k < 3; k++) {
    first[k] = positions[3 * b + k] - positions[3 * a + k];
    second[k] = points[3 * p + k] - positions[3 * a + k];
  }
  const share = Math.min(1, Math.max(0, dot(first, second) / dot(first, first) || 0));
  for (let k = 0; k < 3; k++) second[k] -= share * first[k];
  return dot(second, second);
}

/** The angle of triangle a, b, c at a, in radians; 0 if a side there has no length. */
export function cornerAngle(positions: Float64Array, a: number, b: number, c: number): number {
  const ab = squaredDistance(positions, a, b);
  const ac = squaredDistance(positions, a, c);
  const cos = (ab + ac - squaredDistance(positions, b, c)) / (2 * Math.sqrt(ab * ac));
  return Math.acos(Math.max(-1, Math.min(1, cos))) || 0;
}
