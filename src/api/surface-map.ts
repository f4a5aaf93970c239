import type { FlatMap } from '../flatten/types.ts';
import type { Mesh, Surface } from '../mesh/mesh.ts';
import { prepareSurface } from '../mesh/prepare.ts';
import { liftPoints, NearestTriangle } from '../mesh/spatial/nearest-triangle.ts';
import { EquimapError, invalidMesh } from '../messages.ts';
import { SphereLocator } from '../remesh/regular/sphere-locator.ts';
import { interpolate, sampleWith } from '../remesh/samples.ts';
import { prepareSphere } from '../sphere/closed-surface.ts';
import type { SphereMap } from '../sphere/types.ts';
import { gather } from '../support/arrays.ts';
import { asReals } from '../support/kernels.ts';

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

/** Many points at once: the fields of a `MapPoint`, one point after another. */
export interface MapPoints {
  positions: Float64Array;
  uvs: Float64Array;
  onSphere?: Float64Array;
  faces: Uint32Array;
  distances: Float64Array;
  /** Three vertices of the mesh for each point, and its barycentric weights on them, to interpolate any values with. */
  vertices: Uint32Array;
  weights: Float64Array;
}

/** Squares of larger coordinates would overflow. */
const LARGEST = 1e100;
/** Distances under this share of the coordinates' size are rounding. */
const ROUNDING = 1e-13;

const isCoordinate = (x: number): boolean => Number.isFinite(x) && Math.abs(x) < LARGEST;

function checkPoint(point: ArrayLike<number>, length: number, name = 'a point'): number[] {
  const values = Array.from(point ?? []);
  if (values.length === length && values.every(isCoordinate)) return values;
  const cause = `${name} must be ${length} finite numbers, not [${values.slice(0, 4).join(', ')}]`;
  throw new EquimapError('INVALID_VALUES', cause);
}

function checkPoints(points: ArrayLike<number>, length: number): Float64Array {
  const values = Array.from(points ?? []);
  const wrong = values.findIndex((x) => !isCoordinate(x));
  const point = Math.floor((wrong < 0 ? values.length : wrong) / length);
  const suspect = values.slice(length * point, length * (point + 1));
  if (suspect.length > 0) checkPoint(suspect, length, `point ${point}, counting from 0,`);
  return Float64Array.from(values);
}

function onUnitSphere(directions: Float64Array): Float64Array {
  return directions.map((x, i) => {
    const at = i - (i % 3);
    const length = Math.hypot(directions[at], directions[at + 1], directions[at + 2]);
    if (length === 0) throw new EquimapError('INVALID_VALUES', '[0, 0, 0] is no direction');
    return x / length;
  });
}

export type AnyMap = Pick<FlatMap, 'uvs' | 'uvIndices'> | Pick<SphereMap, 'positions'>;

interface MappedSurface {
  surface: Surface;
  /** u, v pairs, or x, y, z on the unit sphere; and the entry of each triangle corner. */
  places: Float64Array;
  corners: Uint32Array;
  isSphere: boolean;
}

const notOfThisMesh = (lack: string): EquimapError =>
  invalidMesh(`the map lacks ${lack}; was it made from this mesh?`);

/** @internal */
export function onSurface(mesh: Mesh, map: AnyMap): MappedSurface {
  if ('uvs' in map) {
    const { uvs, uvIndices } = map;
    const surface = prepareSurface(mesh);
    const hasUv = (entry: number): boolean => Number.isFinite(uvs[2 * entry] + uvs[2 * entry + 1]);
    if (uvIndices.length !== mesh.indices.length || !uvIndices.every(hasUv))
      throw notOfThisMesh('a UV for some face corners');
    const corners = surface.sourceCorner.map((corner) => uvIndices[corner]);
    return { surface, places: asReals(uvs), corners, isSphere: false };
  }
  const surface = prepareSphere(mesh);
  if (map.positions?.length !== mesh.positions.length || !map.positions.every(Number.isFinite))
    throw notOfThisMesh('a place for some vertices');
  const { triangles, sourceCorner, uncutVertex } = surface;
  const given = new Uint32Array(uncutVertex.length);
  for (let h = 0; h < triangles.length; h++) given[triangles[h]] = mesh.indices[sourceCorner[h]];
  const places = onUnitSphere(gather(map.positions, 3, given));
  return { surface, places, corners: triangles, isSphere: true };
}

