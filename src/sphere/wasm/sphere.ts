import { Distortion } from '../../optimize/wasm/distortion';
import { Integers, Out, Reals, reals } from '../../support/wasm/arrays';
import { dot, solidAngle, triangleEnergy } from './measure';

export function solidAngles(triangles: Integers, places: Reals, angles: Out<Reals>): void {
  for (let t = 0; t < angles.length; t++)
    angles[t] = solidAngle(places, 3 * triangles[3 * t], 3 * triangles[3 * t + 1], 3 * triangles[3 * t + 2]);
}

export function tangentFrames(places: Reals, frames: Out<Reals>): void {
  for (let at = 0; at < places.length; at += 3) {
    const x = places[at];
    const y = places[at + 1];
    const z = places[at + 2];
    // Duff and others, 2017.
    const sign: f64 = z < 0 ? -1 : 1;
    const a = -1 / (sign + z);
    frames[2 * at] = 1 + sign * x * x * a;
    frames[2 * at + 1] = sign * x * y * a;
    frames[2 * at + 2] = -sign * x;
    frames[2 * at + 3] = x * y * a;
    frames[2 * at + 4] = sign + y * y * a;
    frames[2 * at + 5] = -y;
  }
}

export function placesAfter(anchors: Reals, frames: Reals, move: Reals, places: Out<Reals>): void {
  for (let v = 0; 3 * v < places.length; v++) {
    for (let k = 0; k < 3; k++)
      places[3 * v + k] =
        anchors[3 * v + k] + move[2 * v] * frames[6 * v + k] + move[2 * v + 1] * frames[6 * v + 3 + k];
    const factor = 1 / Math.sqrt(dot(places, 3 * v, places, 3 * v));
    for (let k = 0; k < 3; k++) places[3 * v + k] *= factor;
  }
}

export function sphereDistortion(energy: Distortion, points: Reals, anchors: Reals, frames: Reals): f64 {
  const places = reals(anchors.length);
  placesAfter(anchors, frames, points, places);
  let total: f64 = 0;
  for (let t = 0; t < energy.areaWeights.length && total < Infinity; t++)
    total += triangleEnergy(energy, places, t);
  return total;
}

/** Each solid angle along a move, as angle + rate t + growth t², by differences over `probe` of it. */
export function probeAngles(
  triangles: Integers,
  anchors: Reals,
  frames: Reals,
  points: Reals,
  move: Reals,
  angles: Out<Reals>,
  rates: Out<Reals>,
  growths: Out<Reals>,
  probe: f64,
): void {
  const trial = reals(move.length);
  const places = reals(anchors.length);
  for (let side = -1; side <= 1; side++) {
    for (let i = 0; i < move.length; i++) trial[i] = points[i] + side * probe * move[i];
    placesAfter(anchors, frames, trial, places);
    solidAngles(triangles, places, side < 0 ? rates : side > 0 ? growths : angles);
  }
  for (let t = 0; t < angles.length; t++) {
    const behind = rates[t];
    rates[t] = (growths[t] - behind) / (2 * probe);
    growths[t] = (growths[t] + behind - 2 * angles[t]) / (2 * probe * probe);
  }
}

export function firstAngleCollapse(angles: Reals, rates: Reals, growths: Reals, kept: f64): f64 {
  let fastest: f64 = 0;
  for (let t = 0; t < angles.length; t++) {
    const spare = (1 - kept) * angles[t];
    const rate = (Math.sqrt(rates[t] * rates[t] - 4 * spare * growths[t]) - rates[t]) / (2 * spare);
    if (rate > fastest) fastest = rate;
  }
  return 1 / fastest;
}
