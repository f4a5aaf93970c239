import type { Geometry, Position } from 'geojson';
import { EquimapError, overLimit } from '../../messages.ts';
import { sum } from '../../support/arrays.ts';
import type { MapFeature } from '../types.ts';
import type { Ring, Shape } from './polygons.ts';

/** Far beyond any real coordinate system, and small enough that areas stay finite. */
const LARGEST_COORDINATE = 1e100;
const DEEPEST_COLLECTION = 32;

/** How many arrays enclose a position in each type of geometry. */
const NESTING = new Map([
  ['Point', 0],
  ['MultiPoint', 1],
  ['LineString', 1],
  ['MultiLineString', 2],
  ['Polygon', 2],
  ['MultiPolygon', 3],
]);

const isCoordinate = (value: unknown): boolean =>
  typeof value === 'number' && Math.abs(value) < LARGEST_COORDINATE;

/** The number of positions in `coordinates`. */
function checkCoordinates(coordinates: unknown, nesting: number, fail: (cause: string) => never): number {
  if (!Array.isArray(coordinates))
    fail('has coordinates that are missing or not nested as its type requires');
  if (nesting === 0) {
    if (isCoordinate(coordinates[0]) && isCoordinate(coordinates[1])) return 1;
    fail('has a position that is not two finite numbers');
  }
  let count = 0;
  for (const part of coordinates) count += checkCoordinates(part, nesting - 1, fail);
  return count;
}

/** Throws unless the geometry is well formed, and gives its number of positions. `place` starts the message. */
export function checkGeometry(geometry: Geometry | null, place: string, depth = 0): number {
  if (geometry === null) return 0;
  const fail = (cause: string): never => {
    throw new EquimapError('INVALID_FILE', `${place} ${cause}`);
  };
  if (geometry?.type === 'GeometryCollection') {
    if (!Array.isArray(geometry.geometries)) fail('has a damaged GeometryCollection');
    if (depth > DEEPEST_COLLECTION) {
      const cause = `has GeometryCollections nested more than the limit of ${DEEPEST_COLLECTION} deep`;
      throw overLimit(`${place} ${cause}`);
    }
    return sum(Array.from(geometry.geometries, (part) => checkGeometry(part, place, depth + 1)));
  }
  const nesting = NESTING.get(geometry?.type) ?? fail('has a geometry of no GeoJSON type');
  return geometry.coordinates?.length === 0 ? 0 : checkCoordinates(geometry.coordinates, nesting, fail);
}

function toPoints(positions: Position[]): Float64Array {
  const points = new Float64Array(2 * positions.length);
  for (let i = 0; i < points.length; i++) points[i] = positions[i >> 1][i & 1];
  return points;
}

function toPositions(points: Float64Array): Position[] {
  const positions: Position[] = [];
  for (let i = 0; i < points.length; i += 2) positions.push([points[i], points[i + 1]]);
  return positions;
}

const closed = (ring: Ring): Position[] => [...toPositions(ring), [ring[0], ring[1]]];

/** The polygons of a geometry, with their rings as they were given. */
export function shapeOf(geometry: Geometry | null): Shape {
  if (geometry?.type === 'GeometryCollection') return geometry.geometries.flatMap(shapeOf);
  if (geometry?.type !== 'Polygon' && geometry?.type !== 'MultiPolygon') return [];
  const polygons = geometry.type === 'Polygon' ? [geometry.coordinates] : geometry.coordinates;
  return polygons.filter((rings) => rings.length > 0).map((rings) => rings.map(toPoints));
}

/** The lines of a geometry, and each of its points as a line of one. */
export function linesOf(geometry: Geometry | null): Float64Array[] {
  if (geometry?.type === 'GeometryCollection') return geometry.geometries.flatMap(linesOf);
  if (geometry?.type === 'Point' && geometry.coordinates.length > 0)
    return [toPoints([geometry.coordinates])];
  if (geometry?.type === 'MultiPoint') return geometry.coordinates.map((position) => toPoints([position]));
  if (geometry?.type === 'LineString') return [toPoints(geometry.coordinates)];
  return geometry?.type === 'MultiLineString' ? geometry.coordinates.map(toPoints) : [];
}

/** The rings, lines and points of some features. */
export const allLines = (features: MapFeature[]): Float64Array[] =>
  features.flatMap(({ geometry }) => [...shapeOf(geometry).flat(), ...linesOf(geometry)]);

/** The geometry with `shape` for its polygons, and its points and lines taken along by `move`, which may cut them. */
export function rebuildGeometry(
  geometry: Geometry | null,
  shape: Shape,
  move: (line: Float64Array) => Float64Array[],
): Geometry | null {
  const moved = (): Position[][] => linesOf(geometry).flatMap((line) => move(line).map(toPositions));
  switch (geometry?.type) {
    case undefined:
      return null;
    case 'Point':
      return { type: 'Point', coordinates: moved()[0]?.[0] ?? [] };
    case 'MultiPoint':
      return { type: 'MultiPoint', coordinates: moved().flat() };
    case 'LineString':
    case 'MultiLineString': {
      const coordinates = moved();
      return geometry.type === 'LineString' && coordinates.length <= 1
        ? { type: 'LineString', coordinates: coordinates[0] ?? [] }
        : { type: 'MultiLineString', coordinates };
    }
    case 'GeometryCollection': {
      // The first member that has polygons takes them all.
      const holder = geometry.geometries.find((part) => shapeOf(part).length > 0);
      const kept = geometry.geometries.filter(
        (part) => part && (part === holder || shapeOf(part).length === 0),
      );
      const geometries = kept.map(
        (part) => rebuildGeometry(part, part === holder ? shape : [], move) as Geometry,
      );
      return { type: 'GeometryCollection', geometries };
    }
    default: {
      const coordinates = shape.map((polygon) => polygon.map(closed));
      return geometry?.type === 'Polygon' && shape.length <= 1
        ? { type: 'Polygon', coordinates: coordinates[0] ?? [] }
        : { type: 'MultiPolygon', coordinates };
    }
  }
}
