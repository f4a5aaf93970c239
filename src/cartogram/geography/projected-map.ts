import { EquimapError } from '../../errors.ts';
import type { Bounds } from '../../mesh/geometry.ts';
import type { MapFeature, Projection } from '../types.ts';
import type { GeoMap } from './geo-map.ts';
import { rebuildGeometry, shapeOf } from './geojson.ts';
import { mapRings, type Shape, shapeBounds, tidied } from './polygons.ts';
import { EqualAreaProjection } from './projection.ts';
import { removeOverlaps, type Untangled } from './remove-overlaps.ts';

/** Rounding and quantization leave real files a little past the poles. */
const LARGEST_LATITUDE = 90.01;
/** Longitudes run from 0 to 360 in some files, and past -180 in the Aleutians in others. */
const LARGEST_LONGITUDE = 360.01;
/** TopoJSON that was projected for d3 is in pixels. */
const LARGEST_SCREEN = 5000;

const fitsGlobe = ([west, south, east, north]: Bounds): boolean =>
  Math.max(-south, north) <= LARGEST_LATITUDE && Math.max(-west, east) <= LARGEST_LONGITUDE;

/** Undefined for degrees. A stated system is often left over from before a conversion, so coordinates come first. */
function detectPlane(map: GeoMap, bounds: Bounds): 'none' | 'screen' | undefined {
  if (fitsGlobe(bounds))
    return /cartesian|engineering|local_cs/i.test(JSON.stringify(map.crs ?? '')) ? 'none' : undefined;
  return map.object !== undefined && bounds.every((value) => Math.abs(value) < LARGEST_SCREEN)
    ? 'screen'
    : 'none';
}

/** A map's polygons, projected, untangled and fitted within a half of the origin. */
export class ProjectedMap {
  readonly projection: Exclude<Projection, 'auto'>;
  readonly untangled: Untangled;
  /** The length in the plane of one unit here. */
  readonly size: number;
  private readonly centre: [number, number];
  private readonly globe?: EqualAreaProjection;

  constructor(
    private readonly map: GeoMap,
    asked: Projection,
  ) {
    const given = map.features.map((feature) => shapeOf(feature.geometry));
    const bounds = shapeBounds(given.flat());
    const chosen = asked === 'auto' ? detectPlane(map, bounds) : asked;
    const isPlanar = chosen === 'none' || chosen === 'screen';
    if (!isPlanar && !fitsGlobe(bounds)) {
      const cause = `the ${asked} projection takes longitudes and latitudes, and these are not`;
      throw new EquimapError('INVALID_OPTION', `${map.name}: ${cause}; use projection "none"`);
    }
    if (isPlanar) this.projection = chosen;
    else {
      this.globe = new EqualAreaProjection(given, chosen);
      this.projection = this.globe.name;
    }
    const planar = given.map((shape) => this.globe?.shape(shape) ?? tidied(shape));
    if (planar.flat().length === 0) {
      throw new EquimapError(
        'INVALID_MAP',
        `${map.name}: no feature is a polygon with an area, so there is nothing to resize`,
      );
    }
    const [minX, minY, maxX, maxY] = shapeBounds(planar.flat());
    this.centre = [(minX + maxX) / 2, (minY + maxY) / 2];
    this.size = Math.max(maxX - minX, maxY - minY);
    this.untangled = removeOverlaps(
      planar.map((shape) => mapRings(shape, (ring) => this.toUnit(ring))),
      map.name,
    );
  }

  /** The map's coordinate system still holds if it was not projected here. */
  get crsMember(): { crs?: unknown } {
    return this.map.crs && !this.globe ? { crs: this.map.crs } : {};
  }

  toPlane(points: Float64Array): Float64Array {
    return points.map((value, i) => this.centre[i % 2] + this.size * value);
  }

  /** Feature `index` with `shape`, in the plane, for its polygons. Its points and lines go through `move`. */
  feature(index: number, shape: Shape, move: (line: Float64Array) => Float64Array): MapFeature {
    const { bbox: _, ...feature } = this.map.features[index];
    const follow = (line: Float64Array): Float64Array =>
      this.toPlane(move(this.toUnit(this.globe?.points(line) ?? line)));
    return { ...feature, geometry: rebuildGeometry(feature.geometry, shape, follow) };
  }

  private toUnit(points: Float64Array): Float64Array {
    return points.map((value, i) => (value - this.centre[i % 2]) / this.size);
  }
}
