// AssemblyScript. The energy of ../distortion.ts, its derivatives, and the step at which it becomes infinite.
import { Slots } from '../../sparse/wasm/pattern';
import { Integers, Out, Reals } from '../../support/wasm/arrays';

/**
 * Only this share of the indefinite term, (∂energy/∂d) times the second derivative of det, is kept. The damping,
 * which has to be the larger, keeps the sum definite and holds back the triangles under the most pressure.
 */
const TWIST = 0.03;
const DAMPING = 0.05;
/** The most that one step asks a crushed triangle to grow, over its area. */
const MAX_GROWTH: f64 = 10;

/**
 * Stands in for the second derivative of d + 1/d, and equals it at d = 1. The true one would send a large
 * triangle far past collapse and grow a crushed one by only half; the secant aims both at their target area.
 */
function modelStiffness(d: f64, inverse: f64): f64 {
  return (d + 1) * inverse * inverse * Math.max(1, (inverse - 1) / MAX_GROWTH);
}

export class Distortion {
  triangles!: Integers;
  inverseRest!: Reals;
  areaWeights!: Reals;
  shapeWeights!: Reals;
}

export function distortion(energy: Distortion, points: Reals): f64 {
  let total: f64 = 0;
  for (let t = 0; t < energy.areaWeights.length; t++) {
    const a = 2 * energy.triangles[3 * t];
    const b = 2 * energy.triangles[3 * t + 1];
    const c = 2 * energy.triangles[3 * t + 2];
    const ux = points[b] - points[a];
    const uy = points[b + 1] - points[a + 1];
    const vx = points[c] - points[a];
    const vy = points[c + 1] - points[a + 1];
    const ra = energy.inverseRest[3 * t];
    const rb = energy.inverseRest[3 * t + 1];
    const rc = energy.inverseRest[3 * t + 2];
    const d = ra * rc * (ux * vy - uy * vx);
    if (!(d > 0)) return Infinity;
    const p = ra * ux - (rb * uy + rc * vy);
    const q = ra * uy + (rb * ux + rc * vx);
    total += (energy.areaWeights[t] * (d - 1) * (d - 1) + 0.5 * energy.shapeWeights[t] * (p * p + q * q)) / d;
  }
  return total;
}

/**
 * Only the gradient, if `hessian` is empty. Each half-edge's slot first gets the block of its two ends from its own
 * triangle alone, and is left so if the pattern has no rows.
 */
export function differentiate(
  energy: Distortion,
  points: Reals,
  pattern: Slots,
  gradient: Out<Reals>,
  hessian: Out<Reals>,
  areaStiffness: Out<Reals>,
): void {
  for (let t = 0; t < energy.areaWeights.length; t++) {
    const a = 2 * energy.triangles[3 * t];
    const b = 2 * energy.triangles[3 * t + 1];
    const c = 2 * energy.triangles[3 * t + 2];
    const ux = points[b] - points[a];
    const uy = points[b + 1] - points[a + 1];
    const vx = points[c] - points[a];
    const vy = points[c + 1] - points[a + 1];
    const ra = energy.inverseRest[3 * t];
    const rb = energy.inverseRest[3 * t + 1];
    const rc = energy.inverseRest[3 * t + 2];
    const perArea = ra * rc;
    const d = perArea * (ux * vy - uy * vx);
    const inverse = 1 / d;
    const j00 = ra * ux;
    const j10 = ra * uy;
    const j01 = rb * ux + rc * vx;
    const j11 = rb * uy + rc * vy;
    const half = 0.5 * (j00 * j00 + j10 * j10 + j01 * j01 + j11 * j11) * inverse;
    const shape = energy.shapeWeights[t] * inverse;
    const pressure = energy.areaWeights[t] * (1 - inverse * inverse);
    // For corners 1 and 2, with g their hat function's gradient: n = ∂d/∂x, and m = J g - n |J|² / 2d.
    const n1x = perArea * vy;
    const n1y = -perArea * vx;
    const n2x = -perArea * uy;
    const n2y = perArea * ux;
    const m1x = j00 * ra + j01 * rb - half * n1x;
    const m1y = j10 * ra + j11 * rb - half * n1y;
    const m2x = j01 * rc - half * n2x;
    const m2y = j11 * rc - half * n2y;
    const g1x = pressure * n1x + shape * m1x;
    const g1y = pressure * n1y + shape * m1y;
    const g2x = pressure * n2x + shape * m2x;
    const g2y = pressure * n2y + shape * m2y;
    gradient[a] -= g1x + g2x;
    gradient[a + 1] -= g1y + g2y;
    gradient[b] += g1x;
    gradient[b + 1] += g1y;
    gradient[c] += g2x;
    gradient[c + 1] += g2y;
    if (hessian.length === 0) continue;

    const stiffness = energy.areaWeights[t] * modelStiffness(d, inverse);
    areaStiffness[t] = stiffness;
    // Block (i, j) is  iso (gi . gj) I + ni zj' + zi nj'  and the twist, with z = stiffness n / 2 - shape m / d.
    const z1x = 0.5 * stiffness * n1x - shape * inverse * m1x;
    const z1y = 0.5 * stiffness * n1y - shape * inverse * m1y;
    const z2x = 0.5 * stiffness * n2x - shape * inverse * m2x;
    const z2y = 0.5 * stiffness * n2y - shape * inverse * m2y;
    const slope = pressure - shape * (half - 1);
    const iso = shape + DAMPING * Math.abs(slope);
    const twist = (TWIST * slope - shape) * perArea;
    const s11 = iso * (ra * ra + rb * rb);
    const s12 = iso * rb * rc;
    const s22 = iso * rc * rc;
    const bbXX = s11 + 2 * n1x * z1x;
    const bbXY = n1x * z1y + z1x * n1y;
    const bbYY = s11 + 2 * n1y * z1y;
    const ccXX = s22 + 2 * n2x * z2x;
    const ccXY = n2x * z2y + z2x * n2y;
    const ccYY = s22 + 2 * n2y * z2y;
    const bcXX = s12 + n1x * z2x + z1x * n2x;
    const bcXY = n1x * z2y + z1x * n2y + twist;
    const bcYX = n1y * z2x + z1y * n2x - twist;
    const bcYY = s12 + n1y * z2y + z1y * n2y;
    // Moving all three corners alike changes nothing, which gives the first corner's blocks.
    const slots = pattern.halfEdgeSlots;
    setBlock(hessian, slots[3 * t], -bbXX - bcXX, -bbXY - bcYX, -bbXY - bcXY, -bbYY - bcYY);
    setBlock(hessian, slots[3 * t + 1], bcXX, bcXY, bcYX, bcYY);
    setBlock(hessian, slots[3 * t + 2], -ccXX - bcXX, -ccXY - bcYX, -ccXY - bcXY, -ccYY - bcYY);
  }
  if (hessian.length > 0) completeFromHalfEdges(hessian, pattern.starts, pattern.mirror);
}

