import {
  addressOf,
  Bytes,
  bytes,
  InOut,
  Integers,
  integers,
  Reals,
  uncleared,
} from '../../support/wasm/arrays';
import { Distortion } from './distortion';

/** The most that one move changes a triangle's area, as a share of it. */
const REACH = 0.4;
/** A vertex whose move changes no area by this share is left alone until a neighbour moves. */
const AT_REST = 0.01;

const HELD: u8 = 2;

// A vertex's corners are copied side by side, in pairs that are worked on together. These are the offsets in a pair: of
// the next and the previous vertex, the gradients of their hat functions at rest, and the weights.
const NEXT = 0;
const PREVIOUS = 8;
const NEXT_X = 16;
const NEXT_Y = 32;
const PREVIOUS_X = 48;
const PREVIOUS_Y = 64;
const AREA_WEIGHT = 80;
const SHAPE_WEIGHT = 96;
const PAIR: usize = 112;

function put(
  pairs: usize,
  place: i32,
  ahead: i32,
  behind: i32,
  aheadX: f64,
  aheadY: f64,
  behindX: f64,
  behindY: f64,
  area: f64,
  shape: f64,
): void {
  const pair = pairs + PAIR * (place >> 1);
  const lane = pair + 8 * (place & 1);
  store<i32>(pair + 4 * (place & 1), ahead, NEXT);
  store<i32>(pair + 4 * (place & 1), behind, PREVIOUS);
  store<f64>(lane, aheadX, NEXT_X);
  store<f64>(lane, aheadY, NEXT_Y);
  store<f64>(lane, behindX, PREVIOUS_X);
  store<f64>(lane, behindY, PREVIOUS_Y);
  store<f64>(lane, area, AREA_WEIGHT);
  store<f64>(lane, shape, SHAPE_WEIGHT);
}

function vertexAt(order: Integers, rank: i32): i32 {
  return rank < order.length ? order[order.length - 1 - rank] : rank;
}

/** Returns the address of the pairs. They lie in the order of a sweep, for the cache, and `starts` goes by rank in that. */
function pairCorners(energy: Distortion, order: Integers, starts: Integers): usize {
  const free = integers(starts.length - 1);
  for (let h = 0; h < energy.triangles.length; h++) free[energy.triangles[h]]++;
  for (let rank = 0; rank < free.length; rank++) {
    const v = vertexAt(order, rank);
    starts[rank + 1] = starts[rank] + ((free[v] + 1) >> 1);
    free[v] = 2 * starts[rank];
  }
  const pairs = uncleared(PAIR * starts[free.length]);
  for (let t = 0; t < energy.areaWeights.length; t++) {
    const a = energy.triangles[3 * t];
    const b = energy.triangles[3 * t + 1];
    const c = energy.triangles[3 * t + 2];
    const ra = energy.inverseRest[3 * t];
    const rb = energy.inverseRest[3 * t + 1];
    const rc = energy.inverseRest[3 * t + 2];
    put(pairs, free[a]++, b, c, ra, rb, 0, rc, energy.areaWeights[t], energy.shapeWeights[t]);
    put(pairs, free[b]++, c, a, 0, rc, -ra, -rb - rc, energy.areaWeights[t], energy.shapeWeights[t]);
    put(pairs, free[c]++, a, b, -ra, -rb - rc, ra, rb, energy.areaWeights[t], energy.shapeWeights[t]);
  }
  // A corner that is left over is paired with its own triangle, without weight.
  for (let v = 0; v < free.length; v++) {
    const last = pairs + PAIR * (free[v] >> 1);
    if (free[v] & 1) put(pairs, free[v], load<i32>(last, NEXT), load<i32>(last, PREVIOUS), 1, 0, 0, 1, 0, 0);
  }
  return pairs;
}

/** Vertices with `constraints` stay. The first ones are visited in `order`, from its end. */
export function relaxVertices(
  energy: Distortion,
  constraints: Bytes,
  order: Integers,
  points: InOut<Reals>,
  firstFixed: i32,
  sweeps: i32,
): void {
  const isAtRest = bytes(points.length / 2);
  const starts = integers(isAtRest.length + 1);
  const pairs = pairCorners(energy, order, starts);
  let mostPairs = 0;
  for (let rank = 0; rank < firstFixed; rank++) mostPairs = max(mostPairs, starts[rank + 1] - starts[rank]);
  const slopes = uncleared(32 * mostPairs);
  for (let v = 0; v < constraints.length; v++) if (constraints[v]) isAtRest[v] = HELD;
  for (let sweep = 0; sweep < sweeps; sweep++)
    sweepOnce(pairs, starts, order, isAtRest, points, firstFixed, slopes);
}

function sweepOnce(
  pairs: usize,
  starts: Integers,
  order: Integers,
  isAtRest: Bytes,
  points: Reals,
  firstFixed: i32,
  slopes: usize,
): void {
  for (let rank = 0; rank < firstFixed; rank++) {
    const v = vertexAt(order, rank);
    if (isAtRest[v]) continue;
    const first = pairs + PAIR * starts[rank];
    const end = pairs + PAIR * starts[rank + 1];
    if (!moveVertex(addressOf(points), v, first, end, slopes)) {
      isAtRest[v] = 1;
      continue;
    }
    for (let pair = first; pair < end; pair += PAIR)
      for (let k = 0; k < 4; k++) isAtRest[load<i32>(pair + 4 * k, NEXT)] &= HELD;
  }
}

