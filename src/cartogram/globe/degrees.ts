// A cartogram put back on the globe. Its projection keeps areas, so the inverse does too.

import { type GeoProjection, geoEquirectangular } from 'd3-geo';
import { counted, type EquimapError, invalidOption, percent, unsolvable } from '../../messages.ts';
import { allLines, rebuildGeometry, shapeOf } from '../geography/geojson.ts';
import type { Point, Shape } from '../geography/polygons.ts';
import { boxRing, linesBounds, mapRings, subdivided, tidied } from '../geography/polygons.ts';
import type { Cartogram, MapFeature, MapFeatures, MapLayer } from '../types.ts';
import { crossesBackMeridian, cutLine, cutPolygon, projectionOf, wrapped } from './plane.ts';

/** In metres. Edges this short cover the same ground whether they are read as arcs or as straight in degrees. */
const LONGEST_EDGE = 10_000;
const SHRINK_STEP = 0.99;
const SMALLEST_SCALE = 0.2;
/** In metres: a point is on the globe if it comes back to within this. */
const ROUND_TRIP = 1;

export const flatMapError = (name = 'map'): EquimapError =>
  invalidOption(
    `${name}: it was given flat, or in a projection that cannot be undone here, so its longitudes and latitudes are not known; keep it planar, or convert it to degrees first`,
  );

const divided = (line: Float64Array, isClosed: boolean): Float64Array =>
  subdivided(line, isClosed, (east, north) => ({
    east,
    pieces: Math.ceil(Math.hypot(east, north) / LONGEST_EDGE),
  }));

/** Cutting leaves noise in the last digits, which would part the two sides of a border. */
const toNanodegrees = (line: Float64Array): Float64Array =>
  line.map((value) => Math.round(1e9 * value) / 1e9);

const inverted = (projection: GeoProjection, point: Point): Point =>
  projection.invert?.(point) ?? [Number.NaN, Number.NaN];

function isOnGlobe(projection: GeoProjection, point: Point): boolean {
  const back = projection(inverted(projection, point));
  return back !== null && Math.hypot(back[0] - point[0], back[1] - point[1]) < ROUND_TRIP;
}

/** The largest scale, about a middle, at which no point has been pushed off the edge of the projected globe. */
function fittingScale(lines: Float64Array[], projection: GeoProjection, [x, y]: Point): number {
  const fits = (line: Float64Array, scale: number): boolean =>
    line.every(
      (_, i) =>
        i % 2 === 1 || isOnGlobe(projection, [x + scale * (line[i] - x), y + scale * (line[i + 1] - y)]),
    );
  let outside = lines;
  for (let scale = 1; scale > SMALLEST_SCALE; scale *= SHRINK_STEP) {
    outside = outside.filter((line) => !fits(line, scale));
    if (outside.length === 0) outside = lines.filter((line) => scale < 1 && !fits(line, scale));
    if (outside.length === 0) return scale;
  }
  throw unsolvable(
    'the cartogram does not fit on the globe; keep it planar, or use projection "equal-earth"',
  );
}

/**
 * The cartogram and its layers as RFC 7946 has them: in longitudes and latitudes, anticlockwise, and cut at the
 * antimeridian. Areas on the sphere are in proportion to the values.
 * @example await writeFile('degrees.geojson', JSON.stringify(cartogramDegrees(result).geojson));
 */
export function cartogramDegrees({ geojson, layers = [], plane, frame }: Cartogram): {
  geojson: MapFeatures;
  layers: MapLayer[];
  warnings: string[];
} {
  if (!plane) throw flatMapError();
  const projection = projectionOf(plane);
  const degrees = geoEquirectangular()
    .scale(180 / Math.PI)
    .translate([0, 0])
    .reflectY(true)
    .precision(0);
  // The years of a series are fitted by the boxes that hold them all, and so keep one scale.
  const lines = (frame?.reach.flat().map(boxRing) ?? allLines(geojson.features)).map((line) =>
    divided(line, false),
  );
  const [left, bottom, right, top] = linesBounds(lines);
  // The middle of a wide map on a cone may be off the globe itself.
  const north =
    plane.parallels && projection([plane.longitude, (plane.parallels[0] + plane.parallels[1]) / 2]);
  const [x, y] = north ?? [(left + right) / 2, (bottom + top) / 2];
  const scale = fittingScale(lines, projection, [x, y]);
  // Only a layer, which may reach far beyond the regions, can still have points off the globe.
  let strays = 0;
  const unprojected = (flat: Float64Array, isClosed: boolean): Float64Array => {
    const line = divided(flat, isClosed);
    const points: number[] = [];
    for (let i = 0; i < line.length; i += 2) {
      const point: Point = [x + scale * (line[i] - x), y + scale * (line[i + 1] - y)];
      const [longitude, latitude] = inverted(projection, point);
      if (isOnGlobe(projection, point)) points.push(wrapped(longitude), latitude);
      else strays++;
    }
    return Float64Array.from(points);
  };
  const shapeInDegrees = (shape: Shape): Shape =>
    tidied(shape).flatMap((polygon) => {
      const rings = polygon.map((ring) => unprojected(ring, true)).filter(({ length }) => length > 4);
      return rings.some((ring) => crossesBackMeridian(ring, 0))
        ? tidied(cutPolygon(rings, degrees))
        : [rings];
    });
  const lineInDegrees = (flat: Float64Array): Float64Array[] => {
    const line = unprojected(flat, false);
    return (crossesBackMeridian(line, 0) ? cutLine(line, degrees) : [line]).map(toNanodegrees);
  };
  const inDegrees = (feature: MapFeature): MapFeature => {
    const shape = tidied(mapRings(shapeInDegrees(shapeOf(feature.geometry)), toNanodegrees));
    return { ...feature, geometry: rebuildGeometry(feature.geometry, shape, lineInDegrees) };
  };
  const converted = ({ features }: MapFeatures): MapFeatures => ({
    type: 'FeatureCollection',
    features: features.map(inDegrees),
  });
  const map = converted(geojson);
  const moved = layers.map((layer) => ({ ...layer, geojson: converted(layer.geojson) }));
  const warnings = [
    frame !== undefined &&
      'in degrees, the years of a series no longer have the same points; keep them planar to tween them',
    scale < 1 &&
      `the cartogram reached past the edge of the globe, so all of it was shrunk to ${percent(scale ** 2)} of its area`,
    strays > 0 && `left out ${counted(strays, 'point')} of the layers that lay past the edge of the globe`,
  ].filter((warning) => warning !== false);
  return { geojson: map, layers: moved, warnings };
}
