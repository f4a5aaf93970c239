// A sea that is as fine as the boundary beside it and coarsens outwards: the leaves of a quadtree, joined by a
// constrained Delaunay triangulation. It takes the place of the paper's reflected sea, which is as large as the land.

import { signedAreas } from '../../mesh/geometry.ts';
import { DisjointSets, findTwins } from '../../mesh/topology.ts';
import * as wasm from '../wasm/kernels.generated.js';
import type { BoundedMesh, Domain } from './domain.ts';
import {
  type Boundary,
  boundaryOf,
  circle,
  type Exterior,
  joinToLand,
  noRoomForSea,
  triangulateExterior,
} from './exterior.ts';

/** How far the sea reaches from the middle of the land, in the land's radii. */
const REACH = 7;
const FRAME_VERTICES = 12;
/** The flow is the more exact the finer its sea. A scaffold does as well with hardly any vertices of its own. */
export const RESOLUTIONS = {
  fine: { least: 0, growth: 0.35 },
  coarse: { least: 0.05, growth: 0.5 },
  loose: { least: 0.05, growth: 0.7 },
  bare: { least: 0.3, growth: 0.9 },
};
export type Resolution = keyof typeof RESOLUTIONS;

/**
 * Points within `reach` of the boundary's centre, spaced like the nearest boundary edges and wider with distance:
 * the centres of a quadtree's leaves. Those on land are among them. The spacing is `least` radii or more, and grows by
 * `growth` for each unit of distance.
 */
export function gradedPoints(
  { points, edges, centre, radius }: Boundary,
  reach: number,
  { least, growth }: { least: number; growth: number },
): Float64Array {
  return wasm.gradedPoints({ points, edges, x: centre[0], y: centre[1], radius, reach, least, growth });
}

/** False if the loops touch, or if one lies on another's land. */
export function hasRoomForSea(points: Float64Array, loops: Uint32Array[]): boolean {
  const boundary = boundaryOf(points, loops);
  return (
    triangulateExterior(boundary, [], circle(boundary.centre, REACH * boundary.radius, FRAME_VERTICES)) !==
    undefined
  );
}

export function findHoles({ points, triangles }: Exterior, { outlines, holes }: BoundedMesh): Int32Array {
  const holeOf = new Int32Array(triangles.length / 3).fill(-1);
  if (holes.length === 0) return holeOf;
  const holeOfPoint = [...outlines, ...holes].flatMap((loop, i) =>
    Array.from(loop, () => i - outlines.length),
  );
  const bodies = new DisjointSets(holeOf.length);
  findTwins(triangles, points.length / 2).forEach((twin, h) => {
    if (twin >= 0) bodies.join(Math.floor(h / 3), Math.floor(twin / 3));
  });
  triangles.forEach((point, h) => {
    if (holeOfPoint[point] >= 0) holeOf[bodies.find(Math.floor(h / 3))] = holeOfPoint[point];
  });
  return holeOf.map((_, t) => holeOf[bodies.find(t)]);
}

/** A sea that coarsens outwards from the boundary; undefined if that touches itself. */
export function tryGradedSea(
  points: Float64Array,
  mesh: BoundedMesh,
  resolution: Resolution,
): Domain | undefined {
  const boundary = boundaryOf(points, [...mesh.outlines, ...mesh.holes]);
  const reach = REACH * boundary.radius;
  const exterior = triangulateExterior(
    boundary,
    gradedPoints(boundary, reach, RESOLUTIONS[resolution]),
    circle(boundary.centre, reach, FRAME_VERTICES),
  );
  if (!exterior || !signedAreas(exterior.points, exterior.triangles).every((area) => area > 0))
    return undefined;
  const joined = joinToLand(points, mesh.triangles, boundary, exterior);
  return {
    ...joined,
    firstFixed: joined.points.length / 2 - FRAME_VERTICES,
    holeOf: findHoles(exterior, mesh),
  };
}

export function gradedSea(points: Float64Array, mesh: BoundedMesh, resolution: Resolution = 'fine'): Domain {
  const domain = tryGradedSea(points, mesh, resolution);
  if (!domain) throw noRoomForSea();
  return domain;
}
