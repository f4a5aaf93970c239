// The scaffold of Jiang, Schaefer and Panozzo (2017), made of the flow's sea. It is at rest wherever it is, so it pulls
// on nothing, but its energy is infinite if it folds, so the land's boundary cannot cross itself.

import type { Distortion } from '../../optimize/distortion.ts';
import { firstCollapse } from '../../optimize/line-search.ts';
import { sum } from '../../support/arrays.ts';
import type { BoundedMesh, Domain } from '../sea/domain.ts';
import { fillHolesAndPockets, tryGradedSea } from '../sea/graded-sea.ts';
import * as wasm from '../wasm/kernels.generated.js';

/** The scaffold is remeshed once a triangle is this many times thinner than it was made. */
const MOST_DEGRADATION = { bare: 40, loose: 6 };
/** Below this many vertices of boundary, vertices in the scaffold cost little. They let boundaries slide past one another more freely. */
const SHORT_BOUNDARY = 600;

const UNSTIFFENED = new Float64Array(0);

const scaffoldOf = ({ triangles, landTriangles }: Domain): Uint32Array =>
  triangles.subarray(3 * landTriangles);

/** `stiffness` is a factor on the weights for each vertex; see `stiffenScaffold`. */
export function restScaffold(
  { inverseRest, areaWeights, shapeWeights }: Distortion,
  domain: Domain,
  mu: number,
  growthOfHole: Float64Array,
  stiffness: Float64Array = UNSTIFFENED,
): void {
  const { landTriangles } = domain;
  wasm.restScaffold({
    ...domain,
    triangles: scaffoldOf(domain),
    growthOfHole,
    stiffness,
    inverseRest: inverseRest.subarray(3 * landTriangles),
    areaWeights: areaWeights.subarray(landTriangles),
    shapeWeights: shapeWeights.subarray(landTriangles),
    mu,
  });
}

/**
 * A whole step is only as long as the first pair of boundaries to meet allows. So the scaffold is made stiffer wherever the last
 * Newton direction would have closed it, and softer again elsewhere, and the next direction spares those places.
 */
export function stiffenScaffold(
  domain: Domain,
  points: Float64Array,
  direction: Float64Array,
  stiffness: Float64Array = UNSTIFFENED,
): Float64Array {
  const land = domain.triangles.subarray(0, 3 * domain.landTriangles);
  const reach = Math.min(1, firstCollapse(points, direction, land));
  return wasm.stiffenScaffold({ triangles: scaffoldOf(domain), stiffness, points, direction, reach });
}

/** A new scaffold for the land at `points`, if the old one has degraded and a new one fits. */
export function remeshedScaffold(
  domain: Domain,
  points: Float64Array,
  mesh: BoundedMesh,
): Domain | undefined {
  const isBare = sum([...mesh.outlines, ...mesh.holes].map((loop) => loop.length)) >= SHORT_BOUNDARY;
  const resolution = isBare ? 'bare' : 'loose';
  const degradation = wasm.worstDegradation({ triangles: scaffoldOf(domain), made: domain.points, points });
  if (degradation <= MOST_DEGRADATION[resolution]) return undefined;
  if (domain.isBare) {
    const mended = { ...domain, points: points.slice(), triangles: domain.triangles.slice() };
    wasm.improveScaffold({ ...mended, triangles: scaffoldOf(mended) });
    return mended;
  }
  const land = points.subarray(0, 2 * domain.landVertices);
  const scaffold = domain.pockets
    ? fillHolesAndPockets(land, mesh, domain.pockets, resolution)
    : tryGradedSea(land, mesh, resolution);
  return scaffold && { ...scaffold, isBare };
}
