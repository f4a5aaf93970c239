import { Distortion } from '../../optimize/wasm/distortion';
import { Integers, Out, Reals, reals } from '../../support/wasm/arrays';

export function dot(first: Reals, i: i32, second: Reals, j: i32): f64 {
  return first[i] * second[j] + first[i + 1] * second[j + 1] + first[i + 2] * second[j + 2];
}

export function chordSquared(places: Reals, a: i32, b: i32): f64 {
  const x = places[b] - places[a];
  const y = places[b + 1] - places[a + 1];
  const z = places[b + 2] - places[a + 2];
  return x * x + y * y + z * z;
}

/** The determinant of three places. It is negative if their triangle is turned over. */
export function volumeUnder(places: Reals, a: i32, b: i32, c: i32): f64 {
  const ux = places[b] - places[a];
  const uy = places[b + 1] - places[a + 1];
  const uz = places[b + 2] - places[a + 2];
  const vx = places[c] - places[a];
  const vy = places[c + 1] - places[a + 1];
  const vz = places[c + 2] - places[a + 2];
  return (
    places[a] * (uy * vz - uz * vy) +
    places[a + 1] * (uz * vx - ux * vz) +
    places[a + 2] * (ux * vy - uy * vx)
  );
}

/** Van Oosterom and Strackee's formula. */
export function solidAngle(places: Reals, a: i32, b: i32, c: i32): f64 {
  const volume = volumeUnder(places, a, b, c);
  const cosines = 1 + dot(places, a, places, b) + dot(places, b, places, c) + dot(places, c, places, a);
  const tangent = volume / cosines;
  if (!(cosines > 0 && Math.abs(tangent) < 0.02)) return 2 * Math.atan2(volume, cosines);
  const square = tangent * tangent;
  return 2 * tangent * (1 - square * (1.0 / 3 - square * (1.0 / 5 - square * (1.0 / 7))));
}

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

/** The factor on the squared chord opposite a corner in |J|² / 2. */
export function chordWeight(inverseRest: Reals, t: i32, corner: i32): f64 {
  const ra = inverseRest[3 * t];
  const rb = inverseRest[3 * t + 1];
  const rc = inverseRest[3 * t + 2];
  return 0.5 * (corner === 0 ? -rb * rc : corner === 1 ? rc * (rc + rb) : ra * ra + rb * (rb + rc));
}

export function halfNorm(energy: Distortion, t: i32, places: Reals): f64 {
  const a = 3 * energy.triangles[3 * t];
  const b = 3 * energy.triangles[3 * t + 1];
  const c = 3 * energy.triangles[3 * t + 2];
  return (
    chordWeight(energy.inverseRest, t, 0) * chordSquared(places, b, c) +
    chordWeight(energy.inverseRest, t, 1) * chordSquared(places, c, a) +
    chordWeight(energy.inverseRest, t, 2) * chordSquared(places, a, b)
  );
}

export function triangleEnergy(energy: Distortion, places: Reals, t: i32): f64 {
  const a = 3 * energy.triangles[3 * t];
  const b = 3 * energy.triangles[3 * t + 1];
  const c = 3 * energy.triangles[3 * t + 2];
  const perArea = energy.inverseRest[3 * t] * energy.inverseRest[3 * t + 2];
  const under = perArea * volumeUnder(places, a, b, c);
  if (!(under > 0)) return Infinity;
  const d = 2 * perArea * solidAngle(places, a, b, c);
  const shape = halfNorm(energy, t, places) / under - 1;
  return (energy.areaWeights[t] * (d - 1) * (d - 1)) / d + energy.shapeWeights[t] * shape;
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
