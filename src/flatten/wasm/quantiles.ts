// AssemblyScript, for ../result/quantiles.ts.
import { Reals } from '../../support/wasm/arrays';

function swap(values: Reals, i: i32, j: i32): void {
  const value = values[i];
  values[i] = values[j];
  values[j] = value;
}

/** By repeated selection, which needs no sort. It reorders the values and their weights; with no weights each counts 1. */
export function quantiles(values: Reals, weights: Reals, amounts: Reals): void {
  const isWeighted = weights.length > 0;
  for (let k = 0; k < amounts.length; k++) {
    let low = 0;
    let high = values.length;
    let left = amounts[k];
    amounts[k] = Number.NaN;
    while (low < high) {
      const pivot = values[(low + high) >> 1];
      let below = low;
      let above = high;
      let lesser: f64 = 0;
      let equal: f64 = 0;
      for (let i = low; i < above; ) {
        const weight = isWeighted ? weights[i] : 1.0;
        const from = i;
        let to = i;
        if (values[i] > pivot) to = --above;
        else if (values[i++] < pivot) {
          lesser += weight;
          to = below++;
        } else equal += weight;
        swap(values, from, to);
        if (isWeighted) swap(weights, from, to);
      }
      amounts[k] = pivot;
      if (left <= lesser && below > low) high = below;
      else if (left <= lesser + equal) break;
      else {
        low = above;
        left -= lesser + equal;
      }
    }
  }
}
