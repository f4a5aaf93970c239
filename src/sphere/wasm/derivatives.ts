// AssemblyScript, for ../sphere-distortion.ts. Forces are summed in space, and then seen in each vertex's frame.
import { Distortion, differentiate } from '../../optimize/wasm/distortion';
import { Slots } from '../../sparse/wasm/pattern';
import { Integers, Out, Reals, reals } from '../../support/wasm/arrays';
import { chordWeight, dot, halfNorm, solidAngle, triangleEnergy, volumeUnder } from './measure';
import { tangentFrames } from './sphere';

/** Turning the whole sphere costs nothing, but a long step along tangents is no turn. This resists one. */
const DRAG = 0.1;

function add(forces: Reals, at: i32, factor: f64, x: f64, y: f64, z: f64): void {
  forces[at] += factor * x;
  forces[at + 1] += factor * y;
  forces[at + 2] += factor * z;
}

/**
 * Adds the share of the side from a to b in the gradients of a triangle's solid angle, of the volume under it, which
 * acts on the corner c across, and of the side's own squared length, each times its factor.
 */
function addSide(
  forces: Reals,
  places: Reals,
  a: i32,
  b: i32,
  c: i32,
  onAngle: f64,
  onVolume: f64,
  onLength: f64,
): void {
  // Differences, so that a small triangle is not lost to rounding.
  const ux = places[b] - places[a];
  const uy = places[b + 1] - places[a + 1];
  const uz = places[b + 2] - places[a + 2];
  const x = places[a + 1] * uz - places[a + 2] * uy;
  const y = places[a + 2] * ux - places[a] * uz;
  const z = places[a] * uy - places[a + 1] * ux;
  const outward = -onAngle / (1 + dot(places, a, places, b));
  const pull = 2 * onLength;
  add(forces, a, 1, outward * x - pull * ux, outward * y - pull * uy, outward * z - pull * uz);
  add(forces, b, 1, outward * x + pull * ux, outward * y + pull * uy, outward * z + pull * uz);
  add(forces, c, onVolume, x, y, z);
}

function seeInFrames(forces: Reals, frames: Reals, out: Reals): void {
  for (let i = 0; i < out.length; i++) out[i] = dot(frames, 3 * i, forces, 3 * (i >> 1));
}

/** The force that undoes the `growths` of the solid angles. */
export function pressureForce(
  triangles: Integers,
  inverseRest: Reals,
  areaStiffness: Reals,
  growths: Reals,
  places: Reals,
  frames: Reals,
  force: Out<Reals>,
): void {
  const forces = reals(places.length);
  for (let t = 0; t < growths.length; t++) {
    const perAngle = 2 * inverseRest[3 * t] * inverseRest[3 * t + 2];
    const pressure = -areaStiffness[t] * perAngle * perAngle * growths[t];
    const a = 3 * triangles[3 * t];
    const b = 3 * triangles[3 * t + 1];
    const c = 3 * triangles[3 * t + 2];
    addSide(forces, places, a, b, c, pressure, 0, 0);
    addSide(forces, places, b, c, a, pressure, 0, 0);
    addSide(forces, places, c, a, b, pressure, 0, 0);
  }
  seeInFrames(forces, frames, force);
}

export function sphereGradient(energy: Distortion, places: Reals, frames: Reals, gradient: Out<Reals>): void {
  const forces = reals(places.length);
  for (let t = 0; t < energy.areaWeights.length; t++) {
    const perAngle = 2 * energy.inverseRest[3 * t] * energy.inverseRest[3 * t + 2];
    const a = 3 * energy.triangles[3 * t];
    const b = 3 * energy.triangles[3 * t + 1];
    const c = 3 * energy.triangles[3 * t + 2];
    const inverse = 1 / (perAngle * solidAngle(places, a, b, c));
    const volume = volumeUnder(places, a, b, c);
    const shape = (2 * energy.shapeWeights[t]) / (perAngle * volume);
    const swell = (-shape * halfNorm(energy, t, places)) / volume;
    const pressure = perAngle * energy.areaWeights[t] * (1 - inverse * inverse);
    addSide(forces, places, a, b, c, pressure, swell, shape * chordWeight(energy.inverseRest, t, 2));
    addSide(forces, places, b, c, a, pressure, swell, shape * chordWeight(energy.inverseRest, t, 0));
    addSide(forces, places, c, a, b, pressure, swell, shape * chordWeight(energy.inverseRest, t, 1));
  }
  seeInFrames(forces, frames, gradient);
}

function addBlock(hessian: Reals, slot: i32, xx: f64, xy: f64, yx: f64, yy: f64): void {
  hessian[4 * slot] += xx;
  hessian[4 * slot + 1] += xy;
  hessian[4 * slot + 2] += yx;
  hessian[4 * slot + 3] += yy;
}

/** Room for one triangle, laid flat as a mesh of its own. */
class Chart {
  energy: Distortion = { triangles: [0, 1, 2], inverseRest: reals(3), areaWeights: [0], shapeWeights: [0] };
  pattern: Slots = { starts: [], columns: [], mirror: [], halfEdgeSlots: [0, 1, 2] };
  stiffness: Reals = reals(1);
  middle: Reals = reals(3);
  plane: Reals = reals(6);
  flat: Reals = reals(6);
  gradient: Reals = reals(6);
  /** For each corner, the block of the half-edge that leaves it, and how its frame lies in the plane. */
  blocks: Reals = reals(12);
  views: Reals = reals(12);
}

