// AssemblyScript, for ../sphere-distortion.ts. Gauss-Seidel, with differences for derivatives: it holds for triangles of
// any size, where the plane's Hessian holds only for small ones.
import { Integers, Reals } from '../../support/wasm/arrays';
import { chordSquared, tangentFrames, triangleEnergy, volumeUnder } from './sphere';

/** Differences are taken over this share of a vertex's distance from the nearest side of its ring. */
const PROBE = 0.02;
/** A vertex that moves less than this share of that distance is left alone until a neighbour moves. */
const AT_REST = 0.03;

/** Moves a vertex to (x, y) from `anchor`, and gives the energy of its ring. */
function energyAt(
  triangles: Integers,
  inverseRest: Reals,
  areaWeights: Reals,
  shapeWeights: Reals,
  places: Reals,
  starts: Integers,
  corners: Integers,
  anchor: Reals,
  frame: Reals,
  v: i32,
  x: f64,
  y: f64,
): f64 {
  const factor = 1 / Math.sqrt(1 + x * x + y * y);
  for (let k = 0; k < 3; k++) places[3 * v + k] = factor * (anchor[k] + x * frame[k] + y * frame[3 + k]);
  let total: f64 = 0;
  for (let i = starts[v]; i < starts[v + 1]; i++)
    total += triangleEnergy(triangles, inverseRest, areaWeights, shapeWeights, places, corners[i] / 3);
  return total;
}

/** `isAtRest` has an entry for each vertex, and the arrays from `anchor` to `samples` are room for one. */
export function relaxOnSphere(
  triangles: Integers,
  inverseRest: Reals,
  areaWeights: Reals,
  shapeWeights: Reals,
  starts: Integers,
  corners: Integers,
  isAtRest: StaticArray<u8>,
  anchor: Reals,
  frame: Reals,
  samples: Reals,
  places: Reals,
  sweeps: i32,
): void {
  for (let visit = 0; visit < sweeps * isAtRest.length; visit++) {
    const v = visit % isAtRest.length;
    if (isAtRest[v]) continue;
    isAtRest[v] = 1;
    let room: f64 = 0.3;
    for (let i = starts[v]; i < starts[v + 1]; i++) {
      const first = corners[i] - (corners[i] % 3);
      const b = 3 * triangles[first + ((corners[i] + 1) % 3)];
      const c = 3 * triangles[first + ((corners[i] + 2) % 3)];
      room = Math.min(room, volumeUnder(places, 3 * v, b, c) / Math.sqrt(chordSquared(places, b, c)));
    }
    for (let k = 0; k < 3; k++) anchor[k] = places[3 * v + k];
    tangentFrames(anchor, frame);
    const h = PROBE * room;
    // At the middle, right, left, up, down, and up to the right.
    for (let i = 0; i < 6; i++) {
      const x = i === 1 || i === 5 ? h : i === 2 ? -h : 0.0;
      const y = i === 3 || i === 5 ? h : i === 4 ? -h : 0.0;
      samples[i] = energyAt(
        triangles,
        inverseRest,
        areaWeights,
        shapeWeights,
        places,
        starts,
        corners,
        anchor,
        frame,
        v,
        x,
        y,
      );
    }
    const pullX = (samples[2] - samples[1]) / 2;
    const pullY = (samples[4] - samples[3]) / 2;
    const xy = samples[5] - samples[1] - samples[3] + samples[0];
    const damping = Math.abs(xy) * 0.05 + Math.hypot(pullX, pullY) * 0.1 * PROBE;
    const xx = Math.abs(samples[1] + samples[2] - 2 * samples[0]) + damping;
    const yy = Math.abs(samples[3] + samples[4] - 2 * samples[0]) + damping;
    const coupling = xx * yy > xy * xy ? xy : 0.0;
    let reach = (1.3 * h) / (xx * yy - coupling * coupling);
    const moveX = yy * pullX - coupling * pullY;
    const moveY = xx * pullY - coupling * pullX;
    let isBetter = false;
    for (let trial = 0; trial < 6 && !isBetter; trial++) {
      if (trial > 0) reach *= 0.4;
      isBetter =
        energyAt(
          triangles,
          inverseRest,
          areaWeights,
          shapeWeights,
          places,
          starts,
          corners,
          anchor,
          frame,
          v,
          reach * moveX,
          reach * moveY,
        ) < samples[0];
    }
    if (!isBetter) for (let k = 0; k < 3; k++) places[3 * v + k] = anchor[k];
    else if (reach * Math.hypot(moveX, moveY) > AT_REST * room) {
      for (let i = starts[v]; i < starts[v + 1]; i++) {
        for (let k = 0; k < 3; k++) isAtRest[triangles[corners[i] - (corners[i] % 3) + k]] = 0;
      }
    }
  }
}
