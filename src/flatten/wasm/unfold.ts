// AssemblyScript, for curvature-potential.ts and unfold.ts in ../start/.
import { next } from '../../mesh/wasm/topology';
import { Slots } from '../../sparse/wasm/pattern';
import { bytes, InOut, Integers, integers, Out, Reals, reals } from '../../support/wasm/arrays';

/** The weight on a hole's rim, which holds u nearly constant there: the hole keeps its shape, and is no seam. */
const RIM_STIFFNESS = 1e3;

/** Adds a spring along a half-edge to a scalar matrix. */
function addSpring(out: Reals, pattern: Slots, triangles: Integers, h: i32, weight: f64): void {
  out[pattern.halfEdgeSlots[h]] -= weight;
  out[pattern.mirror[pattern.halfEdgeSlots[h]]] -= weight;
  out[pattern.starts[triangles[h]]] += weight;
  out[pattern.starts[triangles[next(h)]]] += weight;
}

/** `curvatures` come as the full turn of each vertex. */
export function curvaturePotential(
  triangles: Integers,
  twins: Integers,
  corners: Reals,
  areas: Reals,
  targets: Reals,
  pattern: Slots,
  curvatures: InOut<Reals>,
  cotangents: Out<Reals>,
  stiffness: Out<Reals>,
  masses: Out<Reals>,
  logScales: Out<Reals>,
): void {
  for (let h = 0; h < triangles.length; h += 3) {
    const base = corners[h];
    const x = corners[h + 1];
    const y = corners[h + 2];
    cotangents[h] = (x * (x - base) + y * y) / (2 * base * y);
    cotangents[h + 1] = x / (2 * y);
    cotangents[h + 2] = (base - x) / (2 * y);
    curvatures[triangles[h]] -= Math.atan2(y, x);
    curvatures[triangles[h + 1]] -= Math.atan2(y, base - x);
    curvatures[triangles[h + 2]] -= Math.atan2(base * y, x * (x - base) + y * y);
    const third = areas[h / 3] / 3;
    const logScale = 0.5 * Math.log(targets[h / 3] / areas[h / 3]);
    for (let corner = h; corner < h + 3; corner++) {
      masses[triangles[corner]] += third;
      logScales[triangles[corner]] += third * logScale;
    }
  }
  for (let v = 0; v < masses.length; v++) logScales[v] /= masses[v];
  const flux = reals(masses.length);
  for (let h = 0; h < triangles.length; h++) {
    const from = triangles[h];
    const to = triangles[next(h)];
    const weight = cotangents[h] + (twins[h] < 0 ? RIM_STIFFNESS : 0.0);
    addSpring(stiffness, pattern, triangles, h, weight);
    if (twins[h] < 0) continue;
    // Uneven weights curve the surface that the map has to match.
    flux[from] += cotangents[h] * (logScales[from] - logScales[to]);
    flux[to] -= cotangents[h] * (logScales[from] - logScales[to]);
  }
  for (let v = 0; v < flux.length; v++) curvatures[v] += flux[v];
}

/** The direction of a half-edge, where its triangle lies flat by itself. */
function headingOf(corners: Reals, h: i32): f64 {
  const first = h - (h % 3);
  if (h === first) return 0;
  const x = corners[first + 1];
  const y = corners[first + 2];
  return h === first + 1 ? Math.atan2(y, x - corners[first]) : Math.atan2(-y, -x);
}

export function unrollTurns(
  triangles: Integers,
  twins: Integers,
  corners: Reals,
  cotangents: Reals,
  u: Reals,
): Reals {
  const turns = reals(triangles.length / 3);
  const queue = integers(turns.length);
  const isReached = bytes(turns.length);
  isReached[0] = 1;
  for (let i = 0, end = 1; i < end; i++) {
    for (let twin = 3 * queue[i]; twin < 3 * queue[i] + 3; twin++) {
      const h = twins[twin];
      if (h < 0 || isReached[h / 3]) continue;
      const opening = (cotangents[h] + cotangents[twin]) * (u[triangles[h]] - u[triangles[twin]]);
      turns[h / 3] = turns[queue[i]] + headingOf(corners, twin) - Math.PI - headingOf(corners, h) + opening;
      isReached[h / 3] = 1;
      queue[end++] = h / 3;
    }
  }
  return turns;
}

/** The matrix of the least-squares fit, and its loads. */
export function assembleFit(
  triangles: Integers,
  corners: Reals,
  areas: Reals,
  targets: Reals,
  cotangents: Reals,
  turns: Reals,
  weights: Reals,
  pattern: Slots,
  values: Out<Reals>,
  xs: Out<Reals>,
  ys: Out<Reals>,
): void {
  const laid = reals(6);
  for (let t = 0; t < turns.length; t++) {
    const factor = Math.sqrt(targets[t] / areas[t]);
    const cosine = factor * Math.cos(turns[t]);
    const sine = factor * Math.sin(turns[t]);
    laid[2] = cosine * corners[3 * t];
    laid[3] = sine * corners[3 * t];
    laid[4] = cosine * corners[3 * t + 1] - sine * corners[3 * t + 2];
    laid[5] = sine * corners[3 * t + 1] + cosine * corners[3 * t + 2];
    for (let k = 0; k < 3; k++) {
      const from = triangles[3 * t + k];
      const to = triangles[3 * t + next(k)];
      const weight = (weights[t] * cotangents[3 * t + k]) / targets[t];
      addSpring(values, pattern, triangles, 3 * t + k, weight);
      const x = weight * (laid[2 * next(k)] - laid[2 * k]);
      const y = weight * (laid[2 * next(k) + 1] - laid[2 * k + 1]);
      xs[to] += x;
      xs[from] -= x;
      ys[to] += y;
      ys[from] -= y;
    }
  }
}
