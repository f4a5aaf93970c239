import { EquimapError } from '../errors.ts';
import type { FlatMap } from '../flatten/types.ts';
import type { Mesh } from '../mesh/mesh.ts';
import { prepareSurface } from '../mesh/prepare.ts';
import type { Surface } from '../mesh/surface.ts';
import { liftPoints, NearestTriangle } from '../remesh/nearest-triangle.ts';
import { interpolate } from '../remesh/samples.ts';

/** One point of a surface, and its place in the flat map. */
export interface MapPoint {
  position: [x: number, y: number, z: number];
  uv: [u: number, v: number];
  /** The face of the mesh that it lies on. */
  face: number;
  /** How far it is from the point asked about: 0 if that was on the surface, or in the map. */
  distance: number;
}

/** Squares of larger coordinates would overflow. */
const LARGEST = 1e100;
/** Distances under this share of the coordinates' size are rounding. */
const ROUNDING = 1e-13;

function checkPoint(point: ArrayLike<number>, length: number): number[] {
  const values = Array.from(point ?? []);
  if (values.length === length && values.every((x) => Number.isFinite(x) && Math.abs(x) < LARGEST))
    return values;
  throw new EquimapError(
    'INVALID_VALUES',
    `a point must be ${length} finite numbers, not [${values.slice(0, 4).join(', ')}]`,
  );
}

/** The forward and inverse maps between a mesh and its flattening. Each builds its search index on first use. */
export class SurfaceMap {
  private readonly surface: Surface;
  private readonly uvs: ArrayLike<number>;
  /** The `uvs` entry of each triangle corner. */
  private readonly uvCorners: Uint32Array;
  private inSpace?: NearestTriangle;
  private inPlane?: NearestTriangle;

  constructor(mesh: Mesh, { uvs, uvIndices }: Pick<FlatMap, 'uvs' | 'uvIndices'>) {
    this.surface = prepareSurface(mesh);
    const hasUv = (entry: number): boolean => Number.isFinite(uvs[2 * entry] + uvs[2 * entry + 1]);
    if (uvIndices.length !== mesh.indices.length || !uvIndices.every(hasUv)) {
      throw new EquimapError(
        'INVALID_MESH',
        'the map lacks a UV for some face corners; was it made from this mesh?',
      );
    }
    this.uvs = uvs;
    this.uvCorners = this.surface.sourceCorner.map((corner) => uvIndices[corner]);
  }

  /** Maps x, y, z to the plane. A point off the surface stands for the nearest point on it. */
  toPlane(position: ArrayLike<number>): MapPoint {
    this.inSpace ??= new NearestTriangle(this.surface.positions, this.surface.triangles);
    return this.locate(this.inSpace, checkPoint(position, 3));
  }

  /** Maps u, v to the surface. A point outside the map, or in a hole, stands for the nearest point of the map. */
  toSurface(uv: ArrayLike<number>): MapPoint {
    this.inPlane ??= new NearestTriangle(liftPoints(this.uvs), this.uvCorners);
    return this.locate(this.inPlane, [...checkPoint(uv, 2), 0]);
  }

  private locate(search: NearestTriangle, target: number[]): MapPoint {
    const { positions, triangles, sourceFace } = this.surface;
    search.find(Float64Array.from(target));
    const sample = { hosts: Uint32Array.of(search.triangle), weights: search.weights };
    const [x, y, z] = interpolate(sample, triangles, positions, 3);
    const [u, v] = interpolate(sample, this.uvCorners, this.uvs, 2);
    const isOn = search.distance <= ROUNDING * (search.extent + Math.hypot(...target));
    return {
      position: [x, y, z],
      uv: [u, v],
      face: sourceFace[search.triangle],
      distance: isOn ? 0 : search.distance,
    };
  }
}
