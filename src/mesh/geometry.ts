// By convention `positions` hold x, y, z in space and `points` hold x, y in the plane.

import { invalidMesh } from '../messages.ts';
import { asReals } from '../support/kernels.ts';
import * as wasm from './wasm/kernels.generated.js';

export type Vector3 = [x: number, y: number, z: number];
export type Bounds = [minX: number, minY: number, maxX: number, maxY: number];

/** Nothing may write to it. */
export const ZERO: Vector3 = [0, 0, 0];

export function pointAt(positions: ArrayLike<number>, v: number): Vector3 {
  return [positions[3 * v], positions[3 * v + 1], positions[3 * v + 2]];
}

export function plus(a: Vector3, b: Vector3, times = 1): Vector3 {
  return [a[0] + times * b[0], a[1] + times * b[1], a[2] + times * b[2]];
}

export function cross(a: Vector3, b: Vector3): Vector3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export const dot3 = (a: Vector3, b: Vector3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const normalized = (way: Vector3): Vector3 => plus(ZERO, way, 1 / Math.hypot(...way));

/** Positive when a, b, c run anticlockwise. */
export function signedArea(points: ArrayLike<number>, a: number, b: number, c: number): number {
  const x = points[2 * a];
  const y = points[2 * a + 1];
  return ((points[2 * b] - x) * (points[2 * c + 1] - y) - (points[2 * b + 1] - y) * (points[2 * c] - x)) / 2;
}

export function signedAreas(
  points: ArrayLike<number>,
  triangles: Uint32Array,
  areas: Float64Array = new Float64Array(triangles.length / 3),
): Float64Array {
  wasm.signedAreas({ points: asReals(points), triangles, areas });
  return areas;
}

/** The signed area inside a loop of point numbers. */
export function loopArea(points: ArrayLike<number>, loop: ArrayLike<number>): number {
  let area = 0;
  for (let i = 2; i < loop.length; i++) area += signedArea(points, loop[0], loop[i - 1], loop[i]);
  return area;
}

/** Writes the triangle's normal, as long as its area, to `out`. */
export function areaVector(
  positions: ArrayLike<number>,
  a: number,
  b: number,
  c: number,
  out: Vector3 = [0, 0, 0],
): Vector3 {
  const ux = positions[3 * b] - positions[3 * a];
  const uy = positions[3 * b + 1] - positions[3 * a + 1];
  const uz = positions[3 * b + 2] - positions[3 * a + 2];
  const vx = positions[3 * c] - positions[3 * a];
  const vy = positions[3 * c + 1] - positions[3 * a + 1];
  const vz = positions[3 * c + 2] - positions[3 * a + 2];
  out[0] = (uy * vz - uz * vy) / 2;
  out[1] = (uz * vx - ux * vz) / 2;
  out[2] = (ux * vy - uy * vx) / 2;
  return out;
}

const scratch: Vector3 = [0.5, 0.5, 0.5];

/** The area vector of triangle `t`. */
export const normalOf = (positions: ArrayLike<number>, triangles: Uint32Array, t: number): Vector3 =>
  areaVector(positions, triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2]);

/** The area vector of any surface that a loop of vertices bounds. */
export function loopNormal(positions: ArrayLike<number>, loop: ArrayLike<number>): Vector3 {
  let total = ZERO;
  for (let i = 2; i < loop.length; i++)
    total = plus(total, areaVector(positions, loop[0], loop[i - 1], loop[i], scratch));
  return total;
}

export function surfaceAreas(positions: ArrayLike<number>, triangles: Uint32Array): Float64Array {
  const areas = new Float64Array(triangles.length / 3);
  for (let t = 0; t < areas.length; t++) {
    areaVector(positions, triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2], scratch);
    areas[t] = Math.sqrt(scratch[0] * scratch[0] + scratch[1] * scratch[1] + scratch[2] * scratch[2]);
  }
  return areas;
}

export function spaceDistance(positions: ArrayLike<number>, a: number, b: number): number {
  const x = positions[3 * b] - positions[3 * a];
  const y = positions[3 * b + 1] - positions[3 * a + 1];
  const z = positions[3 * b + 2] - positions[3 * a + 2];
  return Math.sqrt(x * x + y * y + z * z);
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

export function planeDistance(points: ArrayLike<number>, a: number, b: number): number {
  const x = points[2 * b] - points[2 * a];
  const y = points[2 * b + 1] - points[2 * a + 1];
  return Math.sqrt(x * x + y * y);
}

/** Of the polygon that has these points for its corners. */
export function perimeterOf(points: Float64Array): number {
  let length = 0;
  for (let i = 0; 2 * i < points.length; i++)
    length += planeDistance(points, i, (i + 1) % (points.length / 2));
  return length;
}

export function boundsOf(points: ArrayLike<number>): Bounds {
  const bounds: Bounds = [Infinity, Infinity, -Infinity, -Infinity];
  for (let i = 0; i < points.length; i += 2) {
    if (points[i] < bounds[0]) bounds[0] = points[i];
    if (points[i + 1] < bounds[1]) bounds[1] = points[i + 1];
    if (points[i] > bounds[2]) bounds[2] = points[i];
    if (points[i + 1] > bounds[3]) bounds[3] = points[i + 1];
  }
  return bounds;
}

export function boxOf(positions: Float64Array): { low: Vector3; middle: Vector3; extent: number } {
  const [low, high] = [pointAt(positions, 0), pointAt(positions, 0)];
  for (let i = 0; i < positions.length; i++) {
    low[i % 3] = Math.min(low[i % 3], positions[i]);
    high[i % 3] = Math.max(high[i % 3], positions[i]);
  }
  const diagonal = plus(high, low, -1);
  return { low, middle: plus(low, diagonal, 0.5), extent: Math.hypot(...diagonal) };
}

export const loopLength = (positions: Float64Array, loop: Uint32Array): number =>
  loop.reduce((total, v, i) => total + spaceDistance(positions, v, loop[(i + 1) % loop.length]), 0);

/** (x, y) goes to (a x - b y + u, b x + a y + v). */
export type Similarity = [a: number, b: number, u: number, v: number];

export function moved(points: Float64Array, [a, b, u, v]: Similarity): Float64Array {
  const out = new Float64Array(points.length);
  for (let i = 0; i < points.length; i += 2) {
    out[i] = a * points[i] - b * points[i + 1] + u;
    out[i + 1] = b * points[i] + a * points[i + 1] + v;
  }
  return out;
}

/** x, y pairs turned anticlockwise about the origin, scaled, and then shifted. */
export const turned = (points: Float64Array, angle: number, factor = 1, u = 0, v = 0): Float64Array =>
  moved(points, [factor * Math.cos(angle), factor * Math.sin(angle), u, v]);

/** Squared areas, and their products in a solve, must stay within the range of f64. */
const SIZE_RANGE = { least: 1e-50, most: 1e50 };

/** The area of each triangle; exactly 0 where it is no more than the rounding of the coordinates. */
export function significantAreas(positions: ArrayLike<number>, triangles: Uint32Array): Float64Array {
  const areas = new Float64Array(triangles.length / 3);
  const size = wasm.significantAreas({ positions: asReals(positions), triangles, areas });
  if (size === 0 || (size >= SIZE_RANGE.least && size <= SIZE_RANGE.most)) return areas;
  throw invalidMesh(
    `the mesh's largest face is about ${size.toExponential(0)} units across; ` +
      `scale it to between ${SIZE_RANGE.least} and ${SIZE_RANGE.most}`,
  );
}
