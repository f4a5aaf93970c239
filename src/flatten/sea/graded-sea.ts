// A sea that is as fine as the boundary beside it and coarsens outwards: the leaves of a quadtree, joined by a
// constrained Delaunay triangulation. It takes the place of the paper's reflected sea, which is as large as the land.

import { triangulateRegion } from '../../mesh/planar/triangulate.ts';
import { findTwins, loopEdges, regionsBetween, triangleOf } from '../../mesh/topology.ts';
import { concatenated, gather } from '../../support/arrays.ts';
import { isUnfolded } from '../result/quality.ts';
import * as wasm from '../wasm/kernels.generated.js';
import type { Boundary, BoundedMesh, Domain, FlatMesh } from './domain.ts';
import { boundaryOf, circle, joinToLand, noRoomForSea, triangulateExterior } from './domain.ts';

/** How far the sea reaches from the middle of the land, in the land's radii. */
const REACH = 7;
const FRAME_VERTICES = 12;
/** The flow is the more exact the finer its sea. A scaffold does as well with hardly any vertices of its own. */
const RESOLUTIONS = {
  fine: { least: 0, growth: 0.35 },
  coarse: { least: 0.05, growth: 0.5 },
  loose: { least: 0.05, growth: 0.7 },
  bare: { least: 0.3, growth: 0.9 },
};
type Resolution = keyof typeof RESOLUTIONS;

/**
 * Points within `reach` of the boundary's centre, spaced like the nearest boundary edges and wider with distance:
 * the centres of a quadtree's leaves. Those on land are among them. The spacing is `least` radii or more, and grows by
 * `growth` for each unit of distance.
 */
function gradedPoints(boundary: Boundary, reach: number, resolution: Resolution): Float64Array {
  const [x, y] = boundary.centre;
  return wasm.gradedPoints({ ...boundary, ...RESOLUTIONS[resolution], x, y, reach });
}

const frameOf = ({ centre, radius }: Boundary): number[] => circle(centre, REACH * radius, FRAME_VERTICES);

/** False if the loops touch, or if one lies on another's land. */
export function hasRoomForSea(points: Float64Array, loops: Uint32Array[]): boolean {
  const boundary = boundaryOf(points, loops);
  return triangulateExterior(boundary, [], frameOf(boundary)) !== undefined;
}

function findHoles({ points, triangles }: FlatMesh, { outlines, holes }: BoundedMesh): Int32Array {
  const holeOf = new Int32Array(triangles.length / 3).fill(-1);
  if (holes.length === 0) return holeOf;
  const holeOfPoint = [...outlines, ...holes].flatMap((loop, i) =>
    Array.from(loop, () => i - outlines.length),
  );
  const bodyOf = regionsBetween(findTwins(triangles, points.length / 2), new Uint8Array(triangles.length));
  for (const [h, point] of triangles.entries())
    if (holeOfPoint[point] >= 0) holeOf[bodyOf[triangleOf(h)]] = holeOfPoint[point];
  return holeOf.map((_, t) => holeOf[bodyOf[t]]);
}

/** A sea that coarsens outwards from the boundary; undefined if that touches itself. */
export function tryGradedSea(
  points: Float64Array,
  mesh: BoundedMesh,
  resolution: Resolution,
): Domain | undefined {
  const boundary = boundaryOf(points, [...mesh.outlines, ...mesh.holes]);
  const inner = gradedPoints(boundary, REACH * boundary.radius, resolution);
  const exterior = triangulateExterior(boundary, inner, frameOf(boundary));
  if (!exterior || !isUnfolded(exterior.points, exterior.triangles)) return undefined;
  const joined = joinToLand({ points, triangles: mesh.triangles }, boundary, exterior);
  const firstFixed = joined.points.length / 2 - FRAME_VERTICES;
  return { ...joined, firstFixed, holeOf: findHoles(exterior, mesh) };
}

export function gradedSea(points: Float64Array, mesh: BoundedMesh, resolution: Resolution = 'fine'): Domain {
  const domain = tryGradedSea(points, mesh, resolution);
  if (!domain) throw noRoomForSea();
  return domain;
}

/** Triangulates all that is not land inside a fixed outline. Undefined if a boundary loop touches itself. */
export function fillHolesAndPockets(
  points: Float64Array,
  mesh: BoundedMesh,
  pockets: Uint32Array[],
  resolution: Resolution,
): Domain | undefined {
  const boundary = boundaryOf(points, mesh.holes);
  const inHoles =
    mesh.holes.length > 0
      ? triangulateExterior(boundary, gradedPoints(boundary, 2 * boundary.radius, resolution), [])
      : { points: new Float64Array(0), triangles: new Uint32Array(0) };
  const inPockets = pockets.map((pocket) => {
    const ring = pocket.toReversed();
    return triangulateRegion(gather(points, 2, ring), loopEdges([[...ring.keys()]]))?.map((i) => ring[i]);
  });
  if (!inHoles || !inPockets.every((filled) => filled !== undefined)) return undefined;
  const joined = joinToLand({ points, triangles: mesh.triangles }, boundary, inHoles);
  const triangles = concatenated([joined.triangles, ...inPockets]);
  if (!isUnfolded(joined.points, triangles)) return undefined;
  const holeOf = new Int32Array(triangles.length / 3 - joined.landTriangles).fill(-1);
  holeOf.set(findHoles(inHoles, { ...mesh, outlines: [] }));
  return { ...joined, triangles, holeOf, pockets, firstFixed: joined.points.length / 2 };
}
