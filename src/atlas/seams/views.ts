// Small depth maps of a model, to tell what is seen from where.
import { cross, normalized, type Vector3 } from '../../mesh/geometry.ts';

export const PIXELS = 64;
/** In pixels: how far behind the depth map a point may lie and still be on it. */
const DEPTH_SLACK = 1.5;

export class View {
  /** x and y in pixels, and the nearness to the eye at the same scale, for each vertex. */
  readonly seen: Float32Array;
  /** For each pixel, that of the nearest surface; 0 where there is none. */
  readonly nearest = new Float32Array(PIXELS * PIXELS);
  readonly pixelsPerUnit: number;
  private readonly towards: Vector3;

  constructor(
    positions: Float64Array,
    private readonly triangles: Uint32Array,
    towards: Vector3,
    up: Vector3,
  ) {
    this.towards = normalized(towards);
    const right = normalized(cross(up, towards));
    const axes = [right, cross(this.towards, right), this.towards];
    const seen = new Float64Array(positions.length);
    const [low, high] = [Infinity, -Infinity].map((bound) => new Float64Array(3).fill(bound));
    for (let i = 0; i < positions.length; i += 3) {
      for (let k = 0; k < 3; k++) {
        const value =
          positions[i] * axes[k][0] + positions[i + 1] * axes[k][1] + positions[i + 2] * axes[k][2];
        seen[i + k] = value;
        if (value < low[k]) low[k] = value;
        if (value > high[k]) high[k] = value;
      }
    }
    this.pixelsPerUnit = (PIXELS - 1) / Math.max(high[0] - low[0], high[1] - low[1]);
    this.seen = new Float32Array(seen.length);
    for (let i = 0; i < seen.length; i++) this.seen[i] = (seen[i] - low[i % 3]) * this.pixelsPerUnit;
    this.draw();
  }

  /** The cosine at which the triangle of a first half-edge faces the eye, or 0 if its middle is hidden. */
  facing(h: number, normals: Float64Array): number {
    const { seen, triangles, towards } = this;
    const facing = towards[0] * normals[h] + towards[1] * normals[h + 1] + towards[2] * normals[h + 2];
    if (!(facing > 0)) return 0;
    const a = 3 * triangles[h];
    const b = 3 * triangles[h + 1];
    const c = 3 * triangles[h + 2];
    const x = Math.round((seen[a] + seen[b] + seen[c]) / 3);
    const y = Math.round((seen[a + 1] + seen[b + 1] + seen[c + 1]) / 3);
    const near = (seen[a + 2] + seen[b + 2] + seen[c + 2]) / 3;
    return near + DEPTH_SLACK / facing >= this.nearest[y * PIXELS + x] ? facing : 0;
  }

  private draw(): void {
    const { seen, triangles, nearest } = this;
    for (let h = 0; h < triangles.length; h += 3) {
      const a = 3 * triangles[h];
      const b = 3 * triangles[h + 1];
      const c = 3 * triangles[h + 2];
      const ux = seen[b] - seen[a];
      const uy = seen[b + 1] - seen[a + 1];
      const vx = seen[c] - seen[a];
      const vy = seen[c + 1] - seen[a + 1];
      const inverse = 1 / (ux * vy - uy * vx);
      const right = Math.max(seen[a], seen[b], seen[c]);
      const top = Math.max(seen[a + 1], seen[b + 1], seen[c + 1]);
      for (let y = Math.ceil(Math.min(seen[a + 1], seen[b + 1], seen[c + 1])); y <= top; y++) {
        for (let x = Math.ceil(Math.min(seen[a], seen[b], seen[c])); x <= right; x++) {
          const s = ((x - seen[a]) * vy - (y - seen[a + 1]) * vx) * inverse;
          const t = ((y - seen[a + 1]) * ux - (x - seen[a]) * uy) * inverse;
          if (!(s >= 0 && t >= 0 && s + t <= 1)) continue;
          const near = seen[a + 2] + s * (seen[b + 2] - seen[a + 2]) + t * (seen[c + 2] - seen[a + 2]);
          if (near > nearest[y * PIXELS + x]) nearest[y * PIXELS + x] = near;
        }
      }
    }
  }
}
