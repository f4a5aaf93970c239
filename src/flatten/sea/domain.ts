// The land in its sea, and what every sea is made by: what lies outside the boundary loops is triangulated, and joined on.

import { boundsOf } from '../../mesh/geometry.ts';
import { triangulateRegion } from '../../mesh/planar/triangulate.ts';
import { loopEdges } from '../../mesh/topology.ts';
import { type EquimapError, unsolvable } from '../../messages.ts';
import type { Constraints, Ties } from '../../optimize/constraints.ts';
import { concatenated, gather, scale } from '../../support/arrays.ts';
import type { Land } from '../land.ts';

/** Land and sea as one mesh. The land's vertices and triangles come first, in their own order. */
export interface Domain {
  points: Float64Array;
  triangles: Uint32Array;
  landVertices: number;
  landTriangles: number;
  /** Vertices from this one on are the sea's outer edge. While they stay, an unfolded mesh cannot overlap. */
  firstFixed: number;
  /** For each triangle of the sea, the hole it lies in, or -1. */
  holeOf: Int32Array;
  /** A sea with hardly any vertices of its own needs no new ones when it degrades, and is mended by flips. */
  isBare?: boolean;
  /** For the land's vertices, if any are pinned or on a fixed outline. */
  constraints?: Constraints;
  /** The two sides of a tube's seam. */
  ties?: Ties;
  /** Set only inside a fixed outline, which has no open sea: the stretches of boundary that leave it, with both ends. */
  pockets?: Uint32Array[];
}

export type FlatMesh = Pick<Domain, 'points' | 'triangles'>;

/** Triangles to be surrounded. All loops have the land on their left. */
export type BoundedMesh = Pick<Land, 'triangles' | 'outlines' | 'holes'>;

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
  const vertices = concatenated([new Uint32Array(0), ...loops]);
  const loopPoints = gather(points, 2, vertices);
  let first = 0;
  const backwards = loops.map((loop) => {
    first += loop.length;
    return loop.map((_, i) => first - 1 - i);
  });
  const [minX, minY, maxX, maxY] = boundsOf(loopPoints);
  const [x, y] = [(minX + maxX) / 2, (minY + maxY) / 2];
  let radius = 0;
  for (const v of vertices) radius = Math.max(radius, Math.hypot(points[2 * v] - x, points[2 * v + 1] - y));
  return { vertices, points: loopPoints, edges: loopEdges(backwards), centre: [x, y], radius };
}

export function circle([x, y]: Boundary['centre'], radius: number, count: number): number[] {
  const angles = Array.from({ length: count }, (_, i) => (2 * Math.PI * i) / count);
  return angles.flatMap((angle) => [x + radius * Math.cos(angle), y + radius * Math.sin(angle)]);
}

/**
 * Triangulates between the boundary and a frame round it, through those of the `inner` points that lie there. The points
 * are the boundary's, then the inner ones, then the frame's.
 */
export function triangulateExterior(
  boundary: Boundary,
  inner: number[] | Float64Array,
  frame: number[],
): FlatMesh | undefined {
  const points = concatenated([boundary.points, Float64Array.from(inner), Float64Array.from(frame)]);
  const firstOfFrame = (points.length - frame.length) / 2;
  const frameLoop = Array.from({ length: frame.length / 2 }, (_, i) => firstOfFrame + i);
  // At unit size, because delaunator takes points within an absolute distance for one.
  const unit = 2 ** -Math.round(Math.log2(boundary.radius));
  const edges = concatenated([boundary.edges, loopEdges([frameLoop])]);
  const triangles = triangulateRegion(scale(points.slice(), unit), edges);
  return triangles && { points, triangles };
}

type Joined = FlatMesh & Pick<Domain, 'landVertices' | 'landTriangles'>;

/** Appends the exterior to the land, without the points that it does not use. */
export function joinToLand(land: FlatMesh, boundary: Boundary, exterior: FlatMesh): Joined {
  const numbers = new Uint32Array(exterior.points.length / 2);
  for (const point of exterior.triangles) numbers[point] = 1;
  numbers.set(boundary.vertices);
  const seaPoints: number[] = [];
  for (let point = boundary.vertices.length; point < numbers.length; point++) {
    if (!numbers[point]) continue;
    numbers[point] = (land.points.length + seaPoints.length) / 2;
    seaPoints.push(exterior.points[2 * point], exterior.points[2 * point + 1]);
  }
  return {
    points: concatenated([land.points, Float64Array.from(seaPoints)]),
    triangles: concatenated([land.triangles, exterior.triangles.map((point) => numbers[point])]),
    landVertices: land.points.length / 2,
    landTriangles: land.triangles.length / 3,
  };
}

export const noRoomForSea = (): EquimapError =>
  unsolvable('the outline of the initial map touches itself, so no sea fits round it');
