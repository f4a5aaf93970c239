import { gather } from '../../mesh/arrays.ts';
import { sum } from '../../mesh/geometry.ts';
import { edgesCross, forNearbyEdges } from '../../mesh/planar/crossings.ts';
import { DisjointSets } from '../../mesh/topology.ts';
import { append } from '../../support/collections.ts';
import { mapRings, type Ring, type Segments, type Shape, segmentsOf, tidied } from './polygons.ts';

/** Where borders meet, other than at the very same point. */
export interface Contacts {
  segments: Segments;
  /** Pairs of points that nearly coincide. */
  closePoints: [number, number][];
  /** For a segment, the points that lie on it between its ends. */
  pointsOn: Map<number, number[]>;
  /** For each shape, the others whose borders come close to its own. */
  neighbours: Set<number>[];
  /** Shapes with a border between two of their own parts, as files have at the antimeridian. */
  seamed: Set<number>;
  /** Pairs of segments that cross. */
  crossings: [number, number][];
}

/**
 * How tangled a map may be. Borders that were simplified one by one cross about once for every few points; a
 * scrambled ring or a stack of copies crosses with the square of its points, and would take hours to sort out.
 */
const TANGLE = {
  ownCrossings: (points: number): number => 10_000 + points,
  contacts: (points: number): number => 100_000 + 4 * points,
  nearbyPairs: (points: number): number => 20_000_000 + 30 * points,
};

/** `refuse` is called, with a shape that is at fault and what is wrong with it, as soon as it is too tangled. */
export function findContacts(
  shapes: Shape[],
  tolerance: number,
  refuse: (shape: number, cause: string) => never,
): Contacts {
  const segments = segmentsOf(shapes);
  const { points, edges, shapeOf } = segments;
  const neighbours = shapes.map(() => new Set<number>());
  const closePoints: Contacts['closePoints'] = [];
  const crossings: Contacts['crossings'] = [];
  const pointsOn = new Map<number, number[]>();
  const seamed = new Set<number>();
  const crossingsLeft = shapes.map((shape) =>
    TANGLE.ownCrossings(sum(shape.flat().map((ring) => ring.length / 2))),
  );
  const [mostContacts, mostPairs] = [TANGLE.contacts(shapeOf.length), TANGLE.nearbyPairs(shapeOf.length)];
  let [pairs, pointsOnSegments] = [0, 0];
  // Every point starts one segment, so looking at starts alone covers them all.
  const compare = (point: number, segment: number): void => {
    const x = points[2 * point] - points[2 * segment];
    const y = points[2 * point + 1] - points[2 * segment + 1];
    const endX = points[2 * edges[2 * segment + 1]] - points[2 * segment];
    const endY = points[2 * edges[2 * segment + 1] + 1] - points[2 * segment + 1];
    if (x * x + y * y <= tolerance ** 2) {
      if (x !== 0 || y !== 0) closePoints.push([point, segment]);
      return;
    }
    const squared = endX * endX + endY * endY;
    const along = x * endX + y * endY;
    if (along <= 0 || along >= squared || (x * endY - y * endX) ** 2 > tolerance ** 2 * squared) return;
    if ((x - endX) ** 2 + (y - endY) ** 2 <= tolerance ** 2) return;
    pointsOnSegments++;
    append(pointsOn, segment, point);
  };
  const coincide = (a: number, b: number): boolean =>
    points[2 * a] === points[2 * b] && points[2 * a + 1] === points[2 * b + 1];
  forNearbyEdges(points, edges, tolerance, (i, j) => {
    if (shapeOf[i] !== shapeOf[j]) {
      neighbours[shapeOf[i]].add(shapeOf[j]);
      neighbours[shapeOf[j]].add(shapeOf[i]);
    } else if (coincide(i, edges[2 * j + 1]) && coincide(j, edges[2 * i + 1])) seamed.add(shapeOf[i]);
    compare(i, j);
    compare(j, i);
    if (edgesCross(points, edges, i, j)) {
      crossings.push([i, j]);
      if (shapeOf[i] === shapeOf[j] && --crossingsLeft[shapeOf[i]] < 0)
        refuse(shapeOf[i], 'crosses itself too often to be untangled; its points may be in the wrong order');
    }
    const found = crossings.length + closePoints.length + pointsOnSegments;
    if (++pairs > mostPairs || found > mostContacts)
      refuse(shapeOf[j], 'is one of many that lie on top of one another; keep one layer of regions');
  });
  return { segments, closePoints, pointsOn, crossings, neighbours, seamed };
}

/**
 * Makes borders that touch share their points exactly. A point that merely lies on another's segment would
 * end up on one side of it or the other once both are moved.
 */
export function weld(shapes: Shape[], { segments, closePoints, pointsOn }: Contacts): Shape[] {
  const { points } = segments;
  const merged = new DisjointSets(points.length / 2);
  for (const [a, b] of closePoints) merged.join(a, b);
  let segment = 0;
  const distance = (point: number): number =>
    Math.hypot(points[2 * point] - points[2 * segment], points[2 * point + 1] - points[2 * segment + 1]);
  const welded = (ring: Ring): Ring => {
    const path: number[] = [];
    for (const end = segment + ring.length / 2; segment < end; segment++) {
      const between = pointsOn.get(segment)?.sort((a, b) => distance(a) - distance(b)) ?? [];
      for (const point of [segment, ...between]) path.push(merged.find(point));
    }
    return gather(points, 2, path);
  };
  return shapes.map((shape) => tidied(mapRings(shape, welded)));
}
