import { BufferAttribute, type BufferGeometry, DoubleSide, type Ray, Triangle, Vector3 } from 'three';
import type { MeshBVH } from 'three-mesh-bvh';
import type { Cut } from '../model/cut.ts';
import { treeOf } from '../model/drawn-mesh.ts';
import type { Model } from '../model/model.ts';
import type { SurfacePoint } from '../painting/geodesic-disk.ts';

/** Where a view draws the vertices: on the surface at `morph` 0, in the flat map at 1. */
export interface Layout {
  morph: number;
  flatScale: number;
  /** The map's own vertices, where they are not the model's. */
  cut?: Cut;
  /** x, y for each of them, and z on the sphere. Needed only when `morph` is above 0. */
  points?: Float32Array;
  depths?: Float32Array;
}

/** x, y, z for each of the map's `vertices`, or for all. morph-mesh.vert does the same. */
export function placeVertices(
  positions: Float32Array,
  layout: Layout,
  vertices?: ArrayLike<number>,
): Float32Array {
  const { morph, flatScale, cut, points, depths } = layout;
  const placed = new Float32Array(3 * ((vertices ?? cut?.sources)?.length ?? positions.length / 3));
  for (let i = 0; 3 * i < placed.length; i++) {
    const v = vertices ? vertices[i] : i;
    for (let axis = 0; axis < 3; axis++) {
      const flat = flatScale * ((axis < 2 ? points?.[2 * v + axis] : depths?.[v]) ?? 0);
      placed[3 * i + axis] = (1 - morph) * positions[3 * (cut ? cut.sources[v] : v) + axis] + morph * flat;
    }
  }
  return placed;
}

/** Finds the surface point under a ray. The tree is built in a worker, and refitted when the surface is morphed. */
export class Picker {
  private readonly geometry: BufferGeometry;
  private readonly tree: MeshBVH;
  private fitted: Layout = { morph: 0, flatScale: 1 };

  constructor(private readonly model: Model) {
    this.tree = treeOf(model);
    this.geometry = this.tree.geometry;
  }

  private isFittedTo({ morph, flatScale, points }: Layout): boolean {
    const { fitted } = this;
    return (
      morph === fitted.morph && (morph === 0 || (flatScale === fitted.flatScale && points === fitted.points))
    );
  }

  pick(ray: Ray, layout: Layout): SurfacePoint | undefined {
    if (!this.isFittedTo(layout)) {
      this.geometry.setAttribute(
        'position',
        new BufferAttribute(placeVertices(this.model.shape.positions, layout), 3),
      );
      this.geometry.setIndex(new BufferAttribute((layout.cut ?? this.model.cut).triangles, 1));
      this.tree.refit();
      this.fitted = layout;
    }
    const hit = this.tree.raycastFirst(ray, DoubleSide);
    if (!hit?.face) return undefined;
    const { a, b, c } = hit.face;
    const shares = new Triangle()
      .setFromAttributeAndIndices(this.geometry.attributes.position, a, b, c)
      .getBarycoord(hit.point, new Vector3());
    return { triangle: hit.faceIndex as number, barycentric: shares?.toArray() ?? [1, 0, 0] };
  }
}
