// AssemblyScript, for ../refine/scaffold.ts. `triangles` are those of the scaffold alone.
import { signedArea, squaredDistance } from '../../mesh/wasm/geometry';
import { collapseRate } from '../../optimize/wasm/first-collapse';
import { Integers, Out, Reals, reals } from '../../support/wasm/arrays';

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
export function quality(points: Reals, a: i32, b: i32, c: i32): f64 {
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
