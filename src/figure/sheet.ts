import type { SurfaceData } from '../io/data/surface-data.ts';
import type { MappedMesh } from '../io/writing/apply-map.ts';
import { boundsOf } from '../mesh/geometry.ts';
import { cornerFaces } from '../mesh/mesh.ts';
import { triangleCorners } from '../mesh/planar/polygon.ts';
import { gather } from '../support/arrays.ts';

/** Pixels past the outline that take their neighbours' values, so that the outline's clip has colour on both sides. */
const BLEED = 2;

/** A flat map as triangles on a page, whose y runs down. */
export class Sheet {
  readonly points: Float64Array;
  /** An entry of `points` for each triangle corner. */
  readonly triangles: Uint32Array;
  /** The mesh's vertex and face at each triangle corner. */
  readonly vertices: Uint32Array;
  readonly faces: Uint32Array;
  readonly width: number;
  readonly height: number;

  /** The map's longer side becomes `size`. */
  constructor(mesh: MappedMesh, size: number) {
    const { indices, uvIndices = indices } = mesh;
    const corners = triangleCorners(mesh);
    this.triangles = corners.map((corner) => uvIndices[corner]);
    this.vertices = corners.map((corner) => indices[corner]);
    const faceOf = cornerFaces(mesh);
    this.faces = corners.map((corner) => faceOf[corner]);
    const [left, bottom, right, top] = boundsOf(gather(mesh.uvs, 2, this.triangles));
    const scale = size / Math.max(right - left, top - bottom);
    this.points = Float64Array.from(mesh.uvs, (value, i) => scale * (i % 2 ? top - value : value - left));
    [this.width, this.height] = [Math.ceil(scale * (right - left)), Math.ceil(scale * (top - bottom))];
  }

  atCorners({ per, values }: SurfaceData): Float64Array {
    return gather(values, 1, per === 'face' ? this.faces : this.vertices);
  }

  /** The data at each pixel, with `zoom` of them to a unit: values interpolated, labels from the nearest corner, else NaN. */
  sample(data: SurfaceData, zoom: number): Float32Array {
    const { points, triangles } = this;
    const [values, width, height] = [this.atCorners(data), zoom * this.width, zoom * this.height];
    const pixels = new Float32Array(width * height).fill(Number.NaN);
    let isCovered = new Uint8Array(pixels.length);
    for (let h = 0; h < triangles.length; h += 3) {
      const [ax, ay, bx, by, cx, cy] = [0, 1, 2, 3, 4, 5].map(
        (i) => zoom * points[2 * triangles[h + (i >> 1)] + (i & 1)] - 0.5,
      );
      const area = (bx - ax) * (cy - ay) - (by - ay) * (cx - ax);
      for (let y = Math.max(0, Math.ceil(Math.min(ay, by, cy))); y <= Math.max(ay, by, cy); y++) {
        for (let x = Math.max(0, Math.ceil(Math.min(ax, bx, cx))); x <= Math.max(ax, bx, cx); x++) {
          const b = ((x - ax) * (cy - ay) - (y - ay) * (cx - ax)) / area;
          const c = ((bx - ax) * (y - ay) - (by - ay) * (x - ax)) / area;
          const a = 1 - b - c;
          if (!(Math.min(a, b, c) >= -1e-9)) continue;
          const nearest = values[h + (a >= Math.max(b, c) ? 0 : b >= c ? 1 : 2)];
          const blended = a * values[h] + b * values[h + 1] + c * values[h + 2];
          pixels[y * width + x] = data.labels || Number.isNaN(blended) ? nearest : blended;
          isCovered[y * width + x] = 1;
        }
      }
    }
    const steps = [-1, 1, -width, width];
    for (let round = 0; round < BLEED && zoom > 1; round++) {
      const inner = isCovered;
      isCovered = inner.map((covered, i) => {
        if (covered) return 1;
        const step = steps.find((each) => inner[i + each]);
        if (step) pixels[i] = pixels[i + step];
        return step ? 1 : 0;
      });
    }
    return pixels;
  }
}
