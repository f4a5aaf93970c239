import { Vector3 } from 'three';
import { fitMirror, type MirrorFit } from '../../../mesh/symmetry/fit-mirror.ts';
import type { DrawnMesh } from './drawn-mesh.ts';

/** In view units. */
export type Symmetry = MirrorFit;

export const findSymmetry = ({ positions, triangles }: DrawnMesh): Symmetry =>
  fitMirror(Float64Array.from(positions), triangles);

export function reflected(point: Vector3, { plane: { normal, offset } }: Symmetry): Vector3 {
  const across = new Vector3(...normal);
  return point.clone().addScaledVector(across, 2 * (offset - across.dot(point)));
}
