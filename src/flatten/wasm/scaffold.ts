// AssemblyScript, for ../refine/scaffold.ts. `triangles` are those of the scaffold alone, so a boundary is an edge without a twin.
import { signedArea, squaredDistance } from '../../mesh/wasm/geometry';
import { findTwins, group, next, previous } from '../../mesh/wasm/topology';
import { collapseRate } from '../../optimize/wasm/distortion';
import { InOut, Integers, integers, List, Out, Reals, reals } from '../../support/wasm/arrays';

/** A scaffold triangle's weights, over the mean weight on the land's shape. */
const AREA_WEIGHT = 0.1;
const SHAPE_WEIGHT = 0.01;
/** How hard a hole is pushed to its natural size, over the weight on the shape of as much land. */
const HOLE_WEIGHT = 2.0;
const MAX_GROWTH = 4.0;
/** A triangle of lower quality than this pushes back, or boundaries that press together would close up to rounding. */
const THINNEST = 1e-4;
/** The most that the scaffold is made stiffer by, and the least share of that which it keeps through one step. */
const MOST_STIFFNESS = 1e6;
const SOFTENING = 0.3;

/** Area over the sum of the squared edges. */
function quality(points: Reals, a: i32, b: i32, c: i32): f64 {
  return (
    signedArea(points, a, b, c) /
    (squaredDistance(points, a, b) + squaredDistance(points, b, c) + squaredDistance(points, c, a))
  );
}

function stiffnessAt(stiffness: Reals, v: i32): f64 {
  return v < stiffness.length ? stiffness[v] : 1;
}

/** The median of its corners', so that a stiff place stays so when boundaries slide and the scaffold is joined up anew. */
function stiffnessOf(stiffness: Reals, triangles: Integers, h: i32): f64 {
  const a = stiffnessAt(stiffness, triangles[h]);
  const b = stiffnessAt(stiffness, triangles[h + 1]);
  const c = stiffnessAt(stiffness, triangles[h + 2]);
  return max(min(a, b), min(max(a, b), c));
}

export function restScaffold(
  triangles: Integers,
  holeOf: Integers,
  growthOfHole: Reals,
  stiffness: Reals,
  points: Reals,
  inverseRest: Out<Reals>,
  areaWeights: Out<Reals>,
  shapeWeights: Out<Reals>,
  mu: f64,
  landTriangles: f64,
): void {
  for (let t = 0; t < holeOf.length; t++) {
    const a = triangles[3 * t];
    const b = triangles[3 * t + 1];
    const c = triangles[3 * t + 2];
    const area = signedArea(points, a, b, c);
    const growth = holeOf[t] < 0 ? 1.0 : min(MAX_GROWTH, max(1 / MAX_GROWTH, growthOfHole[holeOf[t]]));
    const held = holeOf[t] < 0 ? 0.0 : growth * area;
    const squeeze = max(1, THINNEST / quality(points, a, b, c));
    const factor = stiffnessOf(stiffness, triangles, 3 * t) / landTriangles;
    areaWeights[t] = mu * (squeeze * factor * AREA_WEIGHT + HOLE_WEIGHT * held);
    shapeWeights[t] = mu * factor * SHAPE_WEIGHT;
    // At rest it is as it lies, but for its size.
    const shrink = 1 / Math.sqrt(squeeze > 1 ? min(MAX_GROWTH, squeeze) : growth);
    const base = Math.sqrt(squaredDistance(points, a, b));
    const along =
      (points[2 * b] - points[2 * a]) * (points[2 * c] - points[2 * a]) +
      (points[2 * b + 1] - points[2 * a + 1]) * (points[2 * c + 1] - points[2 * a + 1]);
    inverseRest[3 * t] = shrink / base;
    inverseRest[3 * t + 1] = (-shrink * along) / (2 * area * base);
    inverseRest[3 * t + 2] = (shrink * base) / (2 * area);
  }
}

/** The new stiffness of each vertex. `reach` is the share of the direction that the land itself would allow. */
export function stiffenScaffold(
  triangles: Integers,
  stiffness: Reals,
  points: Reals,
  direction: Reals,
  reach: f64,
): Reals {
  const stiffer = reals(points.length / 2).fill(1);
  for (let h = 0; h < triangles.length; h += 3) {
    const rate = reach * collapseRate(points, direction, triangles, h, 0);
    const factor = min(
      MOST_STIFFNESS,
      stiffnessOf(stiffness, triangles, h) * (rate > 1 ? rate * rate : max(SOFTENING, rate)),
    );
    for (let k = 0; k < 3; k++) if (factor > stiffer[triangles[h + k]]) stiffer[triangles[h + k]] = factor;
  }
  return stiffer;
}

