import { Clipper64, ClipType, FillRule, type Path64 } from 'clipper2-ts';
import Flatbush from 'flatbush';
import { boundsOf } from '../mesh/geometry.ts';
import {
  mapRings,
  nestRings,
  pointInside,
  polygonArea,
  polygonContains,
  type Ring,
  type Shape,
  shapeArea,
  tidied,
} from './shapes.ts';
import { findContacts, weld } from './weld.ts';

/** Points are rounded to this many steps across the map, because Clipper computes with whole numbers. */
const GRID = 2 ** 36;
const TOUCHING = 3 / GRID;
/** Rounding a new corner can make a new crossing, so it takes a few rounds. */
const MOST_ROUNDS = 8;
/** A shape that would keep less than this share of its area is a second layer, not an overlap. */
const LEAST_KEPT = 0.02;

export interface Mended {
  shapes: Shape[];
  /** The shapes that crossed themselves or gave up ground. */
  trimmed: number[];
  /** The shapes that are all but hidden under others, and were left so. */
  covered: number[];
  /** For each shape, those that it borders on. */
  neighbours: Set<number>[];
}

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

function subtract(shape: Shape, others: Shape[]): Shape {
  const paths = difference(pathsOf(shape), others.flatMap(pathsOf));
  return tidied(
    nestRings(paths.map((path) => Float64Array.from(path.flatMap(({ x, y }) => [x / GRID, y / GRID])))),
  );
}

/** For each shape, the shapes that lie on it. It may be among them itself. */
class Overlaps extends Map<number, Set<number>> {
  add(under: number, over: number): void {
    this.set(under, (this.get(under) ?? new Set<number>()).add(over));
  }
}

/** Finds polygons that lie on a larger one, as an enclave does when no hole was cut for it. */
function addEnclaves(shapes: Shape[], overlaps: Overlaps): void {
  const polygons = shapes.flatMap((shape, s) =>
    shape.map((rings) => ({ s, rings, area: polygonArea(rings) })),
  );
  if (polygons.length === 0) return;
  const index = new Flatbush(polygons.length);
  for (const { rings } of polygons) index.add(...boundsOf(rings[0]));
  index.finish();
  polygons.forEach((inner, i) => {
    const [x, y] = pointInside(inner.rings);
    for (const j of index.search(x, y, x, y)) {
      const outer = polygons[j];
      if ((outer.area - inner.area || j - i) > 0 && polygonContains(outer.rings, x, y))
        overlaps.add(outer.s, inner.s);
    }
  });
}

/**
 * Makes a map, within a half of the origin, whose borders do not cross: where shapes overlap, the smaller keeps
 * the ground. Gaps are left as they are.
 */
export function mendShapes(given: Shape[]): Mended {
  let shapes = given.map((shape) =>
    tidied(mapRings(shape, (ring) => ring.map((value) => Math.round(value * GRID) / GRID))),
  );
  const areas = shapes.map(shapeArea);
  const trimmed = new Set<number>();
  const covered = new Set<number>();
  let neighbours: Set<number>[] = [];
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const contacts = findContacts(shapes, TOUCHING);
    neighbours = contacts.neighbours;
    const needsWelding = contacts.closePoints.length + contacts.pointsOn.size > 0;
    if (needsWelding) shapes = weld(shapes, contacts);
    const { segments, crossings } = needsWelding ? findContacts(shapes, TOUCHING) : contacts;
    const overlaps = new Overlaps();
    if (round === 0) addEnclaves(shapes, overlaps);
    for (const [i, j] of crossings) {
      const [a, b] = [segments.shapeOf[i], segments.shapeOf[j]];
      if (overlaps.get(a)?.has(b) || overlaps.get(b)?.has(a)) continue;
      if (areas[a] > areas[b]) overlaps.add(a, b);
      else overlaps.add(b, a);
    }
    for (const s of covered) overlaps.delete(s);
    if (overlaps.size === 0) break;
    for (const [s, over] of overlaps) {
      const rest = subtract(
        shapes[s],
        [...over].filter((other) => other !== s).map((other) => shapes[other]),
      );
      if (shapeArea(rest) < LEAST_KEPT * areas[s]) covered.add(s);
      else {
        shapes[s] = rest;
        trimmed.add(s);
      }
    }
  }
  return { shapes, trimmed: [...trimmed], covered: [...covered], neighbours };
}
