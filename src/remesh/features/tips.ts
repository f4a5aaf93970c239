import { nextHalfEdge, previousHalfEdge } from '../../mesh/topology.ts';
import type { ClosedSurface } from '../closed-surface.ts';
import { cornerAngle, squaredDistance } from '../triangle-measures.ts';

/** The angles round a tip add up to less than this. */
const MOST_ANGLE = 1.4 * Math.PI;
/** One whose edges are all shorter than this, in new edges, is noise. */
const LEAST_SIDE = 0.4;

/** The old vertices at the points of cones. `sizes` holds the edge length wanted on each old triangle. */
export function findTips({ positions, triangles, hosts }: ClosedSurface, sizes: Float64Array): number[] {
  const angles = new Float64Array(hosts.length);
  const isLarge = new Uint8Array(hosts.length);
  for (let h = 0; h < triangles.length; h++) {
    const v = triangles[h];
    const next = triangles[nextHalfEdge(h)];
    angles[v] += cornerAngle(positions, v, next, triangles[previousHalfEdge(h)]);
    if (squaredDistance(positions, v, next) > (LEAST_SIDE * sizes[hosts[v]]) ** 2) isLarge[v] = 1;
  }
  return [...hosts.keys()].filter((v) => isLarge[v] && angles[v] < MOST_ANGLE);
}
