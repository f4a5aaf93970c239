import * as wasm from './wasm/kernels.generated.js';

/** The least t > 0 at which a triangle of `points + t * move` has only `share` of its area left. */
export function firstCollapse(
  points: Float64Array,
  move: Float64Array,
  triangles: Uint32Array,
  share = 0,
): number {
  return wasm.firstCollapse({ points, move, triangles, share });
}
