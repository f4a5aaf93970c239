import { curvatureWeights as ofSurface } from '../mesh/curvature.ts';
import type { Mesh } from '../mesh/mesh.ts';
import { prepareSurface } from '../mesh/prepare.ts';

/** The curvature preset: a weight for each face that is higher where the surface bends, whatever its scale. */
export function curvatureWeights(mesh: Mesh): Float64Array {
  return ofSurface(prepareSurface(mesh));
}
