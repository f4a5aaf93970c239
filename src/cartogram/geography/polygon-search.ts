// What lies in or near a polygon.

import Flatbush from 'flatbush';
import { type Bounds, boundsOf } from '../../mesh/geometry.ts';
import { type Point, type Polygon, type Ring, ringArea, type Shape, segmentsOf } from './polygons.ts';

/** For each point, 1 if it is inside the polygon. One pass over the edges serves them all; they must rise in y. */
export function polygonContains(polygon: Polygon, points: Point[]): Uint8Array {
  const inside = new Uint8Array(points.length);
  for (const ring of polygon) {
    for (let i = 0, j = ring.length - 2; i < ring.length; j = i, i += 2) {
      const [low, high] = ring[i + 1] < ring[j + 1] ? [i, j] : [j, i];
      let k = 0;
      for (let end = points.length; k < end; ) {
        const middle = (k + end) >> 1;
        if (points[middle][1] < ring[low + 1]) k = middle + 1;
        else end = middle;
      }
      for (; k < points.length && points[k][1] < ring[high + 1]; k++) {
        const along = (points[k][1] - ring[low + 1]) / (ring[high + 1] - ring[low + 1]);
        if (points[k][0] < ring[low] + along * (ring[high] - ring[low])) inside[k] ^= 1;
      }
    }
  }
  return inside;
}

/**
 * A spatial index of boxes or points. There must be at least one.
 * @internal Flatbush is bundled, so the published types cannot name it.
 */
export function indexBoxes(boxes: (Bounds | Point)[]): Flatbush {
  const index = new Flatbush(boxes.length);
  for (const [left, top, right, bottom] of boxes) index.add(left, top, right, bottom);
  index.finish();
  return index;
}

/** Indexes some points, and gives a search for those that lie in a polygon and pass a test, the lowest first. */
export function pointFinder(points: Point[]): (polygon: Polygon, test: (p: number) => boolean) => number[] {
  const index = indexBoxes(points);
  return (polygon, test) => {
    const near = index
      .search(...boundsOf(polygon[0]), test)
      .sort((a, b) => points[a][1] - points[b][1] || a - b);
    const nearPoints = near.map((p) => points[p]);
    const inside = near.length > 0 ? polygonContains(polygon, nearPoints) : [];
    return near.filter((_, k) => inside[k]);
  };
}

/** The middle of the widest stretch of the polygon on the level line halfway up it. */
export function pointInside(polygon: Polygon): Point {
  const [minX, minY, , maxY] = boundsOf(polygon[0]);
  // Slightly off the middle, where gridded maps have their level edges.
  const y = minY + 0.5013 * (maxY - minY);
  const cuts: number[] = [];
  for (const ring of polygon) {
    for (let i = 0, j = ring.length - 2; i < ring.length; j = i, i += 2) {
      const along = (y - ring[i + 1]) / (ring[j + 1] - ring[i + 1]);
      if (ring[i + 1] > y !== ring[j + 1] > y) cuts.push(ring[i] + along * (ring[j] - ring[i]));
    }
  }
  cuts.sort((a, b) => a - b);
  let widest = 0;
  for (let k = 2; k < cuts.length; k += 2)
    if (cuts[k + 1] - cuts[k] > cuts[widest + 1] - cuts[widest]) widest = k;
  return [cuts.length > 0 ? (cuts[widest] + cuts[widest + 1]) / 2 : minX, y];
}

/** Sorts rings that do not cross into polygons: each clockwise one is a hole in the smallest outline round it. */
export function nestRings(rings: Ring[]): Shape {
  const measured = rings.map((ring) => ({ ring, area: ringArea(ring) }));
  let holes = measured
    .filter(({ area }) => area < 0)
    .map((hole) => ({ ...hole, point: pointInside([hole.ring]) }))
    .sort((a, b) => a.point[1] - b.point[1]);
  const outlines = measured.filter(({ area }) => area > 0).sort((a, b) => a.area - b.area);
  const polygons = outlines.map(({ ring, area }) => {
    const points = holes.map(({ point }) => point);
    const inside = polygonContains([ring], points);
    const own = new Set(holes.filter((hole, h) => inside[h] && -hole.area < area));
    holes = holes.filter((hole) => !own.has(hole));
    return [ring, ...[...own].map((hole) => hole.ring)];
  });
  return polygons.reverse();
}

/**
 * A spatial index of the segments of some polygons, and each segment's polygon.
 * @internal Flatbush is bundled, so the published types cannot name it.
 */
export function indexSegments(polygons: Polygon[]): { index: Flatbush; polygonOf: Uint32Array } {
  const { points, edges, shapeOf } = segmentsOf(polygons.map((polygon) => [polygon]));
  const index = new Flatbush(shapeOf.length);
  for (let i = 0; i < points.length; i += 2) {
    const j = 2 * edges[i + 1];
    index.add(...boundsOf([points[i], points[i + 1], points[j], points[j + 1]]));
  }
  index.finish();
  return { index, polygonOf: shapeOf };
}
