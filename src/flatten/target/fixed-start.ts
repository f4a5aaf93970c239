// The initial map inside a disk or a rectangle, or on a tube's strip, about the origin: a convex combination map, which
// cannot fold (Floater, 2003).

import { loopArea, spaceDistance } from '../../mesh/geometry.ts';
import { nextHalfEdge, triangleOf } from '../../mesh/topology.ts';
import { unsolvable } from '../../messages.ts';
import { CONSTRAINT, type Constraints } from '../../optimize/constraints.ts';
import { indicesOf, scale, scatter, sum } from '../../support/arrays.ts';
import { type Land, startingAt } from '../land.ts';
import { isUnfolded } from '../result/quality.ts';
import { fillHolesAndPockets, gradedSea } from '../sea/graded-sea.ts';
import { ConvexMapper, recipesFrom } from '../start/convex-map.ts';
import { describeFallback } from '../start/initial-map.ts';
import type { InitialMap } from '../types.ts';
import { Workspace } from '../workspace.ts';
import type { Goal } from './goal.ts';

/** A chord of the disk is too tight for the triangle behind it if it cuts off less than this share of its area. */
const TIGHT = 0.5;
/** The x, and the y, of a square's corners, anticlockwise from the lower left and back to it. */
const CORNERS = [
  [-1, 1, 1, -1, -1],
  [-1, -1, 1, 1, -1],
];

interface Outline {
  /** From the first corner, if there are any. */
  loop: Uint32Array;
  arcs: Float64Array;
  /** The place in `loop` of each corner, and then its length. */
  knots: number[];
}

/** Every edge counts as at least this share of a mean one, so that no two vertices start in one place. */
const LEAST_EDGE = 0.05;

/** The share of a loop's length that lies before each of its vertices, and then 1. */
export function arcsOf(positions: Float64Array, loop: Uint32Array): Float64Array {
  const lengths = Float64Array.from(loop, (v, i) => spaceDistance(positions, v, loop[(i + 1) % loop.length]));
  const least = (LEAST_EDGE * sum(lengths)) / loop.length || 1;
  const arcs = new Float64Array(loop.length + 1);
  for (let i = 0; i < loop.length; i++) arcs[i + 1] = arcs[i] + Math.max(lengths[i], least);
  return arcs.map((arc) => arc / arcs[loop.length]);
}

/** Between two shares of a loop's length, the shorter way round. */
export const gapBetween = (a: number, b: number): number => Math.abs(a - b - Math.round(a - b));

/** Places on a loop of `count`, in its order from the first of them. */
export const inOrderFromFirst = (places: number[], count: number): number[] =>
  places.toSorted((a, b) => ((a - places[0] + count) % count) - ((b - places[0] + count) % count));

const sideAt = ({ knots }: Outline, place: number): number => knots.findLastIndex((knot) => knot <= place);

/**
 * An inner edge with both ends on one straight side leaves no area to the triangles behind it. So one end of it is let
 * off the outline, and a small pocket of sea opens there.
 */
function constraintsOf(land: Land, outline: Outline, target: Goal['target']): Constraints {
  const { triangles, positions, shapes, area } = land;
  const { loop, arcs, knots } = outline;
  const isDisk = target === 'disk';
  const upright = target === 'tube' ? CONSTRAINT.tied : CONSTRAINT.alongY;
  const constraints = new Uint8Array(positions.length / 3);
  const places = new Int32Array(constraints.length).fill(-1);
  loop.forEach((v, place) => {
    places[v] = place;
    if (isDisk) constraints[v] = CONSTRAINT.onCircle;
    else if (knots.includes(place)) constraints[v] = CONSTRAINT.fixed;
    else constraints[v] = sideAt(outline, place) % 2 ? upright : CONSTRAINT.alongX;
  });
  for (let h = 0; h < triangles.length; h++) {
    if (!constraints[triangles[h]]) continue;
    const [from, to] = [triangles[nextHalfEdge(h)], triangles[h]];
    if (!constraints[from]) continue;
    if (constraints[from] === CONSTRAINT.tied || constraints[to] === CONSTRAINT.tied) continue;
    // The triangle is on the side of the arc from `first` to `last`.
    const [first, last] = [places[from], places[to] || loop.length];
    if ((places[to] + 1) % loop.length === first) continue;
    const angle = 2 * Math.PI * ((arcs[last] - arcs[first] + 1) % 1);
    const isTight = isDisk
      ? (angle - Math.sin(angle)) / (2 * Math.PI) < (TIGHT * shapes.areas[triangleOf(h)]) / area
      : first < last && last <= knots[sideAt(outline, first) + 1];
    const freed = [from, to].find((v) => constraints[v] !== CONSTRAINT.fixed);
    if (isTight && freed !== undefined) constraints[freed] = CONSTRAINT.none;
  }
  // A tube's upper end may turn against the lower.
  if (target === 'tube') for (const knot of knots.slice(2, 4)) constraints[loop[knot]] = CONSTRAINT.alongX;
  return constraints;
}

