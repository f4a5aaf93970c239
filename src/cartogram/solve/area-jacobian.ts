import { spreadOverTriangles, sumOverRegions } from './coverage.ts';
import type { NumberedMesh } from './numbered-mesh.ts';

/** The derivative of the log of each region's area with respect to the vertices, applied without forming it. */
export class AreaJacobian {
  private readonly perTriangle: Float64Array;

  constructor(
    private readonly level: NumberedMesh,
    private readonly points: Float64Array,
    private readonly regionAreas: Float64Array,
  ) {
    this.perTriangle = new Float64Array(level.restAreas.length);
  }

  /** Writes the relative growth of each region under a small `move`. */
  growth(move: Float64Array, out: Float64Array): void {
    const { points, perTriangle, regionAreas } = this;
    const { triangles, coverage } = this.level;
    for (let t = 0; t < perTriangle.length; t++) {
      const a = 2 * triangles[3 * t];
      const b = 2 * triangles[3 * t + 1];
      const c = 2 * triangles[3 * t + 2];
      perTriangle[t] =
        (move[b] - move[a]) * (points[c + 1] - points[a + 1]) -
        (move[b + 1] - move[a + 1]) * (points[c] - points[a]) +
        (move[c + 1] - move[a + 1]) * (points[b] - points[a]) -
        (move[c] - move[a]) * (points[b + 1] - points[a + 1]);
    }
    sumOverRegions(coverage, perTriangle, out);
    for (let r = 0; r < out.length; r++) out[r] /= 2 * regionAreas[r];
  }

  /** Writes the outward force on the vertices of a pressure in each region: the transpose of `growth`. */
  force(pressures: Float64Array, out: Float64Array): void {
    const { points, perTriangle, regionAreas } = this;
    const { triangles, coverage } = this.level;
    const perArea = pressures.map((pressure, r) => pressure / (2 * regionAreas[r]));
    spreadOverTriangles(coverage, perArea, perTriangle);
    out.fill(0);
    for (let t = 0; t < perTriangle.length; t++) {
      const pressure = perTriangle[t];
      const a = 2 * triangles[3 * t];
      const b = 2 * triangles[3 * t + 1];
      const c = 2 * triangles[3 * t + 2];
      out[a] += pressure * (points[b + 1] - points[c + 1]);
      out[a + 1] += pressure * (points[c] - points[b]);
      out[b] += pressure * (points[c + 1] - points[a + 1]);
      out[b + 1] += pressure * (points[a] - points[c]);
      out[c] += pressure * (points[a + 1] - points[b + 1]);
      out[c + 1] += pressure * (points[b] - points[a]);
    }
  }
}
