// AssemblyScript, for ../vectors.ts.
import { Reals, reals } from '../../support/wasm/arrays';

export function interleave(xs: Reals, ys: Reals): Reals {
  const pairs = reals(2 * xs.length);
  for (let i = 0; i < xs.length; i++) {
    pairs[2 * i] = xs[i];
    pairs[2 * i + 1] = ys[i];
  }
  return pairs;
}
