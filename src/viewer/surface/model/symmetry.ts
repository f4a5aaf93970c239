import { Plane, Triangle, Vector3 } from 'three';
import type { MeshBVH } from 'three-mesh-bvh';
import { fitMirror } from '../../../mesh/symmetry/fit-mirror.ts';
import { interpolate, type SurfacePoint } from '../painting/geodesic-disk.ts';
import { treeOf } from './drawn-mesh.ts';
import type { Model } from './model.ts';

/** In view units. `misfit` is the mean distance of the mirror image from the surface. */
export interface Symmetry {
  normal: number[];
  constant: number;
  misfit: number;
}

export const planeOf = ({ normal, constant }: Symmetry): Plane => new Plane(new Vector3(...normal), constant);

export const reflected = (point: Vector3, plane: Plane): Vector3 =>
  point.clone().addScaledVector(plane.normal, -2 * plane.distanceToPoint(point));

/** Carries surface points to the other side. */
export class Mirror {
  private readonly tree: MeshBVH;

  constructor(private readonly model: Pick<Model, 'shape' | 'tree'>) {
    this.tree = treeOf(model);
  }

  /** The nearest surface point to the image of `point`, if there is one within `reach`. */
  imageOf(point: SurfacePoint, symmetry: Symmetry, reach: number): SurfacePoint | undefined {
    const { positions, triangles } = this.model.shape;
    const image = reflected(new Vector3(...interpolate(positions, 3, triangles, point)), planeOf(symmetry));
    const hit = this.tree.closestPointToPoint(image, undefined, 0, reach);
    if (!hit) return undefined;
    const corners = Array.from(triangles.subarray(3 * hit.faceIndex, 3 * hit.faceIndex + 3), (v) =>
      new Vector3().fromArray(positions, 3 * v),
    );
    return {
      triangle: hit.faceIndex,
      barycentric: new Triangle(...corners).getBarycoord(hit.point, new Vector3())?.toArray() ?? [1, 0, 0],
    };
  }
}

export function findSymmetry({ positions, triangles }: Model['shape']): Symmetry {
  const { plane, misfit } = fitMirror(Float64Array.from(positions), triangles);
  return { normal: plane.normal, constant: -plane.offset, misfit };
}
