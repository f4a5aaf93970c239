// GEOS and the OGC allow no ring to touch itself, and no holes that touch so as to cut their polygon in two.

import { groupByKey } from '../../mesh/topology.ts';
import { firstEqual, gather, mixBits } from '../../support/arrays.ts';
import { nestRings } from './polygon-search.ts';
import { type Polygon, type Ring, type Shape, segmentsOf } from './polygons.ts';

/** For each point, the first one at the same place. */
function firstCopies(points: Float64Array): Uint32Array {
  const words = new Int32Array(points.buffer, points.byteOffset, 2 * points.length);
  const hashes = new Int32Array(points.length / 2).map((_, p) =>
    mixBits(words[4 * p] ^ mixBits(words[4 * p + 1] ^ mixBits(words[4 * p + 2] ^ mixBits(words[4 * p + 3])))),
  );
  return firstEqual(
    hashes,
    (a, b) => points[2 * a] === points[2 * b] && points[2 * a + 1] === points[2 * b + 1],
  );
}

/** How often the ring comes back to a point that it has left. */
export function countSelfTouches(ring: Ring): number {
  const first = firstCopies(ring);
  return first.filter(
    (copy, p) => copy !== p && copy !== first[p - 1] && !first.subarray(p).every((rest) => rest === 0),
  ).length;
}

function splitPolygon(polygon: Polygon): Shape {
  const { points, edges } = segmentsOf([[polygon]]);
  // Adding zero turns -0 into 0, whose bits differ.
  const place = firstCopies(points.map((value) => value + 0));
  if (place.every((first, p) => first === p)) return [polygon];
  const { starts, entries } = groupByKey(place, place.length);
  const endOf = (edge: number): number => place[edges[2 * edge + 1]];
  const isUsed = new Uint8Array(place.length);
  const unusedFrom = (point: number): Uint32Array =>
    entries.subarray(starts[point], starts[point + 1]).filter((edge) => !isUsed[edge]);
  // An edge that is walked both ways bounds nothing.
  for (let edge = 0; edge < place.length; edge++) {
    const back = isUsed[edge]
      ? undefined
      : unusedFrom(endOf(edge)).find((other) => endOf(other) === place[edge]);
    if (back !== undefined) isUsed[edge] = isUsed[back] = 1;
  }
  const heading = (from: number, to: number): number =>
    Math.atan2(points[2 * to + 1] - points[2 * from + 1], points[2 * to] - points[2 * from]);
  // Going on along the next border clockwise keeps to one patch of ground.
  const following = (edge: number): number | undefined => {
    const turn = (next: number): number =>
      (heading(endOf(edge), edge) - heading(next, endOf(next)) + 2 * Math.PI) % (2 * Math.PI);
    return unusedFrom(endOf(edge)).sort((a, b) => turn(a) - turn(b))[0];
  };
  const rings: Ring[] = [];
  for (let start = isUsed.indexOf(0); start >= 0; start = isUsed.indexOf(0, start)) {
    const path = [place[start]];
    const depthOf = new Map([[place[start], 0]]);
    for (let edge: number | undefined = start; edge !== undefined; ) {
      isUsed[edge] = 1;
      const loop = path.splice(depthOf.get(endOf(edge)) ?? path.length);
      for (const point of loop) depthOf.delete(point);
      if (loop.length > 2) rings.push(gather(points, 2, loop));
      depthOf.set(endOf(edge), path.push(endOf(edge)) - 1);
      edge = path.length > 1 ? following(edge) : undefined;
    }
  }
  return nestRings(rings);
}

/** The same ground, with rings parted wherever they touch. They must not cross, and must share the points where they meet. */
export const withSimpleRings = (shape: Shape): Shape => shape.flatMap(splitPolygon);
