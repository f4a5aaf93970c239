// AssemblyScript, for ../result.
import { signedArea, squaredDistance } from '../../mesh/wasm/geometry';
import { Integers, Out, Reals, reals } from '../../support/wasm/arrays';

/** What an area of zero, or the stretch of such a triangle, is reported as: reports hold finite numbers. */
const HUGE = 1e12;

function areaOf(points: Reals, triangles: Integers, h: i32): f64 {
  return signedArea(points, triangles[h], triangles[h + 1], triangles[h + 2]);
}

/** The triangles that are folded, or whose height is under about `leastHeight`. */
export function countFolds(points: Reals, triangles: Integers, leastHeight: f64): i32 {
  let count = 0;
  for (let h = 0; h < triangles.length; h += 3) {
    const a = triangles[h];
    const base =
      leastHeight > 0
        ? squaredDistance(points, a, triangles[h + 1]) + squaredDistance(points, a, triangles[h + 2])
        : 0;
    if (!(areaOf(points, triangles, h) > leastHeight * Math.sqrt(base))) count++;
  }
  return count;
}

export function densityError(points: Reals, triangles: Integers, targets: Reals, totalArea: Out<Reals>): f64 {
  let area: f64 = 0;
  let total: f64 = 0;
  let logs: f64 = 0;
  let squares: f64 = 0;
  for (let t = 0; t < targets.length; t++) {
    const size = Math.abs(areaOf(points, triangles, 3 * t));
    const log = Math.log(size / targets[t] + f64.MIN_VALUE);
    area += size;
    total += targets[t];
    logs += targets[t] * log;
    squares += targets[t] * log * log;
  }
  const shift = Math.log(area / total);
  totalArea[0] = area;
  return Math.sqrt(Math.max(0, (squares - 2 * shift * logs) / total + shift * shift));
}

export function triangleStretches(points: Reals, triangles: Integers, corners: Reals): Reals {
  const stretches = reals(triangles.length / 3);
  for (let h = 0; h < triangles.length; h += 3) {
    const a = 2 * triangles[h];
    const j00 = (points[2 * triangles[h + 1]] - points[a]) / corners[h];
    const j10 = (points[2 * triangles[h + 1] + 1] - points[a + 1]) / corners[h];
    const j01 = (points[2 * triangles[h + 2]] - points[a] - j00 * corners[h + 1]) / corners[h + 2];
    const j11 = (points[2 * triangles[h + 2] + 1] - points[a + 1] - j10 * corners[h + 1]) / corners[h + 2];
    const half = (j00 * j00 + j10 * j10 + j01 * j01 + j11 * j11) / (2 * Math.abs(j00 * j11 - j01 * j10));
    stretches[h / 3] = half < HUGE ? Math.max(1, half + Math.sqrt(Math.max(0, half * half - 1))) : HUGE;
  }
  return stretches;
}

export function densities(areas: Reals, targets: Reals): Reals {
  let area: f64 = 0;
  let target: f64 = 0;
  for (let i = 0; i < areas.length; i++) {
    area += Math.abs(areas[i]);
    target += targets[i];
  }
  for (let i = 0; i < areas.length; i++)
    areas[i] = areas[i] === 0 ? HUGE : ((area / target) * targets[i]) / areas[i];
  return areas;
}

export function areaErrors(densities: Reals, errors: Out<Reals>): void {
  for (let i = 0; i < errors.length; i++) errors[i] = Math.abs(1 / densities[i] - 1);
}

export function countNotPositive(values: Reals): i32 {
  let count = 0;
  for (let i = 0; i < values.length; i++) if (!(values[i] > 0)) count++;
  return count;
}
