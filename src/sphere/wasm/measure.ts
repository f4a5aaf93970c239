// AssemblyScript. The measures of one triangle on the sphere.
import { Distortion } from '../../optimize/wasm/distortion';
import { Reals } from '../../support/wasm/arrays';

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
