// AssemblyScript, for ../triangle-shapes.ts and ../population.ts.
import { spaceDistance, surfaceArea } from '../../mesh/wasm/geometry';
import { Bytes, Integers, Out, Reals, reals } from '../../support/wasm/arrays';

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
    for (let k = 0; k < 3; k++) {
      along += (positions[3 * b + k] - positions[3 * a + k]) * (positions[3 * c + k] - positions[3 * a + k]);
    }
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

/** Returns the lowest density . */
export function populate(densities: Reals, areas: Reals, population: Out<Reals>): f64 {
  let lowest = Infinity;
  for (let t = 0; t < areas.length; t++) {
    population[t] = densities[t] * areas[t];
    if (densities[t] < lowest) lowest = densities[t];
  }
  return lowest;
}

export function meanOfCorners(ofVertex: Reals, indices: Integers, sourceCorner: Integers): Reals {
  const means = reals(sourceCorner.length / 3);
  for (let h = 0; h < sourceCorner.length; h += 3) {
    const total =
      ofVertex[indices[sourceCorner[h]]] +
      ofVertex[indices[sourceCorner[h + 1]]] +
      ofVertex[indices[sourceCorner[h + 2]]];
    means[h / 3] = total / 3;
  }
  return means;
}
