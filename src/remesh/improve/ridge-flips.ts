import { previousHalfEdge } from '../../mesh/topology.ts';
import type { SurfaceWalker } from '../closest-point.ts';
import { cosineOfDegrees, sharpestCosine } from '../triangle-measures.ts';
import { bendCosine, tryFlip } from './edge-flip.ts';
import type { EditableMesh } from './editable-mesh.ts';

/** Edges that bend by less than this fit well enough. */
const FLAT_COSINE = cosineOfDegrees(15);
/** A flip for the sake of fit leaves no angle under this, and no bend over the next. */
const FAIR_COSINE = cosineOfDegrees(33);
const BEND_COSINE = cosineOfDegrees(120);
/** It must bring the edge this much nearer to the surface, in edges. */
const LEAST_GAIN = 0.05;

const middle = new Float64Array(3);

/** How far the middle of a straight line between two vertices is from the surface. */
function sag({ positions, hosts }: EditableMesh, walker: SurfaceWalker, a: number, b: number): number {
  for (let k = 0; k < 3; k++) middle[k] = (positions[3 * a + k] + positions[3 * b + k]) / 2;
  walker.aim(middle);
  walker.walkFrom(hosts[a]);
  walker.walkFrom(hosts[b]);
  return walker.distance;
}

/** Turns edges that cut across a ridge or a valley to run along it, where the triangles stay fair. */
export function flipToFit(mesh: EditableMesh, walker: SurfaceWalker): void {
  const { positions, triangles, twins, onCurve, sizes } = mesh;
  for (let h = 0; h < mesh.halfEdgeCount; h++) {
    if (twins[h] < h || onCurve[h]) continue;
    const a = triangles[h];
    const b = triangles[twins[h]];
    const c = triangles[previousHalfEdge(h)];
    const d = triangles[previousHalfEdge(twins[h])];
    if (bendCosine(positions, a, b, c, d) > FLAT_COSINE) continue;
    if (Math.max(sharpestCosine(positions, c, d, a), sharpestCosine(positions, c, d, b)) > FAIR_COSINE)
      continue;
    if (sag(mesh, walker, c, d) < sag(mesh, walker, a, b) - LEAST_GAIN * sizes[a])
      tryFlip(mesh, h, BEND_COSINE);
  }
}
