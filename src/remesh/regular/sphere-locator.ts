import { NearestTriangle } from '../../mesh/spatial/nearest-triangle.ts';
import { findTwins } from '../../mesh/topology.ts';

/** Finds the triangle of a map onto the sphere that a ray from the centre meets. */
export class SphereLocator {
  triangle = 0;
  /** Barycentric coordinates of where the ray meets that triangle's plane. */
  readonly weights = new Float64Array(3);
  private readonly nearest: NearestTriangle;
  private readonly twins: Int32Array;

  constructor(
    private readonly points: Float64Array,
    private readonly triangles: Uint32Array,
  ) {
    this.nearest = new NearestTriangle(points, triangles);
    this.twins = findTwins(triangles, points.length / 3);
  }

  /** The direction is point `index` of some on the unit sphere. */
  find(directions: Float64Array, index = 0): void {
    const { nearest, weights } = this;
    const count = this.triangles.length / 3;
    nearest.find(directions, index);
    let t = nearest.triangle;
    // The nearest flat triangle is seldom more than a step away. Among slivers a walk can go round in circles.
    for (let steps = 0; steps < 64 && this.weigh(t, directions, index) < 0; steps++)
      t = (this.twins[3 * t + ((weights.indexOf(Math.min(...weights)) + 1) % 3)] / 3) | 0;
    let least = this.weigh(t, directions, index);
    for (let other = 0; other < count && least < -1e-12; other++) {
      const weight = this.weigh(other, directions, index);
      if (weight > least) [t, least] = [other, weight];
    }
    this.weigh(t, directions, index);
    for (let k = 0; k < 3; k++) weights[k] = Math.max(0, weights[k]);
    const total = weights[0] + weights[1] + weights[2];
    for (let k = 0; k < 3; k++) weights[k] = total > 0 ? weights[k] / total : 1 / 3;
    this.triangle = t;
  }

  /** Sets the weights to the ray's triple products with the sides of t, and returns the least as a share of all. */
  private weigh(t: number, directions: Float64Array, index: number): number {
    const { points, triangles, weights } = this;
    const [x, y, z] = [directions[3 * index], directions[3 * index + 1], directions[3 * index + 2]];
    for (let k = 0; k < 3; k++) {
      const [b, c] = [3 * triangles[3 * t + ((k + 1) % 3)], 3 * triangles[3 * t + ((k + 2) % 3)]];
      // From the ray's own point, so that a small triangle keeps its digits.
      const [ux, uy, uz] = [points[b] - x, points[b + 1] - y, points[b + 2] - z];
      const [vx, vy, vz] = [points[c] - x, points[c + 1] - y, points[c + 2] - z];
      weights[k] = x * (uy * vz - uz * vy) + y * (uz * vx - ux * vz) + z * (ux * vy - uy * vx);
    }
    return Math.min(...weights) / (Math.abs(weights[0]) + Math.abs(weights[1]) + Math.abs(weights[2])) || 0;
  }
}
