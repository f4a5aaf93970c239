// AssemblyScript, for ../first-collapse.ts.
import { Integers, Reals } from '../../support/wasm/arrays';

/** One over the least share of `move` at which a triangle has only `share` of its area left; 0 or less if there is none. */
export function collapseRate(points: Reals, move: Reals, triangles: Integers, h: i32, share: f64): f64 {
  const a = 2 * triangles[h];
  const b = 2 * triangles[h + 1];
  const c = 2 * triangles[h + 2];
  const ux = points[b] - points[a];
  const uy = points[b + 1] - points[a + 1];
  const vx = points[c] - points[a];
  const vy = points[c + 1] - points[a + 1];
  const dux = move[b] - move[a];
  const duy = move[b + 1] - move[a + 1];
  const dvx = move[c] - move[a];
  const dvy = move[c + 1] - move[a + 1];
  const constant = (1 - share) * (ux * vy - uy * vx);
  const linear = ux * dvy - uy * dvx + dux * vy - duy * vx;
  const discriminant = linear * linear - 4 * constant * (dux * dvy - duy * dvx);
  return discriminant < 0 ? 0 : (Math.sqrt(discriminant) - linear) / (2 * constant);
}

export function firstCollapse(points: Reals, move: Reals, triangles: Integers, share: f64): f64 {
  let fastest: f64 = 0;
  for (let h = 0; h < triangles.length; h += 3) {
    const rate = collapseRate(points, move, triangles, h, share);
    if (rate > fastest) fastest = rate;
  }
  return 1 / fastest;
}
