// Triangulates what lies outside a map's boundary loops, and joins that to the map.

import { EquimapError } from '../../errors.ts';
import { concatenated, gather } from '../../mesh/arrays.ts';
import { boundsOf } from '../../mesh/geometry.ts';
import { triangulateRegion } from '../../mesh/planar/triangulate.ts';
import { loopEdges } from '../../mesh/topology.ts';
import type { Domain } from './domain.ts';

/** Boundary loops by themselves. Their points are numbered loop after loop, and their edges have the sea on their left. */
export interface Boundary {
  /** The land's vertex for each point. */
  vertices: Uint32Array;
  points: Float64Array;
  edges: Uint32Array;
  centre: [x: number, y: number];
  radius: number;
}

export function boundaryOf(points: Float64Array, loops: Uint32Array[]): Boundary {
  const vertices = concatenated(loops);
  const loopPoints = gather(points, 2, vertices);
  let first = 0;
  const edges = loopEdges(
    loops.map((loop) => {
      first += loop.length;
      return loop.map((_, i) => first - 1 - i);
    }),
  );
  const [minX, minY, maxX, maxY] = boundsOf(loopPoints);
  const [x, y] = [(minX + maxX) / 2, (minY + maxY) / 2];
  const radius = vertices.reduce(
    (most, v) => Math.max(most, Math.hypot(points[2 * v] - x, points[2 * v + 1] - y)),
    0,
  );
  return { vertices, points: loopPoints, edges, centre: [x, y], radius };
}

export function circle([x, y]: Boundary['centre'], radius: number, count: number): number[] {
  const angles = Array.from({ length: count }, (_, i) => (2 * Math.PI * i) / count);
  return angles.flatMap((angle) => [x + radius * Math.cos(angle), y + radius * Math.sin(angle)]);
}

export interface Exterior {
  /** The boundary's points, then the inner ones, then the frame's. */
  points: Float64Array;
  triangles: Uint32Array;
}

/** Triangulates between the boundary and a frame round it, through those of the `inner` points that lie there. */
export function triangulateExterior(
  boundary: Boundary,
  inner: ArrayLike<number>,
  frame: number[],
): Exterior | undefined {
  const points = concatenated([boundary.points, Float64Array.from(inner), Float64Array.from(frame)]);
  const firstOfFrame = (points.length - frame.length) / 2;
  const frameLoop = Array.from({ length: frame.length / 2 }, (_, i) => firstOfFrame + i);
  // At unit size, because delaunator takes points within an absolute distance for one.
  const unit = 2 ** -Math.round(Math.log2(boundary.radius));
  const triangles = triangulateRegion(
    points.map((value) => value * unit),
    concatenated([boundary.edges, loopEdges([frameLoop])]),
  );
  return triangles && { points, triangles };
}

/** Appends the exterior to the land, without the points that it does not use. */
export function joinToLand(
  landPoints: Float64Array,
  landTriangles: Uint32Array,
  boundary: Boundary,
  exterior: Exterior,
): Pick<Domain, 'points' | 'triangles' | 'landVertices' | 'landTriangles'> {
  const numbers = new Uint32Array(exterior.points.length / 2);
  for (const point of exterior.triangles) numbers[point] = 1;
  numbers.set(boundary.vertices);
  const seaPoints: number[] = [];
  for (let point = boundary.vertices.length; point < numbers.length; point++) {
    if (!numbers[point]) continue;
    numbers[point] = (landPoints.length + seaPoints.length) / 2;
    seaPoints.push(exterior.points[2 * point], exterior.points[2 * point + 1]);
  }
  const points = new Float64Array(landPoints.length + seaPoints.length);
  points.set(landPoints);
  points.set(seaPoints, landPoints.length);
  const triangles = new Uint32Array(landTriangles.length + exterior.triangles.length);
  triangles.set(landTriangles);
  triangles.set(
    exterior.triangles.map((point) => numbers[point]),
    landTriangles.length,
  );
  return { points, triangles, landVertices: landPoints.length / 2, landTriangles: landTriangles.length / 3 };
}

export function noRoomForSea(): EquimapError {
  return new EquimapError(
    'UNSOLVABLE',
    'the outline of the initial map touches itself, so no sea fits round it',
  );
}
