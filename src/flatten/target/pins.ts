// Springs draw the pinned vertices to their places, ever harder and without a fold. There they are held.

import { boundsOf, moved, planeDistance, signedAreas } from '../../mesh/geometry.ts';
import type { Surface } from '../../mesh/mesh.ts';
import { counted, grouped, invalidOption, percent } from '../../messages.ts';
import { applyConstraints, CONSTRAINT } from '../../optimize/constraints.ts';
import { type Energy, withChordLimits, withSprings } from '../../optimize/energy.ts';
import { firstCollapse } from '../../optimize/line-search.ts';
import type { NewtonStep } from '../../optimize/newton-system.ts';
import { gather, indicesOf, scale, scatter } from '../../support/arrays.ts';
import { type Land, meshVertexOf } from '../land.ts';
import type { Hold, Refiner } from '../refine/refine.ts';
import { isUnfolded, medianOf } from '../result/quality.ts';
import type { Domain } from '../sea/domain.ts';
import type { Pin } from '../types.ts';
import { framing, type Goal, inverted } from './goal.ts';

const MU = 0.05;
/** The map settles for a few steps before anything pulls on it. */
const SLACK_STEPS = 2;
const MOST_STEPS = 80;
const STIFFNESS = { first: 0.1, growth: 1.8, most: 300 };
/** A spring may be stiffer still while its force is under this, so that a near miss is made up and a far one crushes nothing. */
const MOST_FORCE = 30;
/** The last bit of the way is taken at once, if each triangle keeps this share of its area. */
export const KEPT_AREA = 0.7;
/** A chord of a disk may grow by this factor, or to this share of the radius, where it is 0.5% of that inside the circle. */
const CHORD = { growth: 1.25, ofRadius: 0.2 };
/** A pin is met within this share of the map's size. */
const MET = 1e-6;

export const longest = (moves: Float64Array): number =>
  moves.reduce((most, x) => Math.max(most, Math.abs(x)), 0);

/** The map with the vertices at their `places`, as far as their constraints let them go, if that is only a short way. */
function snapped(domain: Domain, vertices: number[], places: Float64Array): Float64Array | undefined {
  const { points, triangles, constraints } = domain;
  const there = points.slice();
  scatter(places, 2, vertices, there);
  if (constraints) applyConstraints(constraints, points, there);
  const move = there.map((value, i) => value - points[i]);
  const isShort = firstCollapse(points, move, triangles, KEPT_AREA) >= 1 && isUnfolded(there, triangles);
  return isShort ? there : undefined;
}

/** A map on which springs can pull, in the plane or on the sphere. */
export interface Pull {
  /** A Newton step, with springs of this stiffness unless it is 0. */
  step(mu: number, stiffness: number): NewtonStep | undefined;
  /** Puts the vertices on their pins if that is only a short way, and gives 0. Otherwise gives the longest way. */
  snap(): number;
}

/** Yields after each step. Pins that cannot be reached are left where they got to. */
export function* pullToPins(pull: Pull): Generator<void, void> {
  for (let step = 0, miss = Infinity; step < MOST_STEPS && miss > 0; step++) {
    const most = Math.max(STIFFNESS.most, MOST_FORCE / miss);
    const stiffness = Math.min(most, STIFFNESS.first * STIFFNESS.growth ** (step - SLACK_STEPS));
    const result = pull.step(MU, step < SLACK_STEPS ? 0 : stiffness);
    if (step >= SLACK_STEPS) miss = pull.snap();
    yield;
    if (!result || (stiffness === most && result.energy > 0.998 * result.energyBefore)) return;
  }
}

/** Words for the triangles with a pin at every corner, which are the usual reason why pins cannot be met. */
export function describePinnedTriangles(triangles: Uint32Array, pins: Pin[]): string[] {
  const pinned = new Set(pins.map(({ vertex }) => vertex));
  const isPinned = (h: number): boolean => pinned.has(triangles[h]);
  const { length } = triangles.filter(
    (_, h) => h % 3 === 0 && isPinned(h) && isPinned(h + 1) && isPinned(h + 2),
  );
  if (length === 0) return [];
  return [
    `${counted(length, 'triangle has', 'triangles have')} a pin at every corner, so the pins decide the area, and may turn it over; leave some of those pins out`,
  ];
}

/**
 * Pins can shrink the holes in a fixed outline, or crowd the land to one side of it. Land with room to spare would cut
 * across a disk to be rid of it. So the map is scaled until its median triangle is right, and long chords are resisted.
 */
