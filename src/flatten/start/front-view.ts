import { cross, type Vector3 } from '../../mesh/geometry.ts';
import { sumByPiece } from '../../mesh/topology.ts';
import { amountsAtVertices, type Land } from '../land.ts';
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
  const view = (grouping === 'together' && wholeViews.get(land)) || viewOf(land, grouping === 'together');
  if (grouping === 'together') wholeViews.set(land, view);
  return view;
}

function viewOf(land: Land, together: boolean): FrontView {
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
  return { groupCount: areas.length, groupOf, points, centres, vertexAreas, planar };
}
