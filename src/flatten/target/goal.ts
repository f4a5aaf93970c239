// What a map must meet besides its areas, and the similarity from the solver's coordinates to those of the target and
// the pins.

import { boundsOf, type Similarity, signedAreas } from '../../mesh/geometry.ts';
import { gather, sum } from '../../support/arrays.ts';
import type { Land } from '../land.ts';
import type { FlatTarget, Pin } from '../types.ts';

/** What a map must meet besides its areas, in the numbering of one land. */
export interface Goal {
  target: FlatTarget;
  aspect: number;
  /** A rectangle's or a tube's, anticlockwise from the lower left. */
  corners: number[];
  pins: Pin[];
  /** Whether a tube's strip has one width all along, and straight ends. */
  isPeriodic?: boolean;
}

export const renumberedGoal = (goal: Goal, numberOf: (vertex: number) => number): Goal => ({
  ...goal,
  corners: goal.corners.map(numberOf),
  pins: goal.pins.map((pin) => ({ ...pin, vertex: numberOf(pin.vertex) })),
});

type Pair = [number, number];

export function inverted([a, b, u, v]: Similarity): Similarity {
  const squared = a * a + b * b;
  return [a / squared, -b / squared, -(a * u + b * v) / squared, (b * u - a * v) / squared];
}

/** The turn and scale about `from` that take the pinned vertices nearest to their pins about `to`, if the pins give one. */
function fitPins(points: Float64Array, pins: Pin[], from: Pair, to: Pair): Pair | undefined {
  let [along, across, spread] = [0, 0, 0];
  for (const { vertex, u, v } of pins) {
    const [x, y] = [points[2 * vertex] - from[0], points[2 * vertex + 1] - from[1]];
    along += x * (u - to[0]) + y * (v - to[1]);
    across += x * (v - to[1]) - y * (u - to[0]);
    spread += x * x + y * y;
  }
  return Math.hypot(along, across) > 0 ? [along / spread, across / spread] : undefined;
}

/** `upright` is the angle by which the map is turned where nothing else decides that. */
export function framing(
  land: Land,
  { target, pins }: Goal,
  points: Float64Array,
  upright: number,
): Similarity {
  const turnedBy = (size: number, angle: number): Pair => [size * Math.cos(angle), size * Math.sin(angle)];
  const rim = gather(points, 2, land.outlines[0]);
  if (target === 'rectangle' || target === 'tube') {
    const [left, bottom, right, top] = boundsOf(rim);
    const size = 1 / Math.max(right - left, top - bottom);
    return [size, 0, -(size * left), -(size * bottom)];
  }
  if (target === 'disk') {
    const radius = rim.reduce((most, x, i) => (i % 2 ? most : Math.max(most, Math.hypot(x, rim[i + 1]))), 0);
    const fit = fitPins(points, pins, [0, 0], [0.5, 0.5]);
    return [...turnedBy(0.5 / radius, fit ? Math.atan2(fit[1], fit[0]) : upright), 0.5, 0.5];
  }
  const mean = (of: (pin: Pin) => number): number => sum(pins.map(of)) / pins.length;
  const [x, y] = [0, 1].map((k) => mean(({ vertex }) => points[2 * vertex + k]));
  const [u, v] = [mean((pin) => pin.u), mean((pin) => pin.v)];
  const [a, b] =
    fitPins(points, pins, [x, y], [u, v]) ??
    turnedBy(Math.sqrt(land.area / sum(signedAreas(points, land.triangles))), upright);
  return [a, b, u - a * x + b * y, v - b * x - a * y];
}
