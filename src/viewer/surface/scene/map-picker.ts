import type { Ray } from 'three';
import { signedArea } from '../../../mesh/geometry.ts';
import type { Model } from '../model/model.ts';
import type { SurfacePoint } from '../painting/geodesic-disk.ts';
import type { Layout } from './picker.ts';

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
      const hit = this.search(this.run(box), points, x, y);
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

  private search(
    run: ArrayLike<number>,
    points: Float32Array,
    x: number,
    y: number,
  ): SurfacePoint | undefined {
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
