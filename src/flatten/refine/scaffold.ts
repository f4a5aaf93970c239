// In refinement the sea is a scaffold (Jiang, Schaefer and Panozzo, 2017): at rest wherever it is, so it pulls
// on nothing, but with an energy that is infinite if it folds, so the coast cannot cross itself.

import { signedArea, sum } from '../../mesh/geometry.ts';
import type { Distortion } from '../../optimize/distortion.ts';
import type { Coasts, Domain } from '../sea/domain.ts';
import { tryGradedSea } from '../sea/graded-sea.ts';
import { inlandWater } from '../sea/inland-water.ts';

/** A sea triangle's weights, over the mean weight on the land's shape. */
const AREA_WEIGHT = 0.1;
const SHAPE_WEIGHT = 0.01;
/** How hard a hole is pushed to its natural size, over the weight on the shape of as much land. */
const HOLE_WEIGHT = 2;
const MAX_GROWTH = 4;
/** A triangle less plump than this pushes back, or coasts that press together would close up to rounding. */
const THINNEST = 1e-4;
/** The sea is worn out once a triangle is this many times thinner than it was made. */
const WEAR = { bare: 40, fine: 6 };
/** Below this many vertices of coast, a fine sea costs little. It lets coasts slide past one another more freely. */
const SHORT_COAST = 600;

export function restScaffold(
  distortion: Distortion,
  domain: Domain,
  points: Float64Array,
  mu: number,
  growthOfHole: Float64Array,
): void {
  const { triangles, landTriangles, holeOf } = domain;
  for (let t = landTriangles; t < triangles.length / 3; t++) {
    const [a, b, c] = [triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2]];
    const hole = holeOf[t - landTriangles];
    const growth = hole < 0 ? 1 : Math.min(MAX_GROWTH, Math.max(1 / MAX_GROWTH, growthOfHole[hole]));
    const held = hole < 0 ? 0 : growth * signedArea(points, a, b, c);
    const squeeze = Math.max(1, THINNEST / plumpness(points, a, b, c));
    distortion.setRestFrom(t, points, squeeze > 1 ? Math.min(MAX_GROWTH, squeeze) : growth);
    distortion.areaWeights[t] = mu * ((squeeze * AREA_WEIGHT) / landTriangles + HOLE_WEIGHT * held);
    distortion.shapeWeights[t] = (mu * SHAPE_WEIGHT) / landTriangles;
  }
}

/** Area over the sum of the squared edges. */
function plumpness(points: Float64Array, a: number, b: number, c: number): number {
  const squared = (from: number, to: number): number =>
    (points[2 * to] - points[2 * from]) ** 2 + (points[2 * to + 1] - points[2 * from + 1]) ** 2;
  return signedArea(points, a, b, c) / (squared(a, b) + squared(b, c) + squared(c, a));
}

function isWornOut(
  { points: made, triangles, landTriangles }: Domain,
  points: Float64Array,
  wear: number,
): boolean {
  for (let h = 3 * landTriangles; h < triangles.length; h += 3) {
    const corners = [triangles[h], triangles[h + 1], triangles[h + 2]] as const;
    if (wear * plumpness(points, ...corners) < plumpness(made, ...corners)) return true;
  }
  return false;
}

/** A new sea for the land at `points`, if the old one is worn out and a new one fits. */
export function renewedSea(domain: Domain, points: Float64Array, coasts: Coasts): Domain | undefined {
  const grain =
    sum([...coasts.outlines, ...coasts.holes].map((loop) => loop.length)) < SHORT_COAST ? 'fine' : 'bare';
  if (!isWornOut(domain, points, WEAR[grain])) return undefined;
  const land = points.subarray(0, 2 * domain.landVertices);
  return domain.bays ? inlandWater(land, coasts, domain.bays, grain) : tryGradedSea(land, coasts, grain);
}
