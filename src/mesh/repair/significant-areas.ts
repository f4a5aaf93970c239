import { EquimapError } from '../../errors.ts';
import { surfaceArea } from '../geometry.ts';

/** Squared areas, and their products in a solve, must stay within the range of f64. */
const SIZE_RANGE = { least: 1e-50, most: 1e50 };

function checkSize(size: number): void {
  if (size === 0 || (size >= SIZE_RANGE.least && size <= SIZE_RANGE.most)) return;
  throw new EquimapError(
    'INVALID_MESH',
    `the mesh's largest face is about ${size.toExponential(0)} units across; ` +
      `scale it to between ${SIZE_RANGE.least} and ${SIZE_RANGE.most}`,
  );
}

/** The area of each triangle; exactly 0 where it is no more than the rounding of the coordinates. */
export function significantAreas(positions: ArrayLike<number>, triangles: Uint32Array): Float64Array {
  const areas = new Float64Array(triangles.length / 3);
  let largest = 0;
  for (let t = 0; t < areas.length; t++) {
    const a = triangles[3 * t];
    const b = triangles[3 * t + 1];
    const c = triangles[3 * t + 2];
    let size = 0;
    let magnitude = 0;
    for (let axis = 0; axis < 3; axis++) {
      const origin = positions[3 * a + axis];
      const span = Math.max(
        Math.abs(positions[3 * b + axis] - origin),
        Math.abs(positions[3 * c + axis] - origin),
      );
      size = Math.max(size, span);
      // A coordinate that all three corners share is rounded the same way for all.
      if (span > 0) magnitude = Math.max(magnitude, Math.abs(origin) + span);
    }
    const area = surfaceArea(positions, a, b, c);
    if (area > 2 * Number.EPSILON * magnitude * size) areas[t] = area;
    largest = Math.max(largest, size);
  }
  checkSize(largest);
  return areas;
}
