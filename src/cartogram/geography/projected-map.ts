import { type Bounds, boundsOf } from '../../mesh/geometry.ts';
import { errorAt, invalidOption } from '../../messages.ts';
import { indicesOf } from '../../support/arrays.ts';
import { projString } from '../globe/plane.ts';
import { EqualAreaProjection } from '../globe/projection.ts';
import type { MapFeature, MapFeatures, Projection } from '../types.ts';
import { type GeoMap, noRegionsError } from './geo-map.ts';
import { allLines, rebuildGeometry, shapeOf } from './geojson.ts';
import type { Move, Polygon, Ring, Shape } from './polygons.ts';
import { linesBounds, mapRings, movedShapes, shapeBounds, tidied } from './polygons.ts';
import { separateLands } from './separate-lands.ts';
import { removeOverlaps, type Untangled } from './untangle.ts';

/** Rounding and quantization leave real files a little past the poles. */
const LARGEST_LATITUDE = 90.01;
/** Longitudes run from 0 to 360 in some files, and past -180 in the Aleutians in others. */
const LARGEST_LONGITUDE = 360.01;
/** A web map that is panned round the globe counts on, and what is drawn on it keeps those longitudes. */
const LARGEST_UNWRAPPED = 1260;
/** TopoJSON that was projected for d3 is in pixels. */
const LARGEST_SCREEN = 5000;
/** With no system stated, GDAL would take any coordinates for degrees. */
const UNKNOWN_PLANE = 'LOCAL_CS["unknown plane",UNIT["unknown",1]]';
const STATES_PLANE = /cartesian|engineering|local_cs|projcs|projcrs|\+proj=(laea|aea|cea|eqearth)/i;
const STATES_DEGREES = /CRS:?84|EPSG\W*4326/i;

export const fitsGlobe = (
  [west, south, east, north]: Bounds,
  largestLongitude = LARGEST_LONGITUDE,
): boolean => Math.max(-south, north) <= LARGEST_LATITUDE && Math.max(-west, east) <= largestLongitude;

/** Undefined for degrees. A stated system is often left over from before a conversion, so coordinates come first. */
function detectPlane(map: GeoMap, bounds: Bounds): 'none' | 'screen' | undefined {
  if (fitsGlobe(bounds)) return STATES_PLANE.test(JSON.stringify(map.crs ?? '')) ? 'none' : undefined;
  return map.isTopology && bounds.every((value) => Math.abs(value) < LARGEST_SCREEN) ? 'screen' : 'none';
}

/** A map's polygons, projected, untangled and fitted within a half of the origin. */
export class ProjectedMap {
  readonly projection: Exclude<Projection, 'auto'>;
  readonly untangled: Untangled;
  /** The length in the plane of one unit here. */
  readonly size: number;
  /** As the map was given, before it was projected. */
  private readonly bounds: Bounds;
  private readonly centre: [number, number];
  readonly globe?: EqualAreaProjection;
  /** The features that had separate lands as the rings of one polygon. */
  readonly separated: number[];
  readonly warnings: string[] = [];

  constructor(
    readonly map: GeoMap,
    asked: Projection,
    values: Float64Array,
  ) {
    const written = map.features.map((feature) => shapeOf(feature.geometry));
    const bounds = shapeBounds(written.flat());
    this.bounds = bounds;
    const chosen = asked === 'auto' ? detectPlane(map, bounds) : asked;
    const isPlanar = chosen === 'none' || chosen === 'screen';
    const couldBeDegrees = fitsGlobe(bounds, LARGEST_UNWRAPPED);
    if (!isPlanar && !couldBeDegrees) {
      const cause = `the ${asked} projection takes longitudes and latitudes, and these are not`;
      throw invalidOption(`${map.name}: ${cause}; use projection "none"`);
    }
    const mayHaveWrapped = couldBeDegrees && !map.crs && bounds[2] - bounds[0] <= LARGEST_LONGITUDE;
    if (asked === 'auto' && isPlanar && mayHaveWrapped)
      this.warnings.push(
        `${map.name}: taken as flat, since x runs from ${Math.round(bounds[0])} to ${Math.round(bounds[2])}; if those are longitudes that have gone round the globe, set projection to "azimuthal", "albers" or "equal-earth"`,
      );
    const given = written.map((shape) => shape.flatMap((polygon) => separateLands(polygon, !isPlanar)));
    this.separated = indicesOf(given, (shape, f) => shape.length > written[f].length);
    if (isPlanar) this.projection = chosen;
    else {
      this.globe = new EqualAreaProjection(given, values, chosen);
      this.projection = this.globe.plane.name;
    }
    const planar = given.map((shape) => this.globe?.shape(shape) ?? tidied(shape));
    if (planar.flat().length === 0) throw noRegionsError(map);
    const [minX, minY, maxX, maxY] = shapeBounds(planar.flat());
    this.centre = [(minX + maxX) / 2, (minY + maxY) / 2];
    this.size = Math.max(maxX - minX, maxY - minY);
    const fitted = movedShapes(planar, (ring) => this.toUnit(ring));
    this.untangled = removeOverlaps(fitted, map.name);
  }

