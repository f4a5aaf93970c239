import { Clipper64, ClipType, FillRule, type Path64 } from 'clipper2-ts';
import { EquimapError } from '../../errors.ts';
import {
  mapRings,
  nestRings,
  pointFinder,
  pointInside,
  polygonArea,
  type Ring,
  type Shape,
  shapeArea,
  tidied,
} from './polygons.ts';
import { withSimpleRings } from './simple-rings.ts';
import { type Contacts, findContacts, weld } from './weld-borders.ts';

/** Points are rounded to this many steps across the map, because Clipper computes with whole numbers. */
const GRID = 2 ** 36;
const TOUCHING = 3 / GRID;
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
function pathsOf(shape: Shape): Path64[] {
  return shape.flatMap(([outline, ...holes]) => difference([toPath(outline)], holes.map(toPath)));
}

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
  const refuse = (shape: number, cause: string): never => {
    throw new EquimapError('LIMIT_EXCEEDED', `${name}: feature ${shape + 1} ${cause}`);
  };
  let shapes = given.map((shape) => tidied(mapRings(shape, snapped)));
  const areas = shapes.map(shapeArea);
  const trimmed = new Set<number>();
  const covered = new Map<number, number[]>();
  for (let round = 0; ; round++) {
    let contacts = findContacts(shapes, TOUCHING, refuse);
    if (contacts.closePoints.length + contacts.pointsOn.size > 0) {
      shapes = weld(shapes, contacts);
      contacts = findContacts(shapes, TOUCHING, refuse);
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
