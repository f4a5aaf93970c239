// AssemblyScript, for ../result/quality.ts. Comparisons are counted and not branched on, since none could be predicted.
import { InOut, Reals, reals } from '../../support/wasm/arrays';

/** Sums the weight below the pivot, and that level with it. With no weights each value counts 1. */
function weighSides(values: Reals, weights: Reals, count: i32, pivot: f64, sums: Reals): void {
  let below: f64 = 0;
  let level: f64 = 0;
  for (let i = 0; i < count; i++) {
    const weight = weights.length > 0 ? weights[i] : 1.0;
    below += weight * f64(i32(values[i] < pivot));
    level += weight * f64(1 - i32(values[i] < pivot) - i32(values[i] > pivot));
  }
  sums[0] = below;
  sums[1] = level;
}

/** Copies the values on one side of the pivot, -1 or 1, with their weights. Returns how many they are. */
function keepSide(
  values: Reals,
  weights: Reals,
  count: i32,
  pivot: f64,
  side: f64,
  kept: Reals,
  keptWeights: Reals,
): i32 {
  let length = 0;
  for (let i = 0; i < count; i++) {
    const value = values[i];
    kept[length] = value;
    if (weights.length > 0) keptWeights[length] = weights[i];
    length += i32(side * value > side * pivot);
  }
  return length;
}

/** By repeated selection, which needs no sort. */
export function quantiles(values: Reals, weights: Reals, amounts: InOut<Reals>): void {
  const kept = reals(values.length);
  const keptWeights = reals(weights.length);
  const sums = reals(2);
  for (let k = 0; k < amounts.length; k++) {
    let left = amounts[k];
    amounts[k] = Number.NaN;
    for (let count = values.length, from = values, fromWeights = weights; count > 0; ) {
      const pivot = from[count >> 1];
      amounts[k] = pivot;
      weighSides(from, fromWeights, count, pivot, sums);
      const isBelow = left <= sums[0];
      if (!isBelow && left <= sums[0] + sums[1]) break;
      if (!isBelow) left -= sums[0] + sums[1];
      count = keepSide(from, fromWeights, count, pivot, isBelow ? -1 : 1, kept, keptWeights);
      from = kept;
      fromWeights = keptWeights;
    }
  }
}