/** How many times thinner than it was `made` a triangle has become, at most. */
export function worstDegradation(triangles: Integers, made: Reals, points: Reals): f64 {
  let worst: f64 = 0;
  for (let h = 0; h < triangles.length; h += 3) {
    const a = triangles[h];
    const b = triangles[h + 1];
    const c = triangles[h + 2];
    worst = max(worst, quality(made, a, b, c) / quality(points, a, b, c));
  }
  return worst;
}

const ROUNDS = 2;
/** A flip must gain this factor, so that rounding cannot undo it again. */
const GAIN = 1.000001;

function setTwins(twins: Integers, h: i32, twin: i32): void {
  twins[h] = twin;
  if (twin >= 0) twins[twin] = h;
}

/** Flips edges for as long as that improves the worse of their two triangles. */
function flipEdges(triangles: Integers, twins: Integers, points: Reals): void {
  const pending = new List();
  for (let h = 0; h < twins.length; h++) if (twins[h] > h) pending.push(h);
  while (pending.length > 0) {
    const h = pending.pop();
    const twin = twins[h];
    if (twin < 0) continue;
    const a = triangles[h];
    const b = triangles[twin];
    const left = triangles[previous(h)];
    const right = triangles[previous(twin)];
    const before = min(quality(points, a, b, left), quality(points, b, a, right));
    if (!(min(quality(points, right, b, left), quality(points, left, a, right)) > GAIN * abs(before)))
      continue;
    triangles[h] = right;
    triangles[twin] = left;
    setTwins(twins, h, twins[previous(twin)]);
    setTwins(twins, twin, twins[previous(h)]);
    setTwins(twins, previous(h), previous(twin));
    pending.push(h);
    pending.push(next(h));
    pending.push(twin);
    pending.push(next(twin));
  }
}

function thinnestAround(triangles: Integers, corners: Integers, first: i32, end: i32, points: Reals): f64 {
  let thinnest = Infinity;
  for (let k = first; k < end; k++) {
    const h = corners[k];
    thinnest = min(thinnest, quality(points, triangles[h], triangles[next(h)], triangles[previous(h)]));
  }
  return thinnest;
}

/** Moves each of the scaffold's own vertices to the middle of the scaffold round it, if that leaves no thinner triangle. */
function centreVertices(triangles: Integers, points: Reals, landVertices: i32, firstFixed: i32): void {
  const starts = integers(points.length / 2 + 1);
  const corners = group(triangles, starts);
  for (let v = landVertices; v < firstFixed; v++) {
    const x = points[2 * v];
    const y = points[2 * v + 1];
    const before = thinnestAround(triangles, corners, starts[v], starts[v + 1], points);
    let moveX: f64 = 0;
    let moveY: f64 = 0;
    let area: f64 = 0;
    for (let k = starts[v]; k < starts[v + 1]; k++) {
      const b = triangles[next(corners[k])];
      const c = triangles[previous(corners[k])];
      const own = signedArea(points, v, b, c);
      moveX += own * (points[2 * b] + points[2 * c] - 2 * x);
      moveY += own * (points[2 * b + 1] + points[2 * c + 1] - 2 * y);
      area += own;
    }
    points[2 * v] += moveX / (3 * area);
    points[2 * v + 1] += moveY / (3 * area);
    if (thinnestAround(triangles, corners, starts[v], starts[v + 1], points) > before) continue;
    points[2 * v] = x;
    points[2 * v + 1] = y;
  }
}

/** Each triangle stays in its own hole or pocket, or outside them all, and unfolded. */
export function improveScaffold(
  triangles: InOut<Integers>,
  points: InOut<Reals>,
  landVertices: i32,
  firstFixed: i32,
): void {
  const twins = findTwins(triangles, points.length / 2);
  for (let round = 0; round < ROUNDS; round++) {
    centreVertices(triangles, points, landVertices, firstFixed);
    flipEdges(triangles, twins, points);
  }
}