/** The edge from a to b in one map, times that from a to c in another. */
function cross(first: Reals, second: Reals, a: i32, b: i32, c: i32): f64 {
  return (
    (first[b] - first[a]) * (second[c + 1] - second[a + 1]) -
    (first[b + 1] - first[a + 1]) * (second[c] - second[a])
  );
}

export function curvatureForce(
  triangles: Integers,
  inverseRest: Reals,
  areaStiffness: Reals,
  points: Reals,
  move: Reals,
  sag: Reals,
  force: Out<Reals>,
): void {
  for (let t = 0; t < areaStiffness.length; t++) {
    const a = 2 * triangles[3 * t];
    const b = 2 * triangles[3 * t + 1];
    const c = 2 * triangles[3 * t + 2];
    const perArea = inverseRest[3 * t] * inverseRest[3 * t + 2];
    let growth = cross(move, move, a, b, c);
    if (sag.length > 0) growth += cross(points, sag, a, b, c) + cross(sag, points, a, b, c);
    const push = -areaStiffness[t] * perArea * perArea * growth;
    const ux = push * (points[b] - points[a]);
    const uy = push * (points[b + 1] - points[a + 1]);
    const vx = push * (points[c] - points[a]);
    const vy = push * (points[c + 1] - points[a + 1]);
    force[a] += uy - vy;
    force[a + 1] += vx - ux;
    force[b] += vy;
    force[b + 1] -= vx;
    force[c] -= uy;
    force[c + 1] += ux;
  }
}

function setBlock(blocks: Reals, slot: i32, xx: f64, xy: f64, yx: f64, yy: f64): void {
  blocks[4 * slot] = xx;
  blocks[4 * slot + 1] = xy;
  blocks[4 * slot + 2] = yx;
  blocks[4 * slot + 3] = yy;
}

/** Adds to each half-edge's block the transpose of its twin's, and sets the diagonal so that rows sum to zero. */
function completeFromHalfEdges(blocks: Reals, starts: Integers, mirror: Integers): void {
  for (let row = 0; row < starts.length - 1; row++) {
    let xx: f64 = 0;
    let xy: f64 = 0;
    let yy: f64 = 0;
    for (let slot = starts[row] + 1; slot < starts[row + 1]; slot++) {
      const here = 4 * slot;
      const there = 4 * mirror[slot];
      if (there > here) {
        blocks[here] += blocks[there];
        blocks[there] = blocks[here];
        blocks[here + 3] += blocks[there + 3];
        blocks[there + 3] = blocks[here + 3];
        const across = blocks[here + 1] + blocks[there + 2];
        blocks[here + 2] += blocks[there + 1];
        blocks[there + 1] = blocks[here + 2];
        blocks[here + 1] = across;
        blocks[there + 2] = across;
      }
      xx -= blocks[here];
      xy -= blocks[here + 1];
      yy -= blocks[here + 3];
    }
    setBlock(blocks, starts[row], xx, xy, xy, yy);
  }
}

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
