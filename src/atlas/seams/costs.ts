// What a seam costs: its length, times how much it would show.

import { weightedQuantiles } from '../../flatten/result/quality.ts';
import { cross, plus, type Vector3, ZERO } from '../../mesh/geometry.ts';
import { triangleOf } from '../../mesh/topology.ts';
import { sum } from '../../support/arrays.ts';
import type { Bent, Panels } from '../panels/panels.ts';
import type { GivenEdges } from './given-seams.ts';
import type { Pose } from './pose.ts';
import type { Symmetry } from './symmetry.ts';
import { View } from './views.ts';

/** Towards the eye, as shares of aside, up and ahead, and how often a model is seen from there. */
const VIEWS: [direction: Vector3, weight: number][] = [
  [[0, 0.15, 1], 3],
  [[0, 0.15, -1], 0.4],
  [[0.8, 0.3, 0.6], 1.2],
  [[-0.8, 0.3, 0.6], 1.2],
  [[0, 1, 0.25], 1],
  [[0.9, 0.3, -0.4], 0.6],
  [[-0.9, 0.3, -0.4], 0.6],
  [[0, -1, 0.4], 0.25],
];
/** The weights of the views that see the front. */
const IN_FRONT = 5.4;
/** The exposure of a face, hollows and all: a seam that hides in them still parts it. */
const FACE = 2.2;
/** What a unit of seam costs where it is hidden, and how much more in full view. */
const HIDDEN = 0.45;
const EXPOSED = 4;
/** The share of its cost that a seam keeps on a sharp ridge, in a sharp valley, and where the material or the old UVs change anyway. */
const RIDGE = 0.45;
const VALLEY = 0.3;
const BORDER = 0.4;
/** How much of that saving a crease of a rounded shape loses in full view. The edge of a flat face loses none. */
const SHOWING = 0.7;
/** The cosines of the bends between which an edge becomes a crease. */
const [SMOOTH, SHARP] = [Math.cos(0.3), Math.cos(1)];
/** Paint raises the cost by at most this factor, and lowers it by at most the root of that. */
const MOST_PAINT = 16;
const ACROSS_FLAT = 10;
/** An edge that the user has cleared is cut only if there is no other way. */
const CLEARED = 1e3;

interface SeamHints extends GivenEdges {
  /** For each triangle, its area in the map. */
  targets: Float64Array;
  pose: Pose;
  symmetry?: Symmetry;
}

/** For each triangle, from 0 if it is hidden to 1 if it faces the front, and more on a face. */
function exposures({ positions, triangles, normals }: Bent, { up, front, face }: Pose): Float64Array {
  const exposure = new Float64Array(triangles.length / 3);
  for (const [[aside, above, ahead], weight] of VIEWS) {
    const towards = plus(plus(plus(ZERO, cross(up, front), aside), up, above), front, ahead);
    const view = new View(positions, triangles, towards, up);
    for (let t = 0; t < exposure.length; t++)
      exposure[t] += (weight * Math.sqrt(view.facing(3 * t, normals))) / IN_FRONT;
  }
  return face ? exposure.map((seen, t) => Math.max(seen, FACE * face[t])) : exposure;
}

/** For each half-edge. An edge and its mirror image cost the same. */
export function seamCosts(
  bent: Bent,
  { isDevelopable, isAcrossFlat }: Panels,
  hints: SeamHints,
): Float64Array {
  const { targets, isBorder, isCleared, pose, symmetry } = hints;
  const { twins, areas, lengths, bends } = bent;
  const exposure = exposures(bent, pose);
  const densities = targets.map((target, t) => (areas[t] > 0 ? target / areas[t] : 1));
  const [usual] = weightedQuantiles(densities, areas, [0.5]);
  const costs = new Float64Array(twins.length);
  for (let h = 0; h < twins.length; h++) {
    const twin = twins[h] < 0 ? h : twins[h];
    if (twin < h) continue;
    const [here, there] = [triangleOf(h), triangleOf(twin)];
    const isFlat = isDevelopable[here] || isDevelopable[there];
    const sharpness = Math.min(1, Math.max(0, (SMOOTH - Math.cos(bends[h])) / (SMOOTH - SHARP)));
    const seen = Math.max(exposure[here], exposure[there]);
    const paint = Math.min(densities[here], densities[there]) / usual;
    const creaseSaving = sharpness * (isFlat ? 1 : 1 - SHOWING * Math.min(1, seen));
    costs[h] = costs[twin] =
      lengths[h] *
      (HIDDEN + EXPOSED * (isFlat ? Math.min(1, seen) : seen) ** 2) *
      (1 - creaseSaving * (1 - (bends[h] < 0 ? VALLEY : RIDGE))) *
      (paint > 1 ? Math.min(MOST_PAINT, paint) : Math.sqrt(Math.max(1 / MOST_PAINT, paint))) *
      (isBorder[h] ? BORDER : 1) *
      (isAcrossFlat[h] ? ACROSS_FLAT : 1) *
      (isCleared[h] ? CLEARED : 1);
  }
  // An edge of no length must still cost something, or its far end would count as on the seam.
  const least = 1e-9 * Math.sqrt(sum(areas));
  if (!symmetry) return costs.map((cost) => cost + least);
  const { mirror, factors } = symmetry;
  return costs.map((cost, h) => Math.max(cost, mirror[h] < 0 ? 0 : costs[mirror[h]]) * factors[h] + least);
}