function holdFor({ triangles, outlines }: Land, { target }: Goal, { constraints, points }: Domain): Hold {
  const rim = outlines[0].filter((v) => constraints?.[v] === CONSTRAINT.onCircle);
  const limits = Float64Array.from(rim, (v, i) =>
    Math.max(
      CHORD.ofRadius * Math.hypot(points[2 * v], points[2 * v + 1]),
      CHORD.growth * planeDistance(points, v, rim[(i + 1) % rim.length]),
    ),
  );
  return {
    added: (energy) => withChordLimits(energy, rim, limits),
    prepare(from, targets): Float64Array {
      if (target === 'free') return from;
      const median = medianOf(signedAreas(from, triangles).map((area, t) => area / targets[t]));
      return scale(from.slice(), 1 / Math.sqrt(median));
    },
  };
}

/** Draws a flat map to its pins, and holds it there. */
export function* drawPins(land: Land, goal: Goal, refiner: Refiner): Generator<void, void> {
  const vertices = goal.pins.map(({ vertex }) => vertex);
  const given = Float64Array.from(goal.pins.flatMap(({ u, v }) => [u, v]));
  const placesNow = (): Float64Array => moved(given, inverted(framing(land, goal, refiner.domain.points, 0)));
  const hold = holdFor(land, goal, refiner.domain);
  yield* pullToPins({
    step(mu, stiffness): NewtonStep | undefined {
      const added = (energy: Energy): Energy =>
        withSprings(hold.added(energy), { vertices, places: placesNow(), stiffness });
      refiner.hold = { ...hold, added };
      return refiner.step(mu, stiffness > 0);
    },
    snap(): number {
      const [{ domain }, places] = [refiner, placesNow()];
      const points = snapped(domain, vertices, places);
      if (points) refiner.domain = { ...domain, points };
      return points ? 0 : longest(gather(domain.points, 2, vertices).map((x, i) => x - places[i]));
    },
  });
  refiner.hold = hold;
  // A single pin, or two, only place a free map.
  if (goal.target === 'free' && vertices.length < 3) return;
  const { constraints: before = [], landVertices } = refiner.domain;
  const constraints = new Uint8Array(landVertices);
  constraints.set(before);
  for (const v of vertices) constraints[v] = CONSTRAINT.fixed;
  refiner.domain = { ...refiner.domain, constraints };
}

/** Words for the pins that a finished map misses, if it does. `shares` are their distances over the map's size. */
export function describeMisses(surface: Surface, pins: Pin[], shares: number[]): string[] {
  const missed = indicesOf(shares, (share) => share > MET).sort((a, b) => shares[b] - shares[a]);
  if (missed.length === 0) return [];
  const worst = `vertex ${meshVertexOf(surface, pins[missed[0]].vertex)} is ${percent(shares[missed[0]])} of the map's size from its pin`;
  return [
    `${counted(missed.length, 'pin')} could not be met without a fold or leaving the outline, so this is the nearest map found: ${worst}`,
  ];
}

export function describeMissedPins(surface: Surface, points: Float64Array, pins: Pin[]): string[] {
  const [left, bottom, right, top] = boundsOf(points);
  const size = Math.max(right - left, top - bottom);
  const shares = pins.map(
    ({ vertex, u, v }) => Math.hypot(points[2 * vertex] - u, points[2 * vertex + 1] - v) / size,
  );
  return describeMisses(surface, pins, shares);
}

/** The pins on the surface's own vertices. A vertex on a seam is pinned where it has the UV of its own number. */
export function givenPins({ mesh, sourceCorner, triangles }: Surface, pins: readonly Pin[]): Pin[] {
  if (pins.length === 0) return [];
  const own = new Int32Array(mesh.positions.length / 3).fill(-1);
  for (let h = triangles.length - 1; h >= 0; h--) own[mesh.indices[sourceCorner[h]]] = triangles[h];
  const found = new Map<number, Pin>();
  for (const { vertex, u, v } of pins) {
    if (!(own[vertex] >= 0))
      throw invalidOption(
        `the pinned vertex ${vertex} is in no face; the mesh has ${grouped(own.length)} vertices, counted from 0`,
      );
    const known = found.get(own[vertex]);
    if (known && (known.u !== u || known.v !== v))
      throw invalidOption(`vertex ${vertex} is pinned to two places`);
    found.set(own[vertex], { vertex: own[vertex], u, v });
  }
  return [...found.values()];
}