/** Each vertex of a tube's right side, and then the same on its left. */
const seamPairs = ({ loop, knots }: Outline): Uint32Array =>
  Uint32Array.from({ length: 2 * (knots[2] - knots[1] + 1) }, (_, i) =>
    i % 2 ? loop[(loop.length - (i >> 1)) % loop.length] : loop[knots[1] + (i >> 1)],
  );

function pocketsOf(loop: Uint32Array, constraints: Constraints): Uint32Array[] {
  const stops = indicesOf(loop, (v) => constraints[v]);
  return stops.flatMap((place, i) => {
    const length = ((stops[(i + 1) % stops.length] - place + loop.length) % loop.length) + 1;
    return length > 2 ? Uint32Array.from({ length }, (_, k) => loop[(place + k) % loop.length]) : [];
  });
}

function placeOn(outline: Outline, place: number, { target, aspect }: Goal): number[] {
  const { arcs, knots } = outline;
  if (target === 'disk') return [Math.cos, Math.sin].map((wave) => wave(2 * Math.PI * arcs[place]));
  const side = sideAt(outline, place);
  const share = (arcs[place] - arcs[knots[side]]) / (arcs[knots[side + 1]] - arcs[knots[side]]);
  const [x, y] = CORNERS.map((ends) => ends[side] + share * (ends[side + 1] - ends[side]));
  return [aspect * x, y];
}

/** Scales a map so that its outline holds land of unit area, and these holes. */
export function withRoomFor(points: Float64Array, { outlines }: Land, holeAreas: Float64Array): Float64Array {
  return scale(points.slice(), Math.sqrt((1 + sum(holeAreas)) / loopArea(points, outlines[0])));
}

export function tryFixedStart(
  land: Land,
  goal: Goal,
  init: InitialMap,
  warnings: string[],
): Workspace | undefined {
  const loop = startingAt(land.outlines[0], goal.corners[0]);
  const knots = [...goal.corners.map((v) => loop.indexOf(v)), loop.length];
  const outline = { loop, knots, arcs: arcsOf(land.positions, loop) };
  const constraints = constraintsOf(land, outline, goal.target);
  const pairs = goal.target === 'tube' ? seamPairs(outline) : undefined;
  const isPlaced = (v: number): boolean =>
    constraints[v] !== CONSTRAINT.none && constraints[v] !== CONSTRAINT.tied;
  const onOutline = loop.filter(isPlaced);
  const places = Float64Array.from(
    [...loop].flatMap((v, place) => (isPlaced(v) ? placeOn(outline, place, goal) : [])),
  );
  const pockets = pocketsOf(loop, constraints);
  const held = { ...land, outlines: [onOutline], holes: [...land.holes, ...pockets] };
  const mapper = new ConvexMapper(held, undefined, pairs && { pairs, period: 2 * goal.aspect });
  for (const recipe of recipesFrom(init)) {
    const solved = mapper.solve(recipe, places);
    if (!solved) continue;
    // The solve leaves rounding in them, which would bend the sides.
    scatter(places, 2, onOutline, solved);
    const points = withRoomFor(solved, land, new Float64Array(0));
    const domain = isUnfolded(points, land.triangles) && fillHolesAndPockets(points, land, pockets, 'coarse');
    if (!domain) continue;
    warnings.push(...describeFallback(init, recipe.weights));
    // Land without sea or seam is the very mesh that has just been analysed.
    if (!pairs)
      return new Workspace({ ...domain, constraints }, held.holes.length ? undefined : mapper.analysis);
    if (goal.isPeriodic) return new Workspace({ ...domain, constraints, ties: { pairs, axes: [0, 1] } });
    // A strip of its own width is a free map, but for the height of each vertex on its seam.
    constraints.fill(CONSTRAINT.none);
    for (const v of pairs) constraints[v] = CONSTRAINT.tied;
    return new Workspace({ ...gradedSea(points, land, 'coarse'), constraints, ties: { pairs, axes: [1] } });
  }
  return undefined;
}

export function fixedStart(land: Land, goal: Goal, init: InitialMap, warnings: string[]): Workspace {
  const start = tryFixedStart(land, goal, init, warnings);
  if (start) return start;
  const advice = goal.target === 'rectangle' ? 'set corners to others, or cut' : 'cut';
  throw unsolvable(
    `no unfolded initial map fits the ${goal.target}; ${advice} long thin parts of the mesh open`,
  );
}
