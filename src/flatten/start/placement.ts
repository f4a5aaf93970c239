import potpack from 'potpack';
import { boundsOf, moved } from '../../mesh/geometry.ts';
import { sumByPiece } from '../../mesh/topology.ts';
import { scale } from '../../sparse/vectors.ts';
import { asReals } from '../../support/kernels.ts';
import type { Land } from '../land.ts';
import { framing, type Goal } from '../target/goal.ts';
import * as wasm from '../wasm/kernels.generated.js';
import type { FrontView } from './front-view.ts';

/** The gap between the packed pieces of a finished map, over their size. */
export const GUTTER = 0.04;

/** For each group: the centre x, y of its map, and the cosine and sine of the turn that best matches the view. */
function uprightMotions(points: Float64Array, view: FrontView): Float64Array {
  const { groupOf, groupCount, vertexAreas, points: seen } = view;
  const motions = new Float64Array(4 * groupCount);
  const areas = new Float64Array(groupCount);
  wasm.sumMoments({ points, seen, groupOf, vertexAreas, moments: motions, areas });
  areas.forEach((area, group) => {
    const [x, y, along, across] = motions.subarray(4 * group, 4 * group + 4);
    const angle = Math.atan2(across, along);
    motions.set([x / area, y / area, Math.cos(angle), Math.sin(angle)], 4 * group);
  });
  return motions;
}

/** The turn that best matches the first group to the view. */
export function uprightAngle(points: Float64Array, view: FrontView): number {
  const [, , cosine, sine] = uprightMotions(points, view);
  return Math.atan2(sine, cosine);
}

/**
 * Turns each group, never mirroring it, to match the front view, and scales it about its centre, which goes
 * to `centres` or to the origin. Points beyond the land's, the sea's, go along with the first group.
 */
export function upright(
  points: Float64Array,
  view: FrontView,
  scales: ArrayLike<number>,
  centres: Float64Array = new Float64Array(2 * view.groupCount),
): Float64Array {
  const motions = uprightMotions(points, view);
  const placed = points.slice();
  wasm.moveGroups({ groupOf: view.groupOf, motions, scales: asReals(scales), centres, points: placed });
  return placed;
}

/** The factor on each piece, whose triangles have `areas`, that gives it the sum of their `targets`. */
export function scalesTo(land: Land, areas: Float64Array, targets: Float64Array): Float64Array {
  const present = sumByPiece(land, areas);
  return sumByPiece(land, targets).map((target, piece) => Math.sqrt(target / present[piece]));
}

/** Moves the groups into a near square about the origin, each with a `margin` in proportion to its size. */
export function packBoxes(points: Float64Array, { groupOf, groupCount }: FrontView, margin: number): void {
  const low = new Float64Array(2 * groupCount).fill(Infinity);
  const high = new Float64Array(2 * groupCount).fill(-Infinity);
  for (let i = 0; i < 2 * groupOf.length; i++) {
    const at = 2 * groupOf[i >> 1] + (i & 1);
    low[at] = Math.min(low[at], points[i]);
    high[at] = Math.max(high[at], points[i]);
  }
  const boxes = Array.from({ length: groupCount }, (_, group) => {
    const [width, height] = [0, 1].map((k) => high[2 * group + k] - low[2 * group + k]);
    const gap = margin * Math.max(width, height);
    return { w: width + gap, h: height + gap, x: 0, y: 0 };
  });
  const whole = potpack([...boxes]);
  for (let v = 0; v < groupOf.length; v++) {
    const group = groupOf[v];
    const { x, y, w, h } = boxes[group];
    points[2 * v] += x + (w - whole.w - low[2 * group] - high[2 * group]) / 2;
    points[2 * v + 1] += (whole.h - h - low[2 * group + 1] - high[2 * group + 1]) / 2 - y;
  }
}

function scaleToSurfaceArea(land: Land, points: Float64Array): number {
  return Math.sqrt(land.area / wasm.unsignedArea({ points, triangles: land.triangles }));
}

/** What decides where a map is put. */
export interface Layout {
  land: Land;
  view: FrontView;
  goal?: Goal;
  /** In degrees. */
  turn?: number;
}

/** Turns a map about the middle of its land. A rectangle or a strip then starts at (0, 0) again. */
function turned({ view, goal, turn }: Layout, points: Float64Array): Float64Array {
  if (!turn) return points;
  // Quarter turns are exact, so that straight sides stay so.
  const [a, b] = [Math.cos, Math.sin]
    .map((wave) => wave((turn * Math.PI) / 180))
    .map((x) => (turn % 90 ? x : Math.round(x)));
  const landBounds = (all: Float64Array): number[] => boundsOf(all.subarray(0, view.points.length));
  const [left, bottom, right, top] = goal?.target === 'disk' ? [0, 0, 1, 1] : landBounds(points);
  const [x, y] = [(left + right) / 2, (bottom + top) / 2];
  const placed = moved(points, [a, b, x - a * x + b * y, y - b * x - a * y]);
  const [u, v] = landBounds(placed);
  return goal?.corners.length ? moved(placed, [1, 0, -u, -v]) : placed;
}

/** Land and sea where the goal has them; else at the surface's scale, and upright if the land moves as one. */
export function placeIterate(layout: Layout, points: Float64Array): Float64Array {
  const { land, view, goal } = layout;
  if (goal) return turned(layout, moved(points, framing(land, goal, points, uprightAngle(points, view))));
  const factor = scaleToSurfaceArea(land, points);
  if (view.groupCount === 1) return turned(layout, upright(points, view, [factor], view.centres));
  return turned(layout, scale(points.slice(), factor));
}

/** The land alone, at the surface's scale, with every group upright and several packed closely. */
export function placeFinished(layout: Layout, pointsWithSea: Float64Array): Float64Array {
  const { land, view } = layout;
  const points = pointsWithSea.subarray(0, view.points.length);
  if (view.groupCount === 1) return placeIterate(layout, points);
  const scales = new Float64Array(view.groupCount).fill(scaleToSurfaceArea(land, points));
  const placed = upright(points, view, scales);
  packBoxes(placed, view, GUTTER);
  return turned(layout, placed);
}
