export const quantile = (sorted: Float64Array, share: number): number =>
  sorted[Math.round(share * (sorted.length - 1))];

/** Reorders part of `values`, and `riders` along with them, so that the one at `place` is where a sort would put it. */
export function selectNth(
  values: Float64Array,
  place: number,
  first = 0,
  end: number = values.length,
  riders?: Uint32Array,
): number {
  for (let low = first, high = end - 1; low < high; ) {
    const pivot = values[(low + high) >> 1];
    let i = low;
    let j = high;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i > j) break;
      const value = values[i];
      values[i] = values[j];
      values[j] = value;
      if (riders) {
        const rider = riders[i];
        riders[i] = riders[j];
        riders[j] = rider;
      }
      i++;
      j--;
    }
    if (place <= j) high = j;
    else if (place >= i) low = i;
    else break;
  }
  return values[place];
}

/** `quantile` for each of some rising shares, without a sort. It reorders the values. */
export function quantilesOf(values: Float64Array, shares: number[]): number[] {
  let done = 0;
  return shares.map((share) => {
    const first = done;
    done = Math.round(share * (values.length - 1));
    return selectNth(values, done, first);
  });
}

/** The values below which each of `shares` of the weight lies, by repeated selection: no sort is needed. */
export function weightedQuantiles(values: Float64Array, weights: Float64Array, shares: number[]): number[] {
  const order = new Uint32Array(values.length);
  let total = 0;
  for (let i = 0; i < order.length; i++) {
    order[i] = i;
    total += weights[i];
  }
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