  /** Features in this plane, which they name in the way that GDAL reads. */
  collection(features: MapFeature[]): MapFeatures {
    const { globe, map } = this;
    const stillHolds = !globe && map.crs && !STATES_DEGREES.test(JSON.stringify(map.crs));
    const name = globe ? projString(globe.plane) : UNKNOWN_PLANE;
    const stated = { crs: stillHolds ? map.crs : { type: 'name', properties: { name } } };
    return { type: 'FeatureCollection', ...stated, features };
  }

  toPlane(points: Float64Array): Float64Array {
    return points.map((value, i) => this.centre[i % 2] + this.size * value);
  }

  /** Throws unless another layer could be in the map's coordinates. */
  checkLayer({ name, features }: GeoMap): void {
    const bounds = linesBounds(allLines(features));
    if (name === this.map.name || !(bounds[0] <= bounds[2])) return;
    const meets = [0, 1].every(
      (axis) => bounds[axis] <= this.bounds[axis + 2] && bounds[axis + 2] >= this.bounds[axis],
    );
    const isMeantAsDegrees = fitsGlobe(bounds) && this.size > LARGEST_SCREEN;
    if (this.globe ? fitsGlobe(bounds, LARGEST_UNWRAPPED) : meets && !isMeantAsDegrees) return;
    const cause = `its coordinates are not those of ${this.map.name}, which is ${this.globe ? 'in degrees' : 'flat'}`;
    throw errorAt(name, `${cause}; give both in one system`, 'INVALID_MAP');
  }

  /** Another layer, taken along by `move`. If the map `isPartial`, polygons that lie wholly beside it are dropped too. */
  layer({ features }: GeoMap, move: Move, isPartial: boolean): MapFeatures {
    const isKept = ([outline]: Polygon): boolean => {
      const [left, bottom, right, top] = this.toUnit(Float64Array.from(boundsOf(outline)));
      return !isPartial || (Math.max(left, bottom) <= 0.5 && Math.min(right, top) >= -0.5);
    };
    const moved = (ring: Ring): Ring => this.toPlane(move(this.toUnit(ring), true));
    const follow = (feature: MapFeature): MapFeature => {
      const given = shapeOf(feature.geometry).flatMap((rings) => separateLands(rings, Boolean(this.globe)));
      const shape = (this.globe?.shape(given) ?? tidied(given)).filter(isKept);
      return this.rebuilt(feature, mapRings(shape, moved), move);
    };
    return this.collection(features.map(follow));
  }

  /** A feature with `shape`, in the plane, for its polygons. Its points and lines go through `move`. */
  rebuilt({ bbox: _, ...feature }: MapFeature, shape: Shape, move: Move): MapFeature {
    const follow = (line: Float64Array): Float64Array[] =>
      (this.globe?.line(line) ?? [line]).map((piece) => this.toPlane(move(this.toUnit(piece))));
    return { ...feature, geometry: rebuildGeometry(feature.geometry, shape, follow) };
  }

  private toUnit(points: Float64Array): Float64Array {
    return points.map((value, i) => (value - this.centre[i % 2]) / this.size);
  }
}
