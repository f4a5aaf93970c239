// AssemblyScript, for ../geometry.ts, ../validate.ts and ../repair/significant-areas.ts.
import { Integers, Out, Reals, reals } from '../../support/wasm/arrays';

export function signedArea(points: Reals, a: i32, b: i32, c: i32): f64 {
  const x = points[2 * a];
  const y = points[2 * a + 1];
  return ((points[2 * b] - x) * (points[2 * c + 1] - y) - (points[2 * b + 1] - y) * (points[2 * c] - x)) / 2;
}

export function signedAreas(points: Reals, triangles: Integers, areas: Out<Reals>): void {
  for (let t = 0; t < areas.length; t++)
    areas[t] = signedArea(points, triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2]);
}

/** In the plane. */
export function squaredDistance(points: Reals, a: i32, b: i32): f64 {
  const x = points[2 * b] - points[2 * a];
  const y = points[2 * b + 1] - points[2 * a + 1];
  return x * x + y * y;
}

export function spaceDistance(positions: Reals, a: i32, b: i32): f64 {
  const x = positions[3 * b] - positions[3 * a];
  const y = positions[3 * b + 1] - positions[3 * a + 1];
  const z = positions[3 * b + 2] - positions[3 * a + 2];
  return Math.sqrt(x * x + y * y + z * z);
}

/** The signed area of a triangle's shadow on the plane of two axes. */
export function shadow(positions: Reals, a: i32, b: i32, c: i32, first: i32, second: i32): f64 {
  const x = positions[3 * a + first];
  const y = positions[3 * a + second];
  return (
    ((positions[3 * b + first] - x) * (positions[3 * c + second] - y) -
      (positions[3 * b + second] - y) * (positions[3 * c + first] - x)) /
    2
  );
}

export function surfaceArea(positions: Reals, a: i32, b: i32, c: i32): f64 {
  const x = shadow(positions, a, b, c, 1, 2);
  const y = shadow(positions, a, b, c, 2, 0);
  const z = shadow(positions, a, b, c, 0, 1);
  return Math.sqrt(x * x + y * y + z * z);
}

/** Returns the size of the largest triangle. */
export function significantAreas(positions: Reals, triangles: Integers, areas: Out<Reals>): f64 {
  let largest: f64 = 0;
  for (let t = 0; t < areas.length; t++) {
    const a = triangles[3 * t];
    const b = triangles[3 * t + 1];
    const c = triangles[3 * t + 2];
    let size: f64 = 0;
    let magnitude: f64 = 0;
    for (let axis = 0; axis < 3; axis++) {
      const origin = positions[3 * a + axis];
      const span = max(abs(positions[3 * b + axis] - origin), abs(positions[3 * c + axis] - origin));
      size = max(size, span);
      // A coordinate that all three corners share is rounded the same way for all.
      if (span > 0) magnitude = max(magnitude, abs(origin) + span);
    }
    const area = surfaceArea(positions, a, b, c);
    if (area > 2 * f64.EPSILON * magnitude * size) areas[t] = area;
    largest = max(largest, size);
  }
  return largest;
}

export function sumByPiece(triangles: Integers, pieceOf: Integers, values: Reals, count: i32): Reals {
  const totals = reals(count);
  for (let t = 0; t < triangles.length / 3; t++) totals[pieceOf[triangles[3 * t]]] += values[t];
  return totals;
}

export function areFinite(values: Reals): bool {
  for (let i = 0; i < values.length; i++) if (!(abs(values[i]) < Infinity)) return false;
  return true;
}

export function areBelow(indices: Integers, count: u32): bool {
  for (let i = 0; i < indices.length; i++) if (u32(indices[i]) >= count) return false;
  return true;
}

export function areVertices(numbers: Reals, count: f64): bool {
  for (let i = 0; i < numbers.length; i++)
    if (!(numbers[i] >= 0 && numbers[i] < count && numbers[i] === Math.floor(numbers[i]))) return false;
  return true;
}
