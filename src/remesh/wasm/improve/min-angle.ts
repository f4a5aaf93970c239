// Relaxation evens out areas. What is judged in the end is each triangle's smallest angle, so the last moves climb that.
import { Reals } from '../../../support/wasm/arrays';
import { cosineOfDegrees, sharpestOfSides, squaredDistance, Vector } from '../geometry';
import {
  along,
  copyVertex,
  edgeLength,
  endOf,
  fan,
  gatherFan,
  halfEdgeCount,
  onCurve,
  otherEnd,
  positions,
  Role,
  roles,
  sizes,
  tipOf,
  triangles,
  twins,
  vertexCount,
} from '../guard/editable-mesh';
import { alongOf, curveEdges, flip, move, placeBeside } from '../guard/editor';
import { featureOf } from '../guard/feature-curve';

/** Triangles with no angle under this are left alone. */
const GOOD_ENOUGH = 1 - cosineOfDegrees(56);
/** Shares of the vertex's shortest edge that it tries to move by. */
const STRIDES: Reals = [0.15, 0.06, 0.025];
/** How much an area counts against an angle. */
const EVENNESS = 10.0;
const PROBE = 0.02;
const LEAST_GAIN = 1.02;

const slope = new Vector();

/**
 * What a triangle is worth: about the square of its smallest angle, less for an area unlike that of an equilateral one
 * of the size wanted. Worths are multiplied, so that no sliver is the price of a gain.
 */
function worthOf(a: i32, b: i32, c: i32, size: f64): f64 {
  const ab = squaredDistance(positions, a, b);
  const bc = squaredDistance(positions, b, c);
  const ca = squaredDistance(positions, c, a);
  const misfit = (ab + bc + ca - 3 * size * size) / (ab + bc + ca + 3 * size * size);
  return (1 - sharpestOfSides(ab, bc, ca)) / (1 + EVENNESS * misfit * misfit) + 1e-12;
}

/** The worth of the `count` triangles round v, which are in the mesh's fan, with `apex` in its place. */
function fanWorth(count: i32, v: i32, apex: i32): f64 {
  let product: f64 = 1;
  for (let i = 0; i < count; i++) {
    const b = endOf(fan[i]);
    const c = tipOf(fan[i]);
    product *= worthOf(apex, b, c, (sizes[v] + sizes[b] + sizes[c]) / 3);
  }
  return product;
}

/** Differences over a wide step see past the kinks where two angles are level. */
function riseAlong(axis: i32, step: f64, count: i32, v: i32): f64 {
  copyVertex(v, vertexCount);
  positions[3 * vertexCount + axis] += step;
  const ahead = fanWorth(count, v, vertexCount);
  positions[3 * vertexCount + axis] -= 2 * step;
  return ahead - fanWorth(count, v, vertexCount);
}

/** Takes v to the spare vertex if its triangles gain by that. */
function movesUp(v: i32, worth: f64): bool {
  return fanWorth(gatherFan(v), v, vertexCount) > LEAST_GAIN * worth && move(v);
}

function climb(v: i32): void {
  const count = gatherFan(v);
  const worth = fanWorth(count, v, v);
  if (worth > GOOD_ENOUGH ** count) return;
  let side: f64 = Infinity;
  for (let i = 0; i < count; i++) side = min(side, edgeLength(fan[i]));
  const step = PROBE * side;
  const unit =
    side /
    slope.set(riseAlong(0, step, count, v), riseAlong(1, step, count, v), riseAlong(2, step, count, v))
      .length;
  for (let i = 0; i < STRIDES.length && unit < Infinity; i++) {
    placeBeside(v, slope, STRIDES[i] * unit);
    if (movesUp(v, worth)) return;
  }
}

function climbAlongFeature(v: i32): void {
  const worth = fanWorth(gatherFan(v), v, v);
  for (let i = 0; i < 2 * STRIDES.length; i++) {
    const h = curveEdges(v)[i & 1];
    featureOf(h).placeSpare(along[v] + STRIDES[i >> 1] * (alongOf(otherEnd(h, v), h) - along[v]));
    if (movesUp(v, worth)) return;
  }
}

/** One sweep of the flips and small moves that widen the smallest angles. */
export function raiseSmallestAngles(): void {
  for (let h = 0; h < halfEdgeCount; h++) {
    if (twins[h] < h || onCurve[h]) continue;
    const a = triangles[h];
    const b = endOf(h);
    const c = tipOf(h);
    const d = tipOf(twins[h]);
    if (squaredDistance(positions, c, d) > 1.5 * squaredDistance(positions, a, b)) continue;
    const before = worthOf(a, b, c, sizes[a]) * worthOf(a, b, d, sizes[a]);
    if (worthOf(c, d, a, sizes[a]) * worthOf(c, d, b, sizes[a]) > LEAST_GAIN * before) flip(h);
  }
  for (let v = 0; v < vertexCount; v++) {
    if (roles[v] === Role.free) climb(v);
    else if (roles[v] === Role.sliding) climbAlongFeature(v);
  }
}
