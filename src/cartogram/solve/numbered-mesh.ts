import { signedAreas } from '../../mesh/geometry.ts';
import type { Shape } from '../geography/polygons.ts';
import { type BisectionMesh, type Leaves, REACH } from './bisection-mesh.ts';
import { type Coverage, coverageOf, sumOverRegions } from './coverage.ts';

/**
 * One state of the background mesh, numbered for solving: vertices in the order that the triangles reach them,
 * which is kind to caches, and those on the rim, which stay in place, last.
 */
export class NumberedMesh {
  readonly leaves: Leaves;
  readonly coverage: Coverage;
  /** Three solver vertices for each of the leaves' triangles. */
  readonly triangles: Uint32Array;
  readonly firstFixed: number;
  /** Each triangle's area on the undistorted map. */
  readonly restAreas: Float64Array;
  readonly restPoints: Float64Array;
  /** For each vertex of the mesh, its number in the solver. */
  private readonly numbers: Int32Array;

  constructor(mesh: BisectionMesh, regions: Shape[]) {
    this.leaves = mesh.leaves();
    this.coverage = coverageOf(mesh, this.leaves, regions);
    this.restAreas = new Float64Array(this.leaves.nodes).map((node) => mesh.area(node));
    const numbers = new Int32Array(mesh.vertexCount).fill(-1);
    let [inner, rim] = [0, numbers.length];
    this.triangles = this.leaves.triangles.map((v) => {
      if (numbers[v] < 0) {
        const isOnRim = Math.max(Math.abs(mesh.points[2 * v]), Math.abs(mesh.points[2 * v + 1])) === REACH;
        numbers[v] = isOnRim ? --rim : inner++;
      }
      return numbers[v];
    });
    this.numbers = numbers;
    this.firstFixed = rim;
    this.restPoints = this.toSolverOrder(Float64Array.from(mesh.points));
  }

  toSolverOrder(images: Float64Array): Float64Array {
    const points = new Float64Array(images.length);
    for (let i = 0; i < images.length; i++) points[2 * this.numbers[i >> 1] + (i & 1)] = images[i];
    return points;
  }

  toMeshOrder(points: Float64Array): Float64Array {
    return points.map((_, i) => points[2 * this.numbers[i >> 1] + (i & 1)]);
  }

  regionAreas(points: Float64Array): Float64Array {
    return sumOverRegions(this.coverage, signedAreas(points, this.triangles));
  }
}
