// Makes a map's borders meet only at shared points: those that touch are welded, and overlaps are cut away.

import { Clipper64, ClipType, FillRule, type Path64 } from 'clipper2-ts';
import { edgesCross, forNearbyEdges } from '../../mesh/planar/crossings.ts';
import { DisjointSets } from '../../mesh/topology.ts';
import { errorAt } from '../../messages.ts';
import { append, gather, sum } from '../../support/arrays.ts';
import { nestRings, pointFinder, pointInside } from './polygon-search.ts';
import type { Ring, Segments, Shape } from './polygons.ts';
import { mapRings, polygonArea, segmentsOf, shapeArea, tidied } from './polygons.ts';
import { withSimpleRings } from './simple-rings.ts';

/** Points are rounded to this many steps across the map, because Clipper computes with whole numbers. */
const GRID = 2 ** 36;
const TOUCHING = 3 / GRID;

/** Where borders meet, other than at the very same point. */
interface Contacts {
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

/** Refuses the map, whose name is for the message, as soon as it is too tangled. */
function findContacts(shapes: Shape[], name: string): Contacts {
  const refuse = (shape: number, cause: string): never => {
    throw errorAt(name, `feature ${shape + 1} ${cause}`, 'LIMIT_EXCEEDED');
  };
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
    if (x * x + y * y <= TOUCHING ** 2) {
      if (x !== 0 || y !== 0) closePoints.push([point, segment]);
      return;
    }
    const squared = endX * endX + endY * endY;
    const along = x * endX + y * endY;
    if (along <= 0 || along >= squared || (x * endY - y * endX) ** 2 > TOUCHING ** 2 * squared) return;
    if ((x - endX) ** 2 + (y - endY) ** 2 <= TOUCHING ** 2) return;
    pointsOnSegments++;
    append(pointsOn, segment, point);
  };
  const coincide = (a: number, b: number): boolean =>
    points[2 * a] === points[2 * b] && points[2 * a + 1] === points[2 * b + 1];
  forNearbyEdges(points, edges, TOUCHING, (i, j) => {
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
function weld(shapes: Shape[], { segments, closePoints, pointsOn }: Contacts): Shape[] {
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

/** Rounding a new corner can make a new crossing, so it takes a few rounds. */
const MOST_ROUNDS = 8;
/** A shape that would keep less than this share of its area is a second layer, not an overlap. */
const LEAST_KEPT = 0.02;
/** A change of less than this share of a shape's area is not worth telling anyone. */
const NOTABLE = 1e-5;

export interface Untangled {
  shapes: Shape[];
  /** The shapes whose area has changed, because they crossed themselves or gave up ground. */
  trimmed: number[];
  /** The shapes that are all but hidden under others, and were left so, each with those others. */
  covered: Map<number, number[]>;
  /** For each shape, those that it borders on. */
  neighbours: Set<number>[];
}

const snapped = (ring: Ring): Ring => ring.map((value) => Math.round(value * GRID) / GRID);

const toPath = (ring: Ring): Path64 =>
  Array.from({ length: ring.length / 2 }, (_, i) => ({ x: ring[2 * i] * GRID, y: ring[2 * i + 1] * GRID }));

function difference(subject: Path64[], clip: Path64[]): Path64[] {
  const clipper = new Clipper64();
  clipper.preserveCollinear = true;
  clipper.addSubject(subject);
  clipper.addClip(clip);
  const result: Path64[] = [];
  clipper.execute(ClipType.Difference, FillRule.NonZero, result);
  return result;
}

/** Outlines that cross only themselves or one another, with each polygon's holes cut out of it alone. */
const pathsOf = (shape: Shape): Path64[] =>
  shape.flatMap(([outline, ...holes]) => difference([toPath(outline)], holes.map(toPath)));

function subtract(shape: Shape, other: Shape): Shape {
  const paths = difference(pathsOf(shape), pathsOf(other));
  const rings = paths.map((path) => Float64Array.from(path.flatMap(({ x, y }) => [x / GRID, y / GRID])));
  return tidied(nestRings(rings));
}

/** For each shape, the shapes that lie on it. It may be among them itself. */
class Overlaps extends Map<number, Set<number>> {
  add(under: number, over: number): void {
    this.set(under, (this.get(under) ?? new Set<number>()).add(over));
  }
}

/** Finds polygons that lie on a larger one, as an enclave does when no hole was cut for it. */
function addEnclaves(shapes: Shape[], overlaps: Overlaps): void {
  const polygons = shapes
    .flatMap((shape, s) =>
      shape.map((rings) => ({ s, rings, area: polygonArea(rings), point: pointInside(rings) })),
    )
    .sort((a, b) => a.point[1] - b.point[1]);
  if (polygons.length === 0) return;
  const findIn = pointFinder(polygons.map(({ point }) => point));
  polygons.forEach((outer, j) => {
    const isSmaller = (i: number): boolean => (outer.area - polygons[i].area || j - i) > 0;
    for (const i of findIn(outer.rings, isSmaller)) overlaps.add(outer.s, polygons[i].s);
  });
}

/** Of two shapes whose borders cross, the smaller lies on the larger. */
function addCrossings({ segments, crossings }: Contacts, areas: number[], overlaps: Overlaps): void {
  for (const [i, j] of crossings) {
    const [a, b] = [segments.shapeOf[i], segments.shapeOf[j]];
    if (overlaps.get(a)?.has(b) || overlaps.get(b)?.has(a)) continue;
    if (areas[a] > areas[b]) overlaps.add(a, b);
    else overlaps.add(b, a);
  }
}

/**
 * Makes a map, within a half of the origin, whose borders do not cross: where shapes overlap, the smaller keeps
 * the ground. Gaps are left as they are.
 */
export function removeOverlaps(given: Shape[], name: string): Untangled {
  let shapes = given.map((shape) => tidied(mapRings(shape, snapped)));
  const areas = shapes.map(shapeArea);
  const trimmed = new Set<number>();
  const covered = new Map<number, number[]>();
  for (let round = 0; ; round++) {
    let contacts = findContacts(shapes, name);
    if (contacts.closePoints.length + contacts.pointsOn.size > 0) {
      shapes = weld(shapes, contacts);
      contacts = findContacts(shapes, name);
    }
    const overlaps = new Overlaps();
    if (round === 0) {
      addEnclaves(shapes, overlaps);
      for (const s of contacts.seamed) overlaps.add(s, s);
    }
    addCrossings(contacts, areas, overlaps);
    for (const s of covered.keys()) overlaps.delete(s);
    const { neighbours } = contacts;
    if (overlaps.size === 0 || round === MOST_ROUNDS)
      return { shapes: shapes.map(withSimpleRings), trimmed: [...trimmed], covered, neighbours };
    for (const [s, over] of overlaps) {
      const others = [...over].filter((other) => other !== s);
      const above = others.flatMap((other) => shapes[other]);
      const rest = subtract(shapes[s], above);
      const area = shapeArea(rest);
      if (others.length > 0 && area < LEAST_KEPT * areas[s]) covered.set(s, others);
      else {
        shapes[s] = rest;
        if (Math.abs(area - areas[s]) > NOTABLE * areas[s]) trimmed.add(s);
      }
    }
  }
}
