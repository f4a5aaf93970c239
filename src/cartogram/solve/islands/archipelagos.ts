// The sea would hold the islands of a shrinking archipelago in their places, as specks far apart.

import { gather } from '../../../mesh/arrays.ts';
import { sum } from '../../../mesh/geometry.ts';
import { convexHull } from '../../../mesh/planar/convex-hull.ts';
import { countCrossings } from '../../../mesh/planar/crossings.ts';
import {
  type Polygon,
  polygonArea,
  polygonContains,
  type Shape,
  segmentsOf,
  shapeArea,
  shapeBounds,
  tidied,
} from '../../geography/polygons.ts';

/** It costs another pass, so it is done for those that shrink this much, and spread over this share of the map's area. */
const LEAST_SHRINKING = 2;
const LEAST_SPREAD = 0.15;

function hullOf(shape: Shape): Polygon {
  const points = Float64Array.from(shape.flatMap(([outline]) => [...outline]));
  return tidied([[gather(points, 2, convexHull(points))]])[0];
}

/** For each region that should shrink as a whole, sea and all, the hull round it. No other land is in one. */
export function archipelagosOf(regions: Shape[], targets: Float64Array): Map<number, Polygon> {
  const least = LEAST_SPREAD * sum(targets);
  const hulls = new Map<number, Polygon>();
  regions.forEach((shape, r) => {
    const [left, bottom, right, top] = shapeBounds(shape);
    if (
      shape.length < 2 ||
      shapeArea(shape) < LEAST_SHRINKING * targets[r] ||
      (right - left) * (top - bottom) < least
    )
      return;
    const hull = hullOf(shape);
    const others = [...regions.filter((_, other) => other !== r).flat(), ...hulls.values()];
    const corners = others.map(([ring]): [number, number] => [ring[0], ring[1]]).sort((a, b) => a[1] - b[1]);
    if (
      polygonArea(hull) < Math.max(least, 1.5 * shapeArea(shape)) ||
      polygonContains(hull, corners).includes(1)
    )
      return;
    if (others.some((polygon) => polygonContains(polygon, [[hull[0][0], hull[0][1]]])[0])) return;
    const { points, edges } = segmentsOf([others, [hull]]);
    if (countCrossings(points, edges) === 0) hulls.set(r, hull);
  });
  return hulls;
}
