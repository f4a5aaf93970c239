import { EquimapError } from '../errors.ts';
import type { FlatMap } from '../flatten/types.ts';
import { gather } from '../mesh/arrays.ts';
import type { Mesh } from '../mesh/mesh.ts';
import { prepareSurface } from '../mesh/prepare.ts';
import { liftPoints, NearestTriangle } from '../mesh/spatial/nearest-triangle.ts';
import type { Surface } from '../mesh/surface.ts';
import { SphereLocator } from '../remesh/regular/sphere-locator.ts';
import { interpolate } from '../remesh/samples.ts';
import { prepareSphere } from '../sphere/closed-surface.ts';
import type { SphereMap } from '../sphere/types.ts';

/** One point of a surface, and its place in the map. */
export interface MapPoint {
  position: [x: number, y: number, z: number];
  /** On a sphere, its longitude about the z axis and its latitude, each from 0 to 1. */
  uv: [u: number, v: number];
  /** Its place on the unit sphere, if that is what the map is onto. */
  onSphere?: [x: number, y: number, z: number];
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

type PlanarMap = Pick<FlatMap, 'uvs' | 'uvIndices'>;

const notOfThisMesh = (lack: string): EquimapError =>
  new EquimapError('INVALID_MESH', `the map lacks ${lack}; was it made from this mesh?`);

/**
 * The forward and inverse maps between a mesh and its flat or spherical map. Each builds its search index on first use.
 * @example
 * const both = new SurfaceMap(mesh, await flatten(mesh));
 * const { uv } = both.toPlane([0, 0, 1]);
 * const { position } = both.toSurface(uv);
 */
export class SurfaceMap {
  private readonly surface: Surface;
  /** u, v pairs, or x, y, z on the sphere; and the entry of each triangle corner. */
  private readonly places: ArrayLike<number>;
  private readonly corners: Uint32Array;
  private readonly isSphere: boolean;
  private inSpace?: NearestTriangle;
  private inPlane?: NearestTriangle;
  private onSphere?: SphereLocator;

  constructor(mesh: Mesh, map: PlanarMap | Pick<SphereMap, 'positions'>) {
    this.isSphere = !('uvs' in map);
    if ('uvs' in map) {
      const { uvs, uvIndices } = map;
      this.surface = prepareSurface(mesh);
      const hasUv = (entry: number): boolean => Number.isFinite(uvs[2 * entry] + uvs[2 * entry + 1]);
      if (uvIndices.length !== mesh.indices.length || !uvIndices.every(hasUv))
        throw notOfThisMesh('a UV for some face corners');
      this.places = uvs;
      this.corners = this.surface.sourceCorner.map((corner) => uvIndices[corner]);
      return;
    }
    this.surface = prepareSphere(mesh);
    if (map.positions?.length !== mesh.positions.length || !map.positions.every(Number.isFinite))
      throw notOfThisMesh('a place for some vertices');
    const { triangles, sourceCorner, uncutVertex } = this.surface;
    const given = new Uint32Array(uncutVertex.length);
    for (let h = 0; h < triangles.length; h++) given[triangles[h]] = mesh.indices[sourceCorner[h]];
    this.places = gather(map.positions, 3, given);
    this.corners = triangles;
  }

  /** Takes x, y, z to the map. A point off the surface stands for the nearest point on it. */
  toPlane(position: ArrayLike<number>): MapPoint {
    this.inSpace ??= new NearestTriangle(this.surface.positions, this.surface.triangles);
    return this.nearest(this.inSpace, checkPoint(position, 3));
  }

  /**
   * Takes u, v to the surface, or from a sphere a direction x, y, z. A point outside a flat map, or in a hole, stands for
   * the nearest point of the map.
   */
  toSurface(place: ArrayLike<number>): MapPoint {
    if (!this.isSphere) {
      this.inPlane ??= new NearestTriangle(liftPoints(this.places), this.corners);
      return this.nearest(this.inPlane, [...checkPoint(place, 2), 0]);
    }
    const direction = checkPoint(place, 3);
    const length = Math.hypot(...direction);
    if (length === 0) throw new EquimapError('INVALID_VALUES', '[0, 0, 0] is no direction');
    this.onSphere ??= new SphereLocator(Float64Array.from(this.places), this.corners);
    this.onSphere.find(Float64Array.from(direction, (value) => value / length));
    return this.pointAt(this.onSphere, 0);
  }

  private nearest(search: NearestTriangle, target: number[]): MapPoint {
    search.find(Float64Array.from(target));
    const isOn = search.distance <= ROUNDING * (search.extent + Math.hypot(...target));
    return this.pointAt(search, isOn ? 0 : search.distance);
  }

  private pointAt(
    { triangle, weights }: Pick<NearestTriangle, 'triangle' | 'weights'>,
    distance: number,
  ): MapPoint {
    const { positions, triangles, sourceFace } = this.surface;
    const sample = { sourceTriangles: Uint32Array.of(triangle), weights };
    const [x, y, z] = interpolate(sample, triangles, positions, 3);
    const [u, v, w] = interpolate(sample, this.corners, this.places, this.isSphere ? 3 : 2);
    const point: MapPoint = { position: [x, y, z], uv: [u, v], face: sourceFace[triangle], distance };
    if (!this.isSphere) return point;
    const length = Math.hypot(u, v, w);
    return {
      ...point,
      uv: [0.5 + Math.atan2(v, u) / (2 * Math.PI), 0.5 + Math.atan2(w, Math.hypot(u, v)) / Math.PI],
      onSphere: [u / length, v / length, w / length],
    };
  }
}
