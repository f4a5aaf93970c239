// AssemblyScript, for ../start/convex-map.ts.
import { Slots } from '../../sparse/wasm/pattern';
import { InOut, Integers, Reals } from '../../support/wasm/arrays';

/** The tangent of half an angle, from the product of its sides' lengths, their dot product and their cross product. */
function tanHalf(both: f64, product: f64, doubleArea: f64): f64 {
  return product > 0 ? doubleArea / (both + product) : (both - product) / doubleArea;
}

/** Subtracts each corner's mean-value or authalic weights from the slots of its two edges. */
export function addAngleWeights(
  corners: Reals,
  pattern: Slots,
  values: InOut<Reals>,
  isAuthalic: bool,
): void {
  for (let h = 0; h < corners.length; h += 3) {
    const base = corners[h];
    const x = corners[h + 1];
    const y = corners[h + 2];
    const doubleArea = base * y;
    // The lengths of the edges from each corner to the next, and the dot products of the two edges at each.
    let leaving = base;
    let across = Math.sqrt((x - base) * (x - base) + y * y);
    let returning = Math.sqrt(x * x + y * y);
    let here = base * x;
    let next = base * (base - x);
    let previous = x * (x - base) + y * y;
    for (let k = 0; k < 3; k++) {
      const tangent = tanHalf(leaving * returning, here, doubleArea);
      values[pattern.halfEdgeSlots[h + k]] -= isAuthalic
        ? next / (doubleArea * leaving * leaving)
        : tangent / leaving;
      values[pattern.mirror[pattern.halfEdgeSlots[h + ((k + 2) % 3)]]] -= isAuthalic
        ? previous / (doubleArea * returning * returning)
        : tangent / returning;
      const length = leaving;
      leaving = across;
      across = returning;
      returning = length;
      const product = here;
      here = next;
      next = previous;
      previous = product;
    }
  }
}

/** Scales each row so that its vertex is a mean of its neighbours. */
export function makeConvexRows(starts: Integers, values: InOut<Reals>): void {
  for (let row = 0; row < starts.length - 1; row++) {
    let total: f64 = 0;
    for (let slot = starts[row] + 1; slot < starts[row + 1]; slot++) total -= values[slot];
    for (let slot = starts[row] + 1; slot < starts[row + 1]; slot++) values[slot] /= total;
    values[starts[row]] = 1;
  }
}
