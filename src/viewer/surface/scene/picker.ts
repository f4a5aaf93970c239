import { BufferAttribute, DoubleSide, type Ray, Triangle, Vector3 } from 'three';
import type { MeshBVH } from 'three-mesh-bvh';
import { signedArea } from '../../../mesh/geometry.ts';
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
  private readonly tree: MeshBVH;
  private fitted: Layout = { morph: 0, flatScale: 1 };

  constructor(private readonly model: Model) {
    this.tree = treeOf(model);
  }

  pick(ray: Ray, layout: Layout): SurfacePoint | undefined {
    const { morph, flatScale, points, cut = this.model.cut } = layout;
    const isSameMap = flatScale === this.fitted.flatScale && points === this.fitted.points;
    if (morph !== this.fitted.morph || (morph > 0 && !isSameMap)) {
      const positions = new BufferAttribute(placeVertices(this.model.shape.positions, layout), 3);
      this.tree.geometry.setAttribute('position', positions).setIndex(new BufferAttribute(cut.triangles, 1));
      this.tree.refit();
      this.fitted = layout;
    }
    const hit = this.tree.raycastFirst(ray, DoubleSide);
    return hit ? this.pointOn(hit.faceIndex as number, hit.point) : undefined;
  }

  nearest(place: Vector3, reach: number): SurfacePoint | undefined {
    const hit = this.tree.closestPointToPoint(place, undefined, 0, reach);
    return hit ? this.pointOn(hit.faceIndex, hit.point) : undefined;
  }

  private pointOn(triangle: number, place: Vector3): SurfacePoint {
    const { attributes, index } = this.tree.geometry;
    const [a, b, c] = (index as BufferAttribute).array.subarray(3 * triangle);
    const corners = new Triangle().setFromAttributeAndIndices(attributes.position, a, b, c);
    return { triangle, barycentric: corners.getBarycoord(place, new Vector3())?.toArray() ?? [1, 0, 0] };
  }
}

const TRIANGLES_PER_BOX = 64;

/**
 * Picks on the flat map, which changes in every frame of a run. It takes the triangles in the order of the
 * surface's BVH, which keeps neighbours together, and boxes runs of them: far cheaper than refitting the tree.
 */
export class MapPicker {
  private triangles: Uint32Array;
  private readonly order: Uint16Array | Uint32Array;
  /** minX, minY, maxX, maxY for each run of `order`. */
  private readonly boxes: Float32Array;
  private fitted?: Float32Array;

  constructor({ shape, tree }: Model) {
    this.triangles = shape.triangles;
    this.order = tree.indirectBuffer as Uint32Array;
    this.boxes = new Float32Array(4 * Math.ceil(this.order.length / TRIANGLES_PER_BOX));
  }

  /** The ray runs straight down onto the map. */
  pick({ origin: { x, y } }: Ray, { points, cut }: Layout): SurfacePoint | undefined {
    if (!points) return undefined;
    if (cut) this.triangles = cut.triangles;
    if (points !== this.fitted) this.fit(points);
    const { boxes } = this;
    for (let box = 0; 4 * box < boxes.length; box++) {
      if (x < boxes[4 * box] || y < boxes[4 * box + 1] || x > boxes[4 * box + 2] || y > boxes[4 * box + 3])
        continue;
      const hit = this.search(box, points, x, y);
      if (hit) return hit;
    }
    return undefined;
  }

  private run(box: number): ArrayLike<number> {
    return this.order.subarray(box * TRIANGLES_PER_BOX, (box + 1) * TRIANGLES_PER_BOX);
  }

  private fit(points: Float32Array): void {
    const { triangles, boxes } = this;
    for (let box = 0; 4 * box < boxes.length; box++) {
      const run = this.run(box);
      for (let axis = 0; axis < 2; axis++) {
        let low = Infinity;
        let high = -Infinity;
        for (let i = 0; i < run.length; i++) {
          for (let h = 3 * run[i]; h < 3 * run[i] + 3; h++) {
            const value = points[2 * triangles[h] + axis];
            if (value < low) low = value;
            if (value > high) high = value;
          }
        }
        boxes[4 * box + axis] = low;
        boxes[4 * box + 2 + axis] = high;
      }
    }
    this.fitted = points;
  }

  private search(box: number, points: Float32Array, x: number, y: number): SurfacePoint | undefined {
    const run = this.run(box);
    const local = Float64Array.of(0, 0, 0, 0, 0, 0, x, y);
    for (let i = 0; i < run.length; i++) {
      for (let k = 0; k < 6; k++) local[k] = points[2 * this.triangles[3 * run[i] + (k >> 1)] + (k & 1)];
      const area = signedArea(local, 0, 1, 2);
      const [a, b] = [signedArea(local, 3, 1, 2) / area, signedArea(local, 0, 3, 2) / area];
      if (Math.min(a, b, 1 - a - b) >= -1e-9) return { triangle: run[i], barycentric: [a, b, 1 - a - b] };
    }
    return undefined;
  }
}
