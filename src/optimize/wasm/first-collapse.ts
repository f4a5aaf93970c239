// AssemblyScript, for ../first-collapse.ts.
import { Integers, Reals } from '../../sparse/wasm/graph';

export function firstCollapse(points: Reals, move: Reals, triangles: Integers, share: f64): f64 {
  let fastest: f64 = 0;
  for (let h = 0; h < triangles.length; h += 3) {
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
    if (discriminant < 0) continue;
    const rate = (Math.sqrt(discriminant) - linear) / (2 * constant);
    if (rate > fastest) fastest = rate;
  }
  return 1 / fastest;
}
