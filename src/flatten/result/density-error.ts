import { signedArea } from '../../mesh/geometry.ts';

export interface DensityError {
  /** The root mean square of the log of the density, weighted by population. Folds count by their size. */
  error: number;
  area: number;
}

/** Over as many triangles as there are `targets`. */
export function densityError(
  points: Float64Array,
  triangles: Uint32Array,
  targets: Float64Array,
): DensityError {
  let area = 0;
  let total = 0;
  let logs = 0;
  let squares = 0;
  for (let t = 0; t < targets.length; t++) {
    const size = Math.abs(signedArea(points, triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2]));
    const log = Math.log(size / targets[t] + Number.MIN_VALUE);
    area += size;
    total += targets[t];
    logs += targets[t] * log;
    squares += targets[t] * log * log;
  }
  const shift = Math.log(area / total);
  return { error: Math.sqrt(Math.max(0, (squares - 2 * shift * logs) / total + shift * shift)), area };
}

export function isUnfolded(points: Float64Array, triangles: Uint32Array): boolean {
  for (let h = 0; h < triangles.length; h += 3) {
    if (!(signedArea(points, triangles[h], triangles[h + 1], triangles[h + 2]) > 0)) return false;
  }
  return true;
}
