// The old surface, as ../closed-surface.ts describes it.
import { next } from '../../mesh/wasm/topology';
import { arrayOf, Integers, Reals, Singles } from '../../support/wasm/arrays';
import { NearestTriangle, SurfaceWalker } from './closest-point';
import { squaredDistance, Vector } from './geometry';

/** Twice a triangle's area over its sides squared, below which its normal is rounding noise. */
const NO_AREA = 2e-7;

const normal = new Vector();

class Source {
  /** A unit vector for each triangle. */
  normals: Singles;
  /** For each half-edge, the cosine of the bend there; NaN on the boundary. */
  bends: Singles;
  walker: SurfaceWalker;
  private nearest: NearestTriangle | null = null;

  constructor(
    public positions: Reals,
    public triangles: Integers,
    public twins: Integers,
    public vertexTriangles: Integers,
    /** The connected piece of each vertex. */
    private pieces: Integers,
  ) {
    this.normals = arrayOf<f32>(triangles.length);
    this.bends = arrayOf<f32>(triangles.length);
    this.walker = new SurfaceWalker(positions, triangles, twins);
  }

  get count(): i32 {
    return this.triangles.length / 3;
  }

  get search(): NearestTriangle {
    if (!this.nearest)
      this.nearest = new NearestTriangle(this.positions, this.triangles, this.twins, this.count);
    return this.nearest as NearestTriangle;
  }

  normalOf(t: i32, out: Vector): Vector {
    return out.set(this.normals[3 * t], this.normals[3 * t + 1], this.normals[3 * t + 2]);
  }

  /** The cosine between a direction and the normal of a triangle, times the direction's length. */
  alongNormal(t: i32, direction: Vector): f64 {
    const normals = this.normals;
    return direction.x * normals[3 * t] + direction.y * normals[3 * t + 1] + direction.z * normals[3 * t + 2];
  }

  areConnected(t: i32, other: i32): bool {
    return this.pieces[this.triangles[3 * t]] === this.pieces[this.triangles[3 * other]];
  }
}

export let source = changetype<Source>(0);

/** A triangle with no area takes the normal from across its longest side. */
function findNormal(t: i32): Vector {
  const positions = source.positions;
  const triangles = source.triangles;
  const ab = squaredDistance(positions, triangles[3 * t], triangles[3 * t + 1]);
  const bc = squaredDistance(positions, triangles[3 * t + 1], triangles[3 * t + 2]);
  normal.normal(positions, triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2]);
  if (normal.length > NO_AREA * (ab + bc)) return normal;
  const ca = squaredDistance(positions, triangles[3 * t + 2], triangles[3 * t]);
  const across = source.twins[3 * t + (ca > max(ab, bc) ? 2 : i32(bc > ab))];
  if (across < 0) return normal;
  return normal.normal(positions, triangles[across], triangles[next(across)], triangles[next(next(across))]);
}

class Shape {
  normals!: Singles;
  bends!: Singles;
}

/** The first call of all. */
export function loadSource(
  positions: Reals,
  triangles: Integers,
  twins: Integers,
  vertexTriangles: Integers,
  pieces: Integers,
): Shape {
  source = new Source(positions, triangles, twins, vertexTriangles, pieces);
  const normals = source.normals;
  for (let t = 0; t < source.count; t++) {
    const length = findNormal(t).length;
    normals[3 * t] = f32(normal.x / length || 0);
    normals[3 * t + 1] = f32(normal.y / length || 0);
    normals[3 * t + 2] = f32(normal.z / length || 0);
  }
  for (let h = 0; h < twins.length; h++)
    source.bends[h] =
      twins[h] < 0 ? f32.NaN : f32(source.alongNormal(h / 3, source.normalOf(twins[h] / 3, normal)));
  return { normals, bends: source.bends };
}