function onlyPoint({ positions: [x, y, z], uvs: [u, v], onSphere, faces, distances }: MapPoints): MapPoint {
  const point: MapPoint = { position: [x, y, z], uv: [u, v], face: faces[0], distance: distances[0] };
  return onSphere ? { ...point, onSphere: [onSphere[0], onSphere[1], onSphere[2]] } : point;
}

/**
 * The forward and inverse maps between a mesh and its flat or spherical map. Each builds its search index on first use.
 * @example
 * const both = new SurfaceMap(mesh, await flatten(mesh));
 * const { uv } = both.toPlane([0, 0, 1]);
 * const { position } = both.toSurface(uv);
 */
export class SurfaceMap {
  private readonly mapped: MappedSurface;
  private inSpace?: NearestTriangle;
  private inMap?: NearestTriangle | SphereLocator;

  constructor(mesh: Mesh, map: AnyMap) {
    this.mapped = onSurface(mesh, map);
  }

  /** Takes x, y, z to the map. A point off the surface stands for the nearest point on it. */
  toPlane(position: ArrayLike<number>): MapPoint {
    return onlyPoint(this.allToPlane(checkPoint(position, 3)));
  }

  /**
   * Takes u, v to the surface, or from a sphere a direction x, y, z. A point outside a flat map, or in a hole, stands for
   * the nearest point of the map.
   */
  toSurface(place: ArrayLike<number>): MapPoint {
    return onlyPoint(this.allToSurface(checkPoint(place, this.mapped.isSphere ? 3 : 2)));
  }

  /**
   * `toPlane` for many points, one after another in one array.
   * @example
   * const { uvs, distances } = both.allToPlane(electrodes);
   */
  allToPlane(positions: ArrayLike<number>): MapPoints {
    const { surface } = this.mapped;
    this.inSpace ??= new NearestTriangle(surface.positions, surface.triangles);
    return this.locate(this.inSpace, checkPoints(positions, 3));
  }

  /**
   * `toSurface` for many points, one after another in one array.
   * @example
   * const { vertices, weights } = both.allToSurface([0.2, 0.5, 0.8, 0.5]);
   */
  allToSurface(given: ArrayLike<number>): MapPoints {
    const { places, corners, isSphere } = this.mapped;
    this.inMap ??= isSphere
      ? new SphereLocator(places, corners)
      : new NearestTriangle(liftPoints(places), corners);
    const points = isSphere ? onUnitSphere(checkPoints(given, 3)) : liftPoints(checkPoints(given, 2));
    return this.locate(this.inMap, points);
  }

  private locate(search: NearestTriangle | SphereLocator, points: Float64Array): MapPoints {
    const { surface, places, corners, isSphere } = this.mapped;
    const distances = new Float64Array(points.length / 3);
    const samples = sampleWith(search, distances.length, (i) => {
      search.find(points, i);
      const size = Math.hypot(points[3 * i], points[3 * i + 1], points[3 * i + 2]);
      if ('extent' in search && search.distance > ROUNDING * (search.extent + size))
        distances[i] = search.distance;
    });
    const { sourceTriangles, weights } = samples;
    const found = {
      positions: interpolate(samples, surface.triangles, surface.positions, 3),
      faces: sourceTriangles.map((t) => surface.sourceFace[t]),
      distances,
      vertices: Uint32Array.from(
        weights,
        (_, i) => surface.mesh.indices[surface.sourceCorner[3 * sourceTriangles[(i / 3) | 0] + (i % 3)]],
      ),
      weights,
    };
    if (!isSphere) return { ...found, uvs: interpolate(samples, corners, places, 2) };
    const onSphere = onUnitSphere(interpolate(samples, corners, places, 3));
    const uvs = new Float64Array(2 * distances.length).map((_, i) => {
      const [x, y, z] = onSphere.subarray(3 * (i >> 1));
      return 0.5 + (i % 2 ? Math.atan2(z, Math.hypot(x, y)) : Math.atan2(y, x) / 2) / Math.PI;
    });
    return { ...found, uvs, onSphere };
  }
}
