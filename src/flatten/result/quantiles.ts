import { sum } from '../../mesh/geometry.ts';
import * as wasm from '../wasm/kernels.generated.js';

/** The values that have `amounts` of the weight at or below them. */
function select(values: Float64Array, weights: Float64Array, amounts: number[]): number[] {
  const found = Float64Array.from(amounts);
  wasm.quantiles({ values, weights, amounts: found });
  return Array.from(found);
}

/** The values that a sort would put at these shares of the way. */
export function quantilesOf(values: Float64Array, shares: number[]): number[] {
  const ranks = shares.map((share) => Math.round(share * (values.length - 1)) + 1);
  return select(values, new Float64Array(0), ranks);
}

export const medianOf = (values: Float64Array): number => quantilesOf(values, [0.5])[0];

/** The values below which each of `shares` of the weight lies. */
export function weightedQuantiles(values: Float64Array, weights: Float64Array, shares: number[]): number[] {
  const total = sum(weights);
  const amounts = shares.map((share) => share * total);
  return select(values, weights, amounts);
}
