// The equal-area projections, and polygons and lines through one that may cut them.

import * as d3 from 'd3-geo';
import type { Polygon as GeoJsonPolygon, LineString, Position } from 'geojson';
import { nestRings } from '../geography/polygon-search.ts';
import { type Polygon, reversed, type Shape } from '../geography/polygons.ts';
import type { Inset, Plane } from '../types.ts';

/** The sphere with the Earth's area, in metres. */
const EARTH_RADIUS = 6_371_007;
const METRES_PER_DEGREE = (EARTH_RADIUS * Math.PI) / 180;

export const wrapped = (degrees: number): number => degrees - 360 * Math.round(degrees / 360);

/** From degrees to metres, with north up. */
export function projectionOf({ name, longitude, latitude, parallels = [0, 0] }: Plane): d3.GeoProjection {
  const family = {
    albers: () => d3.geoConicEqualArea().parallels(parallels),
    azimuthal: d3.geoAzimuthalEqualArea,
    'equal-earth': d3.geoEqualEarth,
  }[name];
  return family()
    .rotate([-longitude, -latitude])
    .center([0, 0])
    .scale(EARTH_RADIUS)
    .translate([0, 0])
    .reflectY(true);
}

/** As PROJ, and so GDAL and QGIS, write it. */
export function projString({ name, longitude, latitude, parallels: [south, north] = [0, 0] }: Plane): string {
  // A cone whose parallels mirror one another is a cylinder.
  const cone =
    Math.abs(south + north) < 1e-4 ? `cea +lat_ts=${north}` : `aea +lat_0=0 +lat_1=${south} +lat_2=${north}`;
  const family = { albers: cone, azimuthal: `laea +lat_0=${latitude}`, 'equal-earth': 'eqearth' }[name];
  return `+proj=${family} +lon_0=${longitude} +R=${EARTH_RADIUS} +units=m +no_defs`;
}

/** The linear map that puts north up, and makes circles round, near a point of the plane. */
export function uprightAt(plane: Plane, [x, y]: [number, number]): Inset['upright'] {
  const projection = projectionOf(plane);
  const [longitude, latitude] = projection.invert?.([x, y]) ?? [];
  if (longitude === undefined || latitude === undefined || !(Math.abs(latitude) < 85)) return undefined;
  const step = 1 / METRES_PER_DEGREE;
  const [here, east, north] = [
    [longitude, latitude],
    [longitude + step / Math.cos((latitude * Math.PI) / 180), latitude],
    [longitude, latitude + step],
  ].map((point) => projection(point as [number, number]) as number[]);
  const [a, b, c, d] = [east[0] - here[0], north[0] - here[0], east[1] - here[1], north[1] - here[1]];
  const size = Math.sqrt(a * d - b * c);
  return Math.abs(size - 1) < 0.01 ? [d / size, -b / size, -c / size, a / size] : undefined;
}

const positionsOf = (line: Float64Array): Position[] =>
  Array.from({ length: line.length / 2 }, (_, k) => [wrapped(line[2 * k]), line[2 * k + 1]]);

function streamed(geometry: LineString | GeoJsonPolygon, projection: d3.GeoProjection): Float64Array[] {
  const lines: number[][] = [];
  const ignore = (): void => {};
  const sink = {
    point: (x: number, y: number) => lines[lines.length - 1].push(x, y),
    lineStart: () => lines.push([]),
    lineEnd: ignore,
    polygonStart: ignore,
    polygonEnd: ignore,
  };
  d3.geoStream(geometry, projection.stream(sink));
  return lines.map((line) => Float64Array.from(line));
}

/** d3 cuts polygons at the map's edge, and takes their winding to say which side is inside. */
export function cutPolygon(polygon: Polygon, projection: d3.GeoProjection): Shape {
  const coordinates = polygon.map(positionsOf).map((ring, i) => {
    const closed = [...ring, ring[0]];
    const isSmallSide = d3.geoArea({ type: 'Polygon', coordinates: [closed] }) < 2 * Math.PI;
    return isSmallSide === (i === 0) ? closed : closed.reverse();
  });
  return nestRings(streamed({ type: 'Polygon', coordinates }, projection).map(reversed));
}

export const cutLine = (line: Float64Array, projection: d3.GeoProjection): Float64Array[] =>
  streamed({ type: 'LineString', coordinates: positionsOf(line) }, projection);

/** Whether a ring, or an open line with its ends joined, crosses the meridian opposite `centre`. */
export function crossesBackMeridian(ring: Float64Array, centre: number): boolean {
  for (let i = 0, j = ring.length - 2; i < ring.length; j = i, i += 2)
    if (Math.abs(wrapped(ring[i] - centre) - wrapped(ring[j] - centre)) > 180) return true;
  return false;
}
