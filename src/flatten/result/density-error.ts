import * as wasm from '../wasm/kernels.generated.js';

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
  return { error: wasm.densityError({ points, triangles, targets, totalArea: area }), area: area[0] };
}

export function isUnfolded(points: Float64Array, triangles: Uint32Array): boolean {
  return wasm.countFolds({ points, triangles, leastHeight: 0 }) === 0;
}
