export const quantile = (sorted: Float64Array, share: number): number =>
  sorted[Math.round(share * (sorted.length - 1))];

/** The values below which each of `shares` of the weight lies, by repeated selection: no sort is needed. */
export function weightedQuantiles(values: Float64Array, weights: Float64Array, shares: number[]): number[] {
  const order = new Uint32Array(values.length).map((_, i) => i);
  const total = weights.reduce((all, weight) => all + weight, 0);
  return shares.map((share) => {
    let [low, high, left] = [0, order.length, share * total];
    for (;;) {
      const pivot = values[order[(low + high) >> 1]];
      let [below, above, lesser, equal] = [low, high, 0, 0];
      for (let i = low; i < above; ) {
        const item = order[i];
        if (values[item] > pivot) {
          order[i] = order[--above];
          order[above] = item;
        } else if (values[item] < pivot) {
          lesser += weights[item];
          order[i++] = order[below];
          order[below++] = item;
        } else {
          equal += weights[item];
          i++;
        }
      }
      if (left <= lesser && below > low) high = below;
      else if (left <= lesser + equal || above === high) return pivot;
      else [low, left] = [above, left - lesser - equal];
    }
  });
}
