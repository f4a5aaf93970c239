import Flatbush from 'flatbush';
import { areaVector, type Vector3 } from '../mesh/geometry.ts';
import { ClosestPoint } from './closest-point.ts';

/** The two axes along which the triangles show the most area, so that few lie behind one another. */
function broadestAxes(positions: Float64Array, triangles: Uint32Array): [number, number] {
  const shown: Vector3 = [0, 0, 0];
  const normal: Vector3 = [0, 0, 0];
  for (let h = 0; h < triangles.length; h += 3) {
    areaVector(positions, triangles[h], triangles[h + 1], triangles[h + 2], normal);
    for (let k = 0; k < 3; k++) shown[k] += Math.abs(normal[k]);
  }
  const depth = shown.lastIndexOf(Math.max(...shown));
  return [(depth + 1) % 3, (depth + 2) % 3];
}

/** The exact closest point of a whole mesh, from an R-tree of the triangles' shadows on an axis plane. */
export class NearestTriangle extends ClosestPoint {
  /** The diagonal of the mesh's shadow. */
  readonly extent: number;
  private readonly index: Flatbush;
  private readonly axes: [number, number];

  constructor(positions: Float64Array, triangles: Uint32Array) {
    super(positions, triangles);
    this.axes = broadestAxes(positions, triangles);
    const [x, y] = this.axes;
    const index = new Flatbush(triangles.length / 3);
    for (let h = 0; h < triangles.length; h += 3) {
      const [a, b, c] = [3 * triangles[h], 3 * triangles[h + 1], 3 * triangles[h + 2]];
      index.add(
        Math.min(positions[a + x], positions[b + x], positions[c + x]),
        Math.min(positions[a + y], positions[b + y], positions[c + y]),
        Math.max(positions[a + x], positions[b + x], positions[c + x]),
        Math.max(positions[a + y], positions[b + y], positions[c + y]),
      );
    }
    index.finish();
    this.index = index;
    this.extent = Math.hypot(index.maxX - index.minX, index.maxY - index.minY);
  }

  /** Finds the point closest to point `index` of some positions. Beyond `reach` it may find another, or none. */
  find(positions: Float64Array, index = 0, reach = Infinity): void {
    this.aim(positions, index);
    const x = this.state[this.axes[0]];
    const y = this.state[this.axes[1]];
    const triangleWidth = this.extent / Math.sqrt(this.triangles.length);
    // A shadow is never farther than its triangle, so a hit within the radius searched is the closest.
    for (let radius = reach < Infinity ? reach : 0; ; ) {
      for (const t of this.index.search(x - radius, y - radius, x + radius, y + radius)) this.tryTriangle(t);
      if (Math.min(this.distance, reach) <= radius) return;
      radius = Math.min(this.distance, Math.max(4 * radius, triangleWidth, Number.MIN_VALUE));
    }
  }
}

/** Points of the plane as positions with z = 0. */
export function liftPoints(points: ArrayLike<number>): Float64Array {
  const positions = new Float64Array(1.5 * points.length);
  for (let i = 0; i < points.length / 2; i++) {
    positions[3 * i] = points[2 * i];
    positions[3 * i + 1] = points[2 * i + 1];
  }
  return positions;
}