function layCorner(chart: Chart, corner: i32, places: Reals, frames: Reals, v: i32, isCentral: bool): void {
  const nearness = isCentral ? 1 / dot(places, 3 * v, chart.middle, 0) : 1.0;
  const x = dot(places, 3 * v, chart.plane, 0) * nearness;
  const y = dot(places, 3 * v, chart.plane, 3) * nearness;
  chart.flat[2 * corner] = x;
  chart.flat[2 * corner + 1] = y;
  for (let k = 0; k < 2; k++) {
    const rise = isCentral ? dot(frames, 6 * v + 3 * k, chart.middle, 0) : 0.0;
    chart.views[4 * corner + 2 * k] = (dot(frames, 6 * v + 3 * k, chart.plane, 0) - x * rise) * nearness;
    chart.views[4 * corner + 2 * k + 1] = (dot(frames, 6 * v + 3 * k, chart.plane, 3) - y * rise) * nearness;
  }
}

/** It is projected from the sphere's centre, which keeps a sliver's long sides straight, unless it is too large for that. */
function layFlat(chart: Chart, places: Reals, frames: Reals, a: i32, b: i32, c: i32): void {
  const middle = chart.middle;
  const flat = chart.flat;
  for (let k = 0; k < 3; k++) middle[k] = places[3 * a + k] + places[3 * b + k] + places[3 * c + k];
  const factor = 1 / Math.sqrt(dot(middle, 0, middle, 0));
  for (let k = 0; k < 3; k++) middle[k] *= factor;
  tangentFrames(middle, chart.plane);
  const isCentral =
    dot(places, 3 * a, middle, 0) > 0.1 &&
    dot(places, 3 * b, middle, 0) > 0.1 &&
    dot(places, 3 * c, middle, 0) > 0.1;
  layCorner(chart, 0, places, frames, a, isCentral);
  layCorner(chart, 1, places, frames, b, isCentral);
  layCorner(chart, 2, places, frames, c, isCentral);
  const doubleArea = (flat[2] - flat[0]) * (flat[5] - flat[1]) - (flat[3] - flat[1]) * (flat[4] - flat[0]);
  // Growing the triangle to its solid angle is shrinking its rest shape.
  const scale = Math.sqrt((2 * solidAngle(places, 3 * a, 3 * b, 3 * c)) / doubleArea);
  for (let k = 0; k < 3; k++) chart.energy.inverseRest[k] *= scale;
}

function addCorner(chart: Chart, i: i32, hessian: Reals, own: i32, slot: i32, mirror: i32, drag: f64): void {
  const next = (i + 1) % 3;
  const last = (i + 2) % 3;
  const blocks = chart.blocks;
  const views = chart.views;
  const p = views[4 * i];
  const q = views[4 * i + 1];
  const r = views[4 * i + 2];
  const s = views[4 * i + 3];
  // The half-edge's block B is seen as Ri B Rj', where Ri and Rj are the views of its ends.
  const topX = p * blocks[4 * i] + q * blocks[4 * i + 2];
  const topY = p * blocks[4 * i + 1] + q * blocks[4 * i + 3];
  const lowX = r * blocks[4 * i] + s * blocks[4 * i + 2];
  const lowY = r * blocks[4 * i + 1] + s * blocks[4 * i + 3];
  const seenXX = topX * views[4 * next] + topY * views[4 * next + 1];
  const seenXY = topX * views[4 * next + 2] + topY * views[4 * next + 3];
  const seenYX = lowX * views[4 * next] + lowY * views[4 * next + 1];
  const seenYY = lowX * views[4 * next + 2] + lowY * views[4 * next + 3];
  addBlock(hessian, slot, seenXX, seenXY, seenYX, seenYY);
  addBlock(hessian, mirror, seenXX, seenYX, seenXY, seenYY);
  // A corner's own block balances those of its two edges.
  const xx = blocks[4 * i] + blocks[4 * last];
  const xy = (blocks[4 * i + 1] + blocks[4 * i + 2] + blocks[4 * last + 1] + blocks[4 * last + 2]) / 2;
  const yy = blocks[4 * i + 3] + blocks[4 * last + 3];
  const across = -(p * xx + q * xy) * r - (p * xy + q * yy) * s;
  const ownXX = drag - (p * p * xx + 2 * p * q * xy + q * q * yy);
  const ownYY = drag - (r * r * xx + 2 * r * s * xy + s * s * yy);
  addBlock(hessian, own, ownXX, across, across, ownYY);
}

/** Each triangle is laid flat at the scale of its solid angle, and gets the plane's Hessian there. */
export function sphereHessian(
  energy: Distortion,
  places: Reals,
  frames: Reals,
  pattern: Slots,
  hessian: Out<Reals>,
  areaStiffness: Out<Reals>,
): void {
  const chart = new Chart();
  const triangles = energy.triangles;
  for (let t = 0; t < energy.areaWeights.length; t++) {
    for (let k = 0; k < 3; k++) chart.energy.inverseRest[k] = energy.inverseRest[3 * t + k];
    chart.energy.areaWeights[0] = energy.areaWeights[t];
    chart.energy.shapeWeights[0] = energy.shapeWeights[t];
    layFlat(chart, places, frames, triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2]);
    differentiate(chart.energy, chart.flat, chart.pattern, chart.gradient, chart.blocks, chart.stiffness);
    areaStiffness[t] = chart.stiffness[0];
    const drag = DRAG * (energy.shapeWeights[t] + triangleEnergy(energy, places, t));
    for (let i = 0; i < 3; i++) {
      const slot = pattern.halfEdgeSlots[3 * t + i];
      addCorner(chart, i, hessian, pattern.starts[triangles[3 * t + i]], slot, pattern.mirror[slot], drag);
    }
  }
}