function dot(a: v128, b: v128, c: v128, d: v128): v128 {
  return f64x2.add(f64x2.mul(a, b), f64x2.mul(c, d));
}

function cross(a: v128, b: v128, c: v128, d: v128): v128 {
  return f64x2.sub(f64x2.mul(a, b), f64x2.mul(c, d));
}

function total(lanes: v128): f64 {
  return f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1);
}

/** One Newton step on one vertex. Gives whether the move was worth noting. `slopes` is room for two vectors a pair. */
function moveVertex(points: usize, v: i32, first: usize, end: usize, slopes: usize): bool {
  const here = v128.load(points + 16 * v);
  let pushX = f64x2.splat(0);
  let pushY = pushX;
  let xx = pushX;
  let xy = pushX;
  let yy = pushX;
  let slope = slopes;
  for (let pair = first; pair < end; pair += PAIR, slope += 32) {
    // The edges p and q to the next and the previous vertex.
    const p0 = f64x2.sub(v128.load(points + 16 * load<i32>(pair, NEXT)), here);
    const p1 = f64x2.sub(v128.load(points + 16 * load<i32>(pair + 4, NEXT)), here);
    const q0 = f64x2.sub(v128.load(points + 16 * load<i32>(pair, PREVIOUS)), here);
    const q1 = f64x2.sub(v128.load(points + 16 * load<i32>(pair + 4, PREVIOUS)), here);
    const px = v128.shuffle<f64>(p0, p1, 0, 2);
    const py = v128.shuffle<f64>(p0, p1, 1, 3);
    const qx = v128.shuffle<f64>(q0, q1, 0, 2);
    const qy = v128.shuffle<f64>(q0, q1, 1, 3);
    const ax = v128.load(pair, NEXT_X);
    const ay = v128.load(pair, NEXT_Y);
    const bx = v128.load(pair, PREVIOUS_X);
    const by = v128.load(pair, PREVIOUS_Y);
    const perArea = cross(ax, by, ay, bx);
    const d = f64x2.mul(perArea, cross(px, qy, py, qx));
    const inverse = f64x2.div(f64x2.splat(1), d);
    // n is the gradient of log d, and g that of the vertex's own hat function, negated.
    const nx = f64x2.mul(f64x2.sub(py, qy), f64x2.mul(perArea, inverse));
    const ny = f64x2.mul(f64x2.sub(qx, px), f64x2.mul(perArea, inverse));
    v128.store(slope, nx);
    v128.store(slope, ny, 16);
    const gx = f64x2.add(ax, bx);
    const gy = f64x2.add(ay, by);
    const j00 = dot(px, ax, qx, bx);
    const j01 = dot(px, ay, qx, by);
    const j10 = dot(py, ax, qy, bx);
    const j11 = dot(py, ay, qy, by);
    const shape = f64x2.mul(v128.load(pair, SHAPE_WEIGHT), inverse);
    const norm = f64x2.mul(shape, f64x2.add(dot(j00, j00, j01, j01), dot(j10, j10, j11, j11)));
    const mx = f64x2.mul(shape, dot(j00, gx, j01, gy));
    const my = f64x2.mul(shape, dot(j10, gx, j11, gy));
    const iso = f64x2.mul(shape, dot(gx, gx, gy, gy));
    const area = v128.load(pair, AREA_WEIGHT);
    const pressure = cross(area, f64x2.sub(d, inverse), f64x2.splat(0.5), norm);
    const stiffness = f64x2.add(f64x2.mul(area, f64x2.add(d, inverse)), norm);
    const zx = f64x2.add(f64x2.mul(stiffness, nx), mx);
    const zy = f64x2.add(f64x2.mul(stiffness, ny), my);
    pushX = f64x2.add(pushX, f64x2.sub(mx, f64x2.mul(pressure, nx)));
    pushY = f64x2.add(pushY, f64x2.sub(my, f64x2.mul(pressure, ny)));
    xx = f64x2.add(xx, f64x2.add(iso, f64x2.mul(nx, f64x2.add(zx, mx))));
    xy = f64x2.add(xy, dot(zx, ny, my, nx));
    yy = f64x2.add(yy, f64x2.add(iso, f64x2.mul(ny, f64x2.add(zy, my))));
  }
  const determinant = total(xx) * total(yy) - total(xy) * total(xy);
  if (!(determinant > 1e-13 * total(xx) * total(yy))) return false;
  const moveX = (total(yy) * total(pushX) - total(xy) * total(pushY)) / determinant;
  const moveY = (total(xx) * total(pushY) - total(xy) * total(pushX)) / determinant;
  if (!(abs(moveX) + abs(moveY) < Infinity)) return false;
  let changes = f64x2.splat(0);
  for (let at = slopes; at < slope; at += 32) {
    const change = dot(v128.load(at), f64x2.splat(moveX), v128.load(at, 16), f64x2.splat(moveY));
    changes = f64x2.pmax(changes, f64x2.abs(change));
  }
  const change = max(f64x2.extract_lane(changes, 0), f64x2.extract_lane(changes, 1));
  const reach = change > REACH ? REACH / change : 1.0;
  v128.store(points + 16 * v, f64x2.add(here, f64x2(reach * moveX, reach * moveY)));
  return change > AT_REST;
}
