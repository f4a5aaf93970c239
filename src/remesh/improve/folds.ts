import type { ClosedSurface, Triangulation } from '../closed-surface.ts';
import type { SurfaceWalker } from '../closest-point.ts';
import { cosine, dot, newVector, triangleNormal } from '../triangle-measures.ts';

const normal = newVector();
const other = newVector();

/** Whether triangle t bends back on a neighbour by more than a right angle, and faces away from the old surface. */
export function isFolded(
  source: ClosedSurface,
  walker: SurfaceWalker,
  mesh: Triangulation,
  hosts: Uint32Array,
  t: number,
): boolean {
  const { triangles, twins } = mesh;
  triangleNormal(mesh, t, normal);
  for (let h = 3 * t; h < 3 * t + 3; h++) {
    if (twins[h] < 0 || dot(normal, triangleNormal(mesh, (twins[h] / 3) | 0, other)) > 0) continue;
    walker.walkUnder(mesh.positions, hosts, triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2]);
    const opposes = (old: number): boolean => cosine(normal, triangleNormal(source, old, other)) < -0.5;
    // On a thin part the middle may be nearest to the far side, so a corner must agree.
    return opposes(walker.triangle) && [0, 1, 2].some((k) => opposes(hosts[triangles[3 * t + k]]));
  }
  return false;
}
