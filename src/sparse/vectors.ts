export function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** out = a + factor * b. `out` may be either of them. */
export function addScaled(out: Float64Array, a: Float64Array, factor: number, b: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] = a[i] + factor * b[i];
}

export function scale(values: Float64Array, factor: number): Float64Array {
  for (let i = 0; i < values.length; i++) values[i] *= factor;
  return values;
}

/** x, y pairs. */
export function interleaved(xs: Float64Array, ys: Float64Array): Float64Array {
  const pairs = new Float64Array(2 * xs.length);
  for (let i = 0; i < pairs.length; i++) pairs[i] = i & 1 ? ys[i >> 1] : xs[i >> 1];
  return pairs;
}
