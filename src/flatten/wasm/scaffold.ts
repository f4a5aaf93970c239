// AssemblyScript, for ../refine/scaffold.ts. `triangles` are those of the sea alone.
import { signedArea, squaredDistance } from '../../mesh/wasm/geometry';
import { collapseRate } from '../../optimize/wasm/first-collapse';
import { Integers, Out, Reals, reals } from '../../support/wasm/arrays';

/** A sea triangle's weights, over the mean weight on the land's shape. */
const AREA_WEIGHT = 0.1;
const SHAPE_WEIGHT = 0.01;
/** How hard a hole is pushed to its natural size, over the weight on the shape of as much land. */
const HOLE_WEIGHT = 2.0;
const MAX_GROWTH = 4.0;
/** A triangle less plump than this pushes back, or coasts that press together would close up to rounding. */
const THINNEST = 1e-4;
/** The most that the sea is made firmer by, and the least share of that which it keeps through one step. */
const FIRMEST = 1e6;
const SOFTENING = 0.3;

/** Area over the sum of the squared edges. */
export function plumpness(points: Reals, a: i32, b: i32, c: i32): f64 {
  return (
    signedArea(points, a, b, c) /
    (squaredDistance(points, a, b) + squaredDistance(points, b, c) + squaredDistance(points, c, a))
  );
}

function firmnessAt(firmness: Reals, v: i32): f64 {
  return v < firmness.length ? firmness[v] : 1;
}

/** The median of its corners', so that a firm place stays so when coasts slide and the sea is joined up anew. */
function firmnessOf(firmness: Reals, triangles: Integers, h: i32): f64 {
  const a = firmnessAt(firmness, triangles[h]);
  const b = firmnessAt(firmness, triangles[h + 1]);
  const c = firmnessAt(firmness, triangles[h + 2]);
  return max(min(a, b), min(max(a, b), c));
}

export function restScaffold(
  triangles: Integers,
  holeOf: Integers,
  growthOfHole: Reals,
  firmness: Reals,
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
    const squeeze = max(1, THINNEST / plumpness(points, a, b, c));
    const firm = firmnessOf(firmness, triangles, 3 * t) / landTriangles;
    areaWeights[t] = mu * (squeeze * firm * AREA_WEIGHT + HOLE_WEIGHT * held);
    shapeWeights[t] = mu * firm * SHAPE_WEIGHT;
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

/** The new firmness of each vertex. `reach` is the share of the direction that the land itself would allow. */
export function firmUp(
  triangles: Integers,
  firmness: Reals,
  points: Reals,
  direction: Reals,
  reach: f64,
): Reals {
  const firmer = reals(points.length / 2).fill(1);
  for (let h = 0; h < triangles.length; h += 3) {
    const rate = reach * collapseRate(points, direction, triangles, h, 0);
    const firm = min(
      FIRMEST,
      firmnessOf(firmness, triangles, h) * (rate > 1 ? rate * rate : max(SOFTENING, rate)),
    );
    for (let k = 0; k < 3; k++) if (firm > firmer[triangles[h + k]]) firmer[triangles[h + k]] = firm;
  }
  return firmer;
}

/** How many times thinner than it was `made` a triangle has become, at most. */
export function worstWear(triangles: Integers, made: Reals, points: Reals): f64 {
  let worst: f64 = 0;
  for (let h = 0; h < triangles.length; h += 3) {
    const a = triangles[h];
    const b = triangles[h + 1];
    const c = triangles[h + 2];
    worst = max(worst, plumpness(made, a, b, c) / plumpness(points, a, b, c));
  }
  return worst;
}
