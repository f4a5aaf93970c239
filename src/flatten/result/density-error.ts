import { runLoop } from '../../support/run-loop.ts';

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
  const area = new Float64Array(1);
  return { error: runLoop('densityError', [points, triangles, targets], [area]), area: area[0] };
}

export function isUnfolded(points: Float64Array, triangles: Uint32Array): boolean {
  return runLoop('countFolds', [points, triangles], []) === 0;
}
