// Polygons and lines through a projection that may cut them.

import { type GeoProjection, geoArea, geoStream } from 'd3-geo';
import type { Polygon as GeoJsonPolygon, LineString, Position } from 'geojson';
import { nestRings, type Polygon, reversed, type Shape } from '../geography/polygons.ts';
import { wrapped } from './plane.ts';

const positionsOf = (line: Float64Array): Position[] =>
  Array.from({ length: line.length / 2 }, (_, k) => [wrapped(line[2 * k]), line[2 * k + 1]]);

function streamed(geometry: LineString | GeoJsonPolygon, projection: GeoProjection): Float64Array[] {
  const lines: number[][] = [];
  const ignore = (): void => {};
  const sink = {
    point: (x: number, y: number) => lines[lines.length - 1].push(x, y),
    lineStart: () => lines.push([]),
    lineEnd: ignore,
    polygonStart: ignore,
    polygonEnd: ignore,
  };
  geoStream(geometry, projection.stream(sink));
  return lines.map((line) => Float64Array.from(line));
}

/** d3 cuts polygons at the map's edge, and takes their winding to say which side is inside. */
export function cutPolygon(polygon: Polygon, projection: GeoProjection): Shape {
  const coordinates = polygon.map(positionsOf).map((ring, i) => {
    const closed = [...ring, ring[0]];
    const isSmallSide = geoArea({ type: 'Polygon', coordinates: [closed] }) < 2 * Math.PI;
    return isSmallSide === (i === 0) ? closed : closed.reverse();
  });
  return nestRings(streamed({ type: 'Polygon', coordinates }, projection).map(reversed));
}

export const cutLine = (line: Float64Array, projection: GeoProjection): Float64Array[] =>
  streamed({ type: 'LineString', coordinates: positionsOf(line) }, projection);

/** Whether a ring, or an open line with its ends joined, crosses the meridian opposite `centre`. */
export function crossesBackMeridian(ring: Float64Array, centre: number): boolean {
  for (let i = 0, j = ring.length - 2; i < ring.length; j = i, i += 2) {
    if (Math.abs(wrapped(ring[i] - centre) - wrapped(ring[j] - centre)) > 180) return true;
  }
  return false;
}
