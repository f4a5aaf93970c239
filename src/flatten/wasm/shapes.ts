// AssemblyScript, for ../triangle-shapes.ts.
import { spaceDistance, surfaceArea } from '../../mesh/wasm/geometry';
import { Bytes, Integers, Out, Reals } from '../../support/wasm/arrays';

/** A triangle lower than this, over its longest edge, has no area worth keeping. */
const NO_HEIGHT = 1e-7;

/** Returns the sum of the bases. */
export function layTrianglesFlat(
  positions: Reals,
  triangles: Integers,
  corners: Out<Reals>,
  areas: Out<Reals>,
  degenerate: Out<Bytes>,
): f64 {
  let totalBase: f64 = 0;
  for (let t = 0; t < areas.length; t++) {
    const a = triangles[3 * t];
    const b = triangles[3 * t + 1];
    const c = triangles[3 * t + 2];
    const base = spaceDistance(positions, a, b);
    let along: f64 = 0;
    for (let k = 0; k < 3; k++)
      along += (positions[3 * b + k] - positions[3 * a + k]) * (positions[3 * c + k] - positions[3 * a + k]);
    const longest = max(base, max(spaceDistance(positions, a, c), spaceDistance(positions, b, c)));
    areas[t] = surfaceArea(positions, a, b, c);
    degenerate[t] = 2 * areas[t] > NO_HEIGHT * longest * longest ? 0 : 1;
    corners[3 * t] = base;
    corners[3 * t + 1] = along / base;
    corners[3 * t + 2] = (2 * areas[t]) / base;
    totalBase += base;
  }
  return totalBase;
}

/** A triangle thinner than this weighs less in proportion, or its stiffness would swamp its neighbours' digits. */
const SLIVER = 0.01;

/** Half by area and half by count, so that neither large nor small triangles are neglected. `targets` add up to 1. */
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
export function restLand(
  corners: Reals,
  targets: Reals,
  inverseRest: Out<Reals>,
  areaWeights: Out<Reals>,
): void {
  triangleWeights(corners, targets, areaWeights);
  for (let h = 0; h < corners.length; h += 3) {
    const doubleArea = corners[h] * corners[h + 2];
    const shrink = Math.sqrt(doubleArea / (2 * targets[h / 3]));
    inverseRest[h] = shrink / corners[h];
    inverseRest[h + 1] = (-shrink * corners[h + 1]) / doubleArea;
    inverseRest[h + 2] = shrink / corners[h + 2];
  }
}
