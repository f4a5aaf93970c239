// In refinement the sea is a scaffold (Jiang, Schaefer and Panozzo, 2017): at rest wherever it is, so it pulls
// on nothing, but with an energy that is infinite if it folds, so the coast cannot cross itself.

import { sum } from '../../mesh/geometry.ts';
import type { Distortion } from '../../optimize/distortion.ts';
import { firstCollapse } from '../../optimize/first-collapse.ts';
import type { Coasts, Domain } from '../sea/domain.ts';
import { tryGradedSea } from '../sea/graded-sea.ts';
import { inlandWater } from '../sea/inland-water.ts';
import * as wasm from '../wasm/kernels.generated.js';

/** The sea is worn out once a triangle is this many times thinner than it was made. */
const WEAR = { bare: 40, loose: 6 };
/** Below this many vertices of coast, vertices in the sea cost little. They let coasts slide past one another more freely. */
const SHORT_COAST = 600;

const NOT_FIRM = new Float64Array(0);

const seaOf = ({ triangles, landTriangles }: Domain): Uint32Array => triangles.subarray(3 * landTriangles);

/** `firmness` is a factor on the weights for each vertex; see `firmUp`. */
export function restScaffold(
  { inverseRest, areaWeights, shapeWeights }: Distortion,
  domain: Domain,
  points: Float64Array,
  mu: number,
  growthOfHole: Float64Array,
  firmness: Float64Array = NOT_FIRM,
): void {
  const { landTriangles, holeOf } = domain;
  wasm.restScaffold({
    triangles: seaOf(domain),
    holeOf,
    growthOfHole,
    firmness,
    points,
    inverseRest: inverseRest.subarray(3 * landTriangles),
    areaWeights: areaWeights.subarray(landTriangles),
    shapeWeights: shapeWeights.subarray(landTriangles),
    mu,
    landTriangles,
  });
}

/**
 * A whole step is only as long as the first pair of coasts to meet allows. So the sea is made firmer wherever the last
 * Newton direction would have closed it, and softer again elsewhere, and the next direction spares those places.
 */
export function firmUp(
  domain: Domain,
  points: Float64Array,
  direction: Float64Array,
  firmness: Float64Array = NOT_FIRM,
): Float64Array {
  const reach = Math.min(
    1,
    firstCollapse(points, direction, domain.triangles.subarray(0, 3 * domain.landTriangles)),
  );
  return wasm.firmUp({ triangles: seaOf(domain), firmness, points, direction, reach });
}

/** A new sea for the land at `points`, if the old one is worn out and a new one fits. */
export function renewedSea(domain: Domain, points: Float64Array, coasts: Coasts): Domain | undefined {
  const isBare = sum([...coasts.outlines, ...coasts.holes].map((loop) => loop.length)) >= SHORT_COAST;
  const grain = isBare ? 'bare' : 'loose';
  if (wasm.worstWear({ triangles: seaOf(domain), made: domain.points, points }) <= WEAR[grain])
    return undefined;
  if (domain.isBare) {
    const mended = { ...domain, points: points.slice(), triangles: domain.triangles.slice() };
    wasm.mendSea({ ...mended, triangles: seaOf(mended) });
    return mended;
  }
  const land = points.subarray(0, 2 * domain.landVertices);
  const sea = domain.bays ? inlandWater(land, coasts, domain.bays, grain) : tryGradedSea(land, coasts, grain);
  return sea && { ...sea, isBare };
}
