// Where a map is put: turned to match the land as it is seen from the front, scaled, and with its pieces packed.

import potpack from 'potpack';
import { boundsOf, cross, moved, signedAreas, type Vector3 } from '../../mesh/geometry.ts';
import { sumByPiece } from '../../mesh/topology.ts';
import { scale, sum } from '../../support/arrays.ts';
import { asReals } from '../../support/kernels.ts';
import { amountsAtVertices, type Land } from '../land.ts';
import { framing, type Goal } from '../target/goal.ts';
import * as wasm from '../wasm/kernels.generated.js';

/** Below this share of its area a piece faces no way in particular, and is seen along the z axis. */
const FACELESS = 1e-3;
/** A view steeper than this is from above or below, where the y axis cannot be up. */
const STEEP = 0.9;
/** How far from its plane a planar piece may be, over its size: files round their coordinates. */
const PLANAR = 1e-4;
/** A map further than this many sizes from the origin is moved there, or its digits would go to its place. */
const REMOTE = 1e3;

/** The land seen from the front: along the mean normal of each group of vertices, with y up. */
export interface FrontView {
  groupCount: number;
  groupOf: Uint32Array;
  /** x, y for each vertex, about its group's centre. */
  points: Float64Array;
  /** x, y of each group's centre. */
  centres: Float64Array;
  /** A third of the area of the triangles at each vertex. */
  vertexAreas: Float64Array;
  /** 1 for each group that lies in one plane. */
  planar: Uint8Array;
}

/** Right, up and towards the viewer. */
function viewAxes(facing: Float64Array, area: number): number[] {
  const length = Math.hypot(...facing);
  const [x, y, z] = length > FACELESS * area ? facing.map((value) => value / length) : [0, 0, 1];
  const right = Math.abs(y) < STEEP ? [z, 0, -x] : [Math.abs(y), -x * Math.sign(y), 0];
  const unit = right.map((value) => value / Math.hypot(...right)) as Vector3;
  return [...unit, ...cross([x, y, z], unit), x, y, z];
}

/** The same in a brain's coordinates, where z is superior and y anterior. A whole hemisphere is seen from its side. */
function brainAxes([x, y, z]: Float64Array, area: number, side: number): number[] {
  const axes = viewAxes(Float64Array.of(side * y, z, side * x), area);
  return [0, 3, 6].flatMap((at) => [side * axes[at + 2], side * axes[at], axes[at + 1]]);
}

const wholeViews = new WeakMap<Land, FrontView>();

export function frontView(land: Land, grouping: 'together' | 'by piece'): FrontView {
  const together = grouping === 'together';
  const known = together && wholeViews.get(land);
  if (known) return known;
  const { positions, shapes, pieces } = land;
  const groupOf = together ? new Uint32Array(pieces.ofVertex.length) : pieces.ofVertex;
  const areas = together ? Float64Array.of(land.area) : sumByPiece(land, shapes.areas);
  const vertexAreas = amountsAtVertices(land, shapes.areas);
  const facings = new Float64Array(3 * areas.length);
  const middles = new Float64Array(3 * areas.length);
  wasm.weighGroups({ ...land, groupOf, groupAreas: areas, vertexAreas, facings, middles });
  const axes = Array.from(areas, (area, group) => {
    const facing = facings.subarray(3 * group, 3 * group + 3);
    // A hemisphere that is a flat map already stays as it lies.
    const isFlat = Math.abs(facing[2]) > (1 - PLANAR) * area;
    return land.hemisphere && !isFlat ? brainAxes(facing, area, land.hemisphere) : viewAxes(facing, area);
  });
  const points = new Float64Array(2 * groupOf.length);
  const depths = new Float64Array(areas.length);
  wasm.seeAlongAxes({ positions, groupOf, middles, axes: new Float64Array(axes.flat()), points, depths });
  const planar = Uint8Array.from(depths, (depth, group) => Number(depth <= PLANAR * Math.sqrt(areas[group])));
  const centres = new Float64Array(2 * areas.length);
  areas.forEach((area, group) => {
    const middle = middles.subarray(3 * group, 3 * group + 3);
    if (Math.hypot(...middle) > REMOTE * Math.sqrt(area)) return;
    for (let k = 0; k < 6; k++) centres[2 * group + Math.floor(k / 3)] += middle[k % 3] * axes[group][k];
  });
  const view = { groupCount: areas.length, groupOf, points, centres, vertexAreas, planar };
  if (together) wholeViews.set(land, view);
  return view;
}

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

const scaleToSurfaceArea = (land: Land, points: Float64Array): number =>
  Math.sqrt(land.area / sum(signedAreas(points, land.triangles).map(Math.abs)));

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
