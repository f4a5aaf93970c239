// Moves vertices over the surface. Tangential smoothing (Botsch and Kobbelt, 2004), weighted by a sizing field, evens out
// areas. What is judged in the end is each triangle's smallest angle, so the last moves climb that.
import { Reals } from '../../../support/wasm/arrays';
import { cosineOfDegrees, sharpestCosine, sharpestOfSides, squaredDistance, Vector } from '../geometry';
import { alongOf, curveEdges, flip, move, placeBeside } from '../guard/editor';
import { featureOf } from '../guard/feature-curve';
import { edgeLength, endOf, fan, gatherFan, otherEnd, tipOf } from '../mesh/adjacency';
import { halfEdgeCount, onCurve, triangles, twins } from '../mesh/half-edges';
import { along, copyVertex, positions, Role, roles, sizes, vertexCount } from '../mesh/vertices';

/** Moves under this share of an edge are not worth a walk. */
const LEAST_MOVE = 0.055;
/** A move that is refused is tried once more at this share of the way to the centre. */
const SECOND_TRY = 0.5;
/** A triangle with an angle under this is part of a stretched lattice. */
const STRETCHED_COSINE = cosineOfDegrees(49);
/** The share of each of two edges that a perturbed vertex moves along. */
const PERTURBATION = 0.25;

/** Triangles with no angle under this are left alone. */
const GOOD_ENOUGH = 1 - cosineOfDegrees(56);
/** Shares of the vertex's shortest edge that it tries to move by. */
const STRIDES: Reals = [0.15, 0.06, 0.025];
/** How much an area counts against an angle. */
const EVENNESS = 10.0;
const PROBE = 0.02;
const LEAST_GAIN = 1.02;

const first = new Vector();
const second = new Vector();
const area = new Vector();
const normal = new Vector();
const offset = new Vector();

/** Moves v in its tangent plane to the centre of its triangles, weighted by area and fineness. */
function centre(v: i32, overshoot: f64): void {
  let total: f64 = 0;
  normal.set(0, 0, 0);
  offset.set(0, 0, 0);
  for (let i = gatherFan(v) - 1; i >= 0; i--) {
    const b = endOf(fan[i]);
    const c = tipOf(fan[i]);
    normal.add(area.cross(first.between(positions, v, b), second.between(positions, v, c)), 1);
    // At power 2 a fine region drains into the graded band around it; at 3 it drains the coarse one.
    const size = sizes[v] + sizes[b] + sizes[c];
    const weight = Math.sqrt(area.squared / size) / (size * size);
    offset.add(first.add(second, 1), weight);
    total += 3 * weight;
  }
  const distance = offset.add(normal, -offset.dot(normal) / normal.squared).length / total;
  for (
    let stride = overshoot;
    stride * distance > LEAST_MOVE * sizes[v];
    stride = stride > SECOND_TRY ? SECOND_TRY : 0
  ) {
    placeBeside(v, offset, stride / total);
    if (move(v)) return;
  }
}

/** Moves v along its feature curve, to where its two edges are in proportion to the sizes wanted. */
function slide(v: i32): void {
  const ends = curveEdges(v);
  const one = ends[0];
  const other = ends[1];
  const atOne = sizes[v] + sizes[otherEnd(one, v)];
  const share = atOne / (atOne + sizes[v] + sizes[otherEnd(other, v)]);
  const shift = (edgeLength(one) + edgeLength(other)) * share - edgeLength(one);
  if (!(abs(shift) >= LEAST_MOVE * sizes[v])) return;
  const h = shift > 0 ? other : one;
  featureOf(h).placeSpare(along[v] + (abs(shift) / edgeLength(h)) * (alongOf(otherEnd(h, v), h) - along[v]));
  move(v);
}

/** One sweep that evens out the vertices. Going past the centre, by a factor under 2, spreads a change faster. */
export function smoothTangentially(overshoot: f64): void {
  for (let v = 0; v < vertexCount; v++) {
    if (roles[v] === Role.free) centre(v, overshoot);
    else if (roles[v] === Role.sliding) slide(v);
  }
}

/**
 * A stretched lattice is a balance that relaxation cannot leave. This upsets it without changing its density: each
 * vertex moves part of the way into one of its triangles, chosen by a hash, if that is stretched.
 */
export function perturb(): void {
  for (let v = 0; v < vertexCount; v++) {
    if (roles[v] !== Role.free) continue;
    const hash = (((u32(v) * 0x9e3779b1) ^ (v >>> 3) ^ 0x5bd1) * 0x85ebca6b) >>> 20;
    const count = gatherFan(v);
    const h = fan[i32(hash) % count];
    if (sharpestCosine(positions, v, endOf(h), tipOf(h)) < STRETCHED_COSINE) continue;
    placeBeside(
      v,
      offset.between(positions, v, endOf(h)).add(first.between(positions, v, tipOf(h)), 1),
      PERTURBATION,
    );
    move(v);
  }
}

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
    offset.set(riseAlong(0, step, count, v), riseAlong(1, step, count, v), riseAlong(2, step, count, v))
      .length;
  for (let i = 0; i < STRIDES.length && unit < Infinity; i++) {
    placeBeside(v, offset, STRIDES[i] * unit);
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
