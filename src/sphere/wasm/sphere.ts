// AssemblyScript, for ../sphere-distortion.ts. A frame is two tangents, x, y, z each, and a move is two amounts of them.
import { differentiate } from '../../optimize/wasm/distortion';
import { Integers, Reals } from '../../support/wasm/arrays';

/** Turning the whole sphere costs nothing, but a long step along tangents is no turn. This resists one. */
const DRAG = 0.1;

function dot(first: Reals, i: i32, second: Reals, j: i32): f64 {
  return first[i] * second[j] + first[i + 1] * second[j + 1] + first[i + 2] * second[j + 2];
}

/** The determinant of entry i of `first`, and entries b and c of `places`. */
function triple(first: Reals, i: i32, places: Reals, b: i32, c: i32): f64 {
  // Differences, so that a small triangle is not lost to rounding.
  const x = places[c] - places[b];
  const y = places[c + 1] - places[b + 1];
  const z = places[c + 2] - places[b + 2];
  return (
    first[i] * (places[b + 1] * z - places[b + 2] * y) +
    first[i + 1] * (places[b + 2] * x - places[b] * z) +
    first[i + 2] * (places[b] * y - places[b + 1] * x)
  );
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
function solidAngle(places: Reals, a: i32, b: i32, c: i32): f64 {
  const volume = volumeUnder(places, a, b, c);
  const cosines = 1 + dot(places, a, places, b) + dot(places, b, places, c) + dot(places, c, places, a);
  const tangent = volume / cosines;
  return cosines > 0 && Math.abs(tangent) < 2e-3
    ? 2 * tangent * (1 - (tangent * tangent) / 3)
    : 2 * Math.atan2(volume, cosines);
}

export function solidAngles(triangles: Integers, places: Reals, angles: Reals): void {
  for (let t = 0; t < angles.length; t++)
    angles[t] = solidAngle(places, 3 * triangles[3 * t], 3 * triangles[3 * t + 1], 3 * triangles[3 * t + 2]);
}

export function tangentFrames(places: Reals, frames: Reals): void {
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

export function placesAfter(anchors: Reals, frames: Reals, move: Reals, places: Reals): void {
  for (let v = 0; 3 * v < places.length; v++) {
    for (let k = 0; k < 3; k++)
      places[3 * v + k] =
        anchors[3 * v + k] + move[2 * v] * frames[6 * v + k] + move[2 * v + 1] * frames[6 * v + 3 + k];
    const factor = 1 / Math.sqrt(dot(places, 3 * v, places, 3 * v));
    for (let k = 0; k < 3; k++) places[3 * v + k] *= factor;
  }
}

/** The factor on the squared chord opposite a corner in |J|² / 2. */
function chordWeight(inverseRest: Reals, t: i32, corner: i32): f64 {
  const ra = inverseRest[3 * t];
  const rb = inverseRest[3 * t + 1];
  const rc = inverseRest[3 * t + 2];
  return 0.5 * (corner === 0 ? -rb * rc : corner === 1 ? rc * (rc + rb) : ra * ra + rb * (rb + rc));
}

function halfNorm(inverseRest: Reals, t: i32, places: Reals, a: i32, b: i32, c: i32): f64 {
  return (
    chordWeight(inverseRest, t, 0) * chordSquared(places, b, c) +
    chordWeight(inverseRest, t, 1) * chordSquared(places, c, a) +
    chordWeight(inverseRest, t, 2) * chordSquared(places, a, b)
  );
}

export function triangleEnergy(
  triangles: Integers,
  inverseRest: Reals,
  areaWeights: Reals,
  shapeWeights: Reals,
  places: Reals,
  t: i32,
): f64 {
  const a = 3 * triangles[3 * t];
  const b = 3 * triangles[3 * t + 1];
  const c = 3 * triangles[3 * t + 2];
  const perArea = inverseRest[3 * t] * inverseRest[3 * t + 2];
  const under = perArea * volumeUnder(places, a, b, c);
  if (!(under > 0)) return Infinity;
  const d = 2 * perArea * solidAngle(places, a, b, c);
  return (
    (areaWeights[t] * (d - 1) * (d - 1)) / d +
    shapeWeights[t] * (halfNorm(inverseRest, t, places, a, b, c) / under - 1)
  );
}

export function sphereDistortion(
  triangles: Integers,
  inverseRest: Reals,
  areaWeights: Reals,
  shapeWeights: Reals,
  places: Reals,
): f64 {
  let total: f64 = 0;
  for (let t = 0; t < areaWeights.length && total < Infinity; t++)
    total += triangleEnergy(triangles, inverseRest, areaWeights, shapeWeights, places, t);
  return total;
}

/** The slope of a triangle's solid angle as corner a moves along one tangent. */
function angleSlope(frames: Reals, tangent: i32, places: Reals, a: i32, b: i32, c: i32): f64 {
  return (
    -triple(frames, tangent, places, a, b) / (1 + dot(places, a, places, b)) -
    triple(frames, tangent, places, c, a) / (1 + dot(places, c, places, a))
  );
}

/** The force of a pressure in each triangle. */
export function pressureForce(
  triangles: Integers,
  places: Reals,
  frames: Reals,
  pressures: Reals,
  force: Reals,
): void {
  for (let h = 0; h < triangles.length; h++) {
    const first = h - (h % 3);
    const v = triangles[h];
    const b = 3 * triangles[first + ((h + 1) % 3)];
    const c = 3 * triangles[first + ((h + 2) % 3)];
    for (let k = 0; k < 2; k++)
      force[2 * v + k] += pressures[h / 3] * angleSlope(frames, 6 * v + 3 * k, places, 3 * v, b, c);
  }
}

export function sphereGradient(
  triangles: Integers,
  inverseRest: Reals,
  areaWeights: Reals,
  shapeWeights: Reals,
  places: Reals,
  frames: Reals,
  gradient: Reals,
): void {
  gradient.fill(0);
  for (let t = 0; t < areaWeights.length; t++) {
    const perAngle = 2 * inverseRest[3 * t] * inverseRest[3 * t + 2];
    const first = 3 * triangles[3 * t];
    const second = 3 * triangles[3 * t + 1];
    const third = 3 * triangles[3 * t + 2];
    const inverse = 1 / (perAngle * solidAngle(places, first, second, third));
    const volume = volumeUnder(places, first, second, third);
    const shape = (2 * shapeWeights[t]) / (perAngle * volume);
    const swell = (shape * halfNorm(inverseRest, t, places, first, second, third)) / volume;
    const pressure = perAngle * areaWeights[t] * (1 - inverse * inverse);
    for (let corner = 0; corner < 3; corner++) {
      const v = triangles[3 * t + corner];
      const b = 3 * triangles[3 * t + ((corner + 1) % 3)];
      const c = 3 * triangles[3 * t + ((corner + 2) % 3)];
      for (let k = 0; k < 2; k++) {
        const tangent = 6 * v + 3 * k;
        const here = dot(frames, tangent, places, 3 * v);
        const pull =
          chordWeight(inverseRest, t, (corner + 2) % 3) * (here - dot(frames, tangent, places, b)) +
          chordWeight(inverseRest, t, (corner + 1) % 3) * (here - dot(frames, tangent, places, c));
        gradient[2 * v + k] +=
          pressure * angleSlope(frames, tangent, places, 3 * v, b, c) +
          2 * shape * pull -
          swell * triple(frames, tangent, places, b, c);
      }
    }
  }
}

/** Adds sign * Ri' B Rj to a block, and its transpose to another. Each R is four entries of `views`. */
function addBlock(
  hessian: Reals,
  slot: i32,
  mirror: i32,
  sign: f64,
  views: Reals,
  i: i32,
  j: i32,
  blocks: Reals,
  at: i32,
): void {
  for (let row = 0; row < 2; row++) {
    const x = sign * (views[4 * i + 2 * row] * blocks[at] + views[4 * i + 2 * row + 1] * blocks[at + 2]);
    const y = sign * (views[4 * i + 2 * row] * blocks[at + 1] + views[4 * i + 2 * row + 1] * blocks[at + 3]);
    for (let column = 0; column < 2; column++) {
      const value = x * views[4 * j + 2 * column] + y * views[4 * j + 2 * column + 1];
      hessian[4 * slot + 2 * row + column] += value;
      hessian[4 * mirror + 2 * column + row] += value;
    }
  }
}

/**
 * Each triangle is laid flat at the scale of its solid angle, and gets the plane's Hessian there. It is projected from
 * the sphere's centre, which keeps a sliver's long sides straight, unless it is too large for that.
 * The arrays from `corners` to `views` are room for one triangle.
 */
export function sphereHessian(
  triangles: Integers,
  inverseRest: Reals,
  areaWeights: Reals,
  shapeWeights: Reals,
  places: Reals,
  frames: Reals,
  starts: Integers,
  mirror: Integers,
  halfEdgeSlots: Integers,
  corners: Integers,
  rest: Reals,
  areaWeight: Reals,
  shapeWeight: Reals,
  stiffness: Reals,
  middle: Reals,
  plane: Reals,
  flat: Reals,
  unused: Reals,
  blocks: Reals,
  views: Reals,
  hessian: Reals,
  areaStiffness: Reals,
): void {
  hessian.fill(0);
  for (let t = 0; t < areaWeights.length; t++) {
    const a = 3 * triangles[3 * t];
    const b = 3 * triangles[3 * t + 1];
    const c = 3 * triangles[3 * t + 2];
    for (let k = 0; k < 3; k++) {
      middle[k] = places[a + k] + places[b + k] + places[c + k];
      rest[k] = inverseRest[3 * t + k];
    }
    const length = Math.sqrt(dot(middle, 0, middle, 0));
    for (let k = 0; k < 3; k++) middle[k] /= length;
    tangentFrames(middle, plane);
    const isCentral =
      Math.min(dot(places, a, middle, 0), Math.min(dot(places, b, middle, 0), dot(places, c, middle, 0))) >
      0.1;
    for (let i = 0; i < 6; i++) {
      const v = triangles[3 * t + (i >> 1)];
      const depth = isCentral ? dot(places, 3 * v, middle, 0) : 1.0;
      flat[i] = dot(places, 3 * v, plane, 3 * (i & 1)) / depth;
      for (let k = 0; k < 2; k++) {
        const rise = isCentral ? dot(frames, 6 * v + 3 * k, middle, 0) : 0.0;
        views[4 * (i >> 1) + 2 * k + (i & 1)] =
          (dot(frames, 6 * v + 3 * k, plane, 3 * (i & 1)) - flat[i] * rise) / depth;
      }
    }
    const doubleArea = (flat[2] - flat[0]) * (flat[5] - flat[1]) - (flat[3] - flat[1]) * (flat[4] - flat[0]);
    const scale = Math.sqrt((2 * solidAngle(places, a, b, c)) / doubleArea);
    for (let i = 0; i < 6; i++) flat[i] *= scale;
    for (let i = 0; i < 12; i++) views[i] *= scale;
    areaWeight[0] = areaWeights[t];
    shapeWeight[0] = shapeWeights[t];
    differentiate(corners, rest, areaWeight, shapeWeight, flat, corners, unused, blocks, stiffness, true);
    areaStiffness[t] = stiffness[0];
    const drag =
      DRAG * (shapeWeights[t] + triangleEnergy(triangles, inverseRest, areaWeights, shapeWeights, places, t));
    for (let i = 0; i < 3; i++) {
      const next = (i + 1) % 3;
      const slot = halfEdgeSlots[3 * t + i];
      addBlock(hessian, slot, mirror[slot], 1, views, i, next, blocks, 4 * i);
      // A corner's own block balances those of its two edges.
      const own = starts[triangles[3 * t + i]];
      const other = starts[triangles[3 * t + next]];
      hessian[4 * own] += drag;
      hessian[4 * own + 3] += drag;
      addBlock(hessian, own, own, -0.5, views, i, i, blocks, 4 * i);
      addBlock(hessian, other, other, -0.5, views, next, next, blocks, 4 * i);
    }
  }
}
