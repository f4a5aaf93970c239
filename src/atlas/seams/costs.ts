import { weightedQuantiles } from '../../flatten/result/quantiles.ts';
import type { UncutSurface } from '../../mesh/cut/seams.ts';
import { sum } from '../../mesh/geometry.ts';
import { previousHalfEdge } from '../../mesh/topology.ts';
import { exposures } from './exposure.ts';
import type { Symmetry } from './symmetry.ts';

/** What a unit of seam costs where it is hidden, and how much more in full view. */
const HIDDEN = 0.45;
const EXPOSED = 4;
/** The share of its cost that a seam keeps on a sharp ridge, in a sharp valley, and where the material or the old UVs change anyway. */
const RIDGE = 0.45;
const VALLEY = 0.3;
const BORDER = 0.4;
/** How much of that saving a crease of a rounded shape loses in full view. */
const SHOWING = 0.7;
/** The cosines of the bends between which an edge becomes a crease. */
const [SMOOTH, SHARP] = [Math.cos(0.3), Math.cos(1)];
/** Paint raises the cost by at most this factor, and lowers it by at most the root of that. */
const MOST_PAINT = 16;
const ACROSS_FLAT = 10;
/** An edge that the user has cleared is cut only if there is no other way. */
const CLEARED = 1e3;

export interface SeamHints {
  /** For each triangle, its unit normal and its area in the map. */
  normals: Float64Array;
  targets: Float64Array;
  /** 1 for half-edges between materials or on the mesh's own UV seams, and for those that the user has cleared. */
  isBorder: Uint8Array;
  isCleared: Uint8Array;
  lengths: Float64Array;
  /** 1 for those inside a flat face, and for the triangles of flat and rolled faces, whose edges hide a seam even in full view. */
  isAcrossFlat: Uint8Array;
  isOnFlat: Uint8Array;
  symmetry?: Symmetry;
}

/** For each half-edge, its length times how much a seam there would show. */
export function seamCosts(
  { positions, triangles, twins, areas }: UncutSurface,
  { normals, targets, isBorder, isAcrossFlat, isOnFlat, isCleared, lengths, symmetry }: SeamHints,
): Float64Array {
  const exposure = exposures(positions, triangles, normals);
  const densities = targets.map((target, t) => (areas[t] > 0 ? target / areas[t] : 1));
  const [usual] = weightedQuantiles(densities, areas, [0.5]);
  const costs = new Float64Array(triangles.length);
  for (let h = 0; h < triangles.length; h++) {
    const twin = twins[h] < 0 ? h : twins[h];
    if (twin < h) continue;
    const [here, there] = [h - (h % 3), twin - (twin % 3)];
    let [cosine, rise] = [0, 0];
    for (let k = 0; k < 3; k++) {
      cosine += normals[here + k] * normals[there + k];
      rise +=
        normals[here + k] *
        (positions[3 * triangles[previousHalfEdge(twin)] + k] - positions[3 * triangles[h] + k]);
    }
    const isFlat = isOnFlat[here / 3] || isOnFlat[there / 3];
    const sharpness = Math.min(1, Math.max(0, (SMOOTH - cosine) / (SMOOTH - SHARP)));
    const seen = Math.max(exposure[here / 3], exposure[there / 3]);
    const paint = Math.min(densities[here / 3], densities[there / 3]) / usual;
    costs[h] = costs[twin] =
      lengths[h] *
      (HIDDEN + EXPOSED * (isFlat ? Math.min(1, seen) : seen) ** 2) *
      (1 - sharpness * (isFlat ? 1 : 1 - SHOWING * Math.min(1, seen)) * (1 - (rise > 0 ? VALLEY : RIDGE))) *
      (paint > 1 ? Math.min(MOST_PAINT, paint) : Math.sqrt(Math.max(1 / MOST_PAINT, paint))) *
      (isBorder[h] ? BORDER : 1) *
      (isAcrossFlat[h] ? ACROSS_FLAT : 1) *
      (isCleared[h] ? CLEARED : 1);
  }
  // An edge of no length must still cost something, or its far end would count as on the seam.
  const least = 1e-9 * Math.sqrt(sum(areas));
  return costs.map((cost, h) => {
    if (!symmetry) return cost + least;
    return Math.max(cost, costs[symmetry.mirror[h]] ?? 0) * symmetry.factors[h] + least;
  });
}
