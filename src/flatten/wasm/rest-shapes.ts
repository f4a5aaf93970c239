// AssemblyScript, for ../refine/land-distortion.ts.
import { Out, Reals } from '../../support/wasm/arrays';

/** A triangle thinner than this weighs less in proportion, or its stiffness would swamp its neighbours' digits. */
const SLIVER = 0.01;

export function triangleWeights(corners: Reals, targets: Reals, weights: Out<Reals>): void {
  for (let t = 0; t < targets.length; t++) {
    const base = corners[3 * t];
    const x = corners[3 * t + 1];
    const y = corners[3 * t + 2];
    const reach = max(abs(x), abs(x - base));
    const thickness = (base * y) / max(base * base, reach * reach + y * y);
    weights[t] =
      ((thickness < SLIVER ? thickness / SLIVER : 1.0) * (targets[t] + 1 / f64(targets.length))) / 2;
  }
}

/** The weights, and `Distortion.setRest` for each triangle. */
export function restLand(corners: Reals, targets: Reals, inverseRest: Out<Reals>, weights: Out<Reals>): void {
  triangleWeights(corners, targets, weights);
  for (let h = 0; h < corners.length; h += 3) {
    const doubleArea = corners[h] * corners[h + 2];
    const shrink = Math.sqrt(doubleArea / (2 * targets[h / 3]));
    inverseRest[h] = shrink / corners[h];
    inverseRest[h + 1] = (-shrink * corners[h + 1]) / doubleArea;
    inverseRest[h + 2] = shrink / corners[h + 2];
  }
}
