import { EquimapError } from '../../errors.ts';
import { concatenated } from '../../mesh/arrays.ts';
import { triangulateRegion } from '../../mesh/planar/triangulate.ts';
import { loopEdges } from '../../mesh/topology.ts';
import type { Domain } from './domain.ts';
import type { Shore } from './shore.ts';

export interface Water {
  /** The shore's points, then the inner ones, then the frame's. */
  points: Float64Array;
  triangles: Uint32Array;
}

/** Triangulates between the shore and a frame round it, through those of the `inner` points that lie there. */
export function fillWithWater(shore: Shore, inner: ArrayLike<number>, frame: number[]): Water | undefined {
  const points = concatenated([shore.points, Float64Array.from(inner), Float64Array.from(frame)]);
  const firstOfFrame = (points.length - frame.length) / 2;
  const frameLoop = Array.from({ length: frame.length / 2 }, (_, i) => firstOfFrame + i);
  // At unit size, because delaunator takes points within an absolute distance for one.
  const unit = 2 ** -Math.round(Math.log2(shore.radius));
  const triangles = triangulateRegion(
    points.map((value) => value * unit),
    concatenated([shore.edges, loopEdges([frameLoop])]),
  );
  return triangles && { points, triangles };
}

/** Appends the water to the land, without the points that it does not use. */
export function joinToLand(
  landPoints: Float64Array,
  landTriangles: Uint32Array,
  shore: Shore,
  water: Water,
): Pick<Domain, 'points' | 'triangles' | 'landVertices' | 'landTriangles'> {
  const numbers = new Uint32Array(water.points.length / 2);
  for (const point of water.triangles) numbers[point] = 1;
  numbers.set(shore.vertices);
  const seaPoints: number[] = [];
  for (let point = shore.vertices.length; point < numbers.length; point++) {
    if (!numbers[point]) continue;
    numbers[point] = (landPoints.length + seaPoints.length) / 2;
    seaPoints.push(water.points[2 * point], water.points[2 * point + 1]);
  }
  const points = new Float64Array(landPoints.length + seaPoints.length);
  points.set(landPoints);
  points.set(seaPoints, landPoints.length);
  const triangles = new Uint32Array(landTriangles.length + water.triangles.length);
  triangles.set(landTriangles);
  triangles.set(
    water.triangles.map((point) => numbers[point]),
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
