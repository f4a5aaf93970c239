import { signedArea } from '../geometry.ts';

/** The numbers of the points, from left to right. */
export function leftToRight(points: Float64Array): number[] {
  return Array.from({ length: points.length / 2 }, (_, i) => i).sort(
    (a, b) => points[2 * a] - points[2 * b] || points[2 * a + 1] - points[2 * b + 1],
  );
}

/** The anticlockwise hull of some of the points, which must be in order from left to right. Andrew's monotone chain. */
export function convexHull(points: Float64Array, sorted: number[] = leftToRight(points)): number[] {
  const hull: number[] = [];
  for (const chain of [sorted, sorted.toReversed()]) {
    const first = hull.length;
    for (const point of chain) {
      while (
        hull.length > first + 1 &&
        signedArea(points, hull[hull.length - 2], hull[hull.length - 1], point) <= 0
      )
        hull.pop();
      hull.push(point);
    }
    hull.pop();
  }
  return hull;
}
