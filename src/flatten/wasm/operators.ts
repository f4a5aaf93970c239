// AssemblyScript, for ../flow/: the discrete operators of the flow, on a flat mesh. `areas` are the triangles' signed areas.
import { Slots } from '../../sparse/wasm/pattern';
import { InOut, Integers, Out, Reals, reals } from '../../support/wasm/arrays';

/** The cotangent stiffness matrix L: positive semi-definite, with rows that sum to zero. */
export function assembleStiffness(
  points: Reals,
  triangles: Integers,
  areas: Reals,
  pattern: Slots,
  out: Out<Reals>,
): void {
  for (let t = 0; t < areas.length; t++) {
    const a = 2 * triangles[3 * t];
    const b = 2 * triangles[3 * t + 1];
    const c = 2 * triangles[3 * t + 2];
    const abX = points[b] - points[a];
    const abY = points[b + 1] - points[a + 1];
    const bcX = points[c] - points[b];
    const bcY = points[c + 1] - points[b + 1];
    const caX = points[a] - points[c];
    const caY = points[a + 1] - points[c + 1];
    const factor = 1 / (4 * Math.abs(areas[t]));
    out[pattern.halfEdgeSlots[3 * t]] = factor * (bcX * caX + bcY * caY);
    out[pattern.halfEdgeSlots[3 * t + 1]] = factor * (caX * abX + caY * abY);
    out[pattern.halfEdgeSlots[3 * t + 2]] = factor * (abX * bcX + abY * bcY);
  }
  for (let row = 0; row < pattern.starts.length - 1; row++) {
    let total: f64 = 0;
    for (let slot = pattern.starts[row] + 1; slot < pattern.starts[row + 1]; slot++) {
      if (pattern.mirror[slot] > slot) {
        out[slot] += out[pattern.mirror[slot]];
        out[pattern.mirror[slot]] = out[slot];
      }
      total += out[slot];
    }
    out[pattern.starts[row]] = -total;
  }
}

/** Gives each corner a third of its triangle's amount. Of areas, this is the lumped mass M. */
export function lumpToVertices(triangles: Integers, amounts: Reals, vertexCount: i32): Reals {
  const out = reals(vertexCount);
  for (let t = 0; t < amounts.length; t++) {
    const third = Math.abs(amounts[t]) / 3;
    out[triangles[3 * t]] += third;
    out[triangles[3 * t + 1]] += third;
    out[triangles[3 * t + 2]] += third;
  }
  return out;
}

/** The gradient of a field on each triangle, averaged to the vertices by area: x, y for each. */
export function vertexGradients(
  points: Reals,
  triangles: Integers,
  areas: Reals,
  mass: Reals,
  field: Reals,
  out: Out<Reals>,
): void {
  for (let t = 0; t < areas.length; t++) {
    const a = triangles[3 * t];
    const b = triangles[3 * t + 1];
    const c = triangles[3 * t + 2];
    const sixth = areas[t] < 0 ? -1.0 / 6 : 1.0 / 6;
    const riseB = sixth * (field[b] - field[a]);
    const riseC = sixth * (field[c] - field[a]);
    const x =
      riseB * (points[2 * c + 1] - points[2 * a + 1]) - riseC * (points[2 * b + 1] - points[2 * a + 1]);
    const y = riseC * (points[2 * b] - points[2 * a]) - riseB * (points[2 * c] - points[2 * a]);
    out[2 * a] += x;
    out[2 * a + 1] += y;
    out[2 * b] += x;
    out[2 * b + 1] += y;
    out[2 * c] += x;
    out[2 * c + 1] += y;
  }
  for (let i = 0; i < out.length; i++) out[i] /= mass[i >> 1];
}

/** Backward Euler's matrix, mass + time * L. */
export function eulerMatrix(
  stiffness: Reals,
  mass: Reals,
  starts: Integers,
  values: Out<Reals>,
  time: f64,
): void {
  for (let slot = 0; slot < values.length; slot++) values[slot] = time * stiffness[slot];
  for (let v = 0; v < mass.length; v++) values[starts[v]] += mass[v];
}

/** The population where there is any, and elsewhere the area, which is a density of 1. */
export function presentAmounts(population: Reals, areas: Reals, scale: f64): Reals {
  for (let t = 0; t < areas.length; t++) if (population[t] > 0) areas[t] = scale * population[t];
  return areas;
}

export function overDensity(excess: Reals, vectors: InOut<Reals>, factor: f64, leastDensity: f64): void {
  for (let i = 0; i < vectors.length; i++) vectors[i] *= factor / Math.max(1 + excess[i >> 1], leastDensity);
}

export function weighAxes(weights: Reals, vectors: Reals, xs: Out<Reals>, ys: Out<Reals>): void {
  for (let v = 0; v < weights.length; v++) {
    xs[v] = weights[v] * vectors[2 * v];
    ys[v] = weights[v] * vectors[2 * v + 1];
  }
}
