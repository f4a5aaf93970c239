// Springs draw the pinned vertices to their places, ever harder and without a fold. There they are held.

import { boundsOf } from '../../mesh/geometry.ts';
import { applyConstraints, CONSTRAINT } from '../../optimize/constraints.ts';
import { firstCollapse } from '../../optimize/first-collapse.ts';
import { counted, percent } from '../../support/messages.ts';
import type { Land } from '../land.ts';
import type { Refiner } from '../refine/refine.ts';
import { isUnfolded } from '../result/density-error.ts';
import type { Domain } from '../sea/domain.ts';
import type { Pin } from '../types.ts';
import type { Goal } from './goal.ts';
import { framing, inverted, moved } from './goal.ts';

const MU = 0.05;
/** The map settles for a few steps before anything pulls on it. */
const SLACK_STEPS = 2;
const MOST_STEPS = 80;
const STIFFNESS = { first: 0.1, growth: 1.8, most: 300 };
/** The last bit of the way is taken at once, if each triangle keeps this share of its area. */
const KEPT_AREA = 0.7;
/** A pin is met within this share of the map's size. */
const MET = 1e-6;

/** The map with the vertices at their `places`, as far as their constraints let them go, if that is only a short way. */
function snapped(
  { points, triangles, constraints }: Domain,
  vertices: number[],
  places: Float64Array,
): Float64Array | undefined {
  const there = points.slice();
  for (let i = 0; i < places.length; i++) there[2 * vertices[i >> 1] + (i & 1)] = places[i];
  if (constraints) applyConstraints(constraints, points, there);
  const move = there.map((value, i) => value - points[i]);
  return firstCollapse(points, move, triangles, KEPT_AREA) >= 1 && isUnfolded(there, triangles)
    ? there
    : undefined;
}

/** Yields after each step. Pins that cannot be reached are held where they got to. */
export function* drawPins(land: Land, goal: Goal, refiner: Refiner): Generator<void, void> {
  const vertices = goal.pins.map(({ vertex }) => vertex);
  const given = Float64Array.from(goal.pins.flatMap(({ u, v }) => [u, v]));
  let arrived: Float64Array | undefined;
  for (let step = 0; step < MOST_STEPS && !arrived; step++) {
    const placesNow = (): Float64Array =>
      moved(given, inverted(framing(land, goal, refiner.domain.points, 0)));
    const stiffness = Math.min(STIFFNESS.most, STIFFNESS.first * STIFFNESS.growth ** (step - SLACK_STEPS));
    const result = refiner.step(
      MU,
      step < SLACK_STEPS ? undefined : { vertices, places: placesNow(), stiffness },
    );
    yield;
    if (step >= SLACK_STEPS) arrived = snapped(refiner.domain, vertices, placesNow());
    if (!result || (stiffness === STIFFNESS.most && result.energy > 0.998 * result.energyBefore)) break;
  }
  // A single pin, or two, only place a free map.
  if (goal.target === 'free' && vertices.length < 3) return;
  const { points, constraints: before = [], landVertices } = refiner.domain;
  const constraints = new Uint8Array(landVertices);
  constraints.set(before);
  for (const v of vertices) constraints[v] = CONSTRAINT.fixed;
  refiner.domain = { ...refiner.domain, points: arrived ?? points, constraints };
}

/** Words for the pins that a finished map misses, if it does. */
export function describeMissedPins(
  points: Float64Array,
  pins: Pin[],
  meshVertexOf: (vertex: number) => number,
): string[] {
  const [left, bottom, right, top] = boundsOf(points);
  const misses = pins
    .map(({ vertex, u, v }) => ({
      vertex,
      by:
        Math.hypot(points[2 * vertex] - u, points[2 * vertex + 1] - v) / Math.max(right - left, top - bottom),
    }))
    .filter(({ by }) => by > MET)
    .sort((a, b) => b.by - a.by);
  if (misses.length === 0) return [];
  const worst = `vertex ${meshVertexOf(misses[0].vertex)} is ${percent(misses[0].by)} of the map's size from its pin`;
  return [
    `${counted(misses.length, 'pin')} could not be met without a fold or leaving the outline, so this is the nearest map found: ${worst}`,
  ];
}
