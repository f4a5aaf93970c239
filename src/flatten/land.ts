import { canonicalOrder } from '../mesh/align/canonical-order.ts';
import { loopArea, loopLength, loopNormal } from '../mesh/geometry.ts';
import type { Surface } from '../mesh/mesh.ts';
import { boundaryLoops, connectedPieces, findTwins, type Pieces } from '../mesh/topology.ts';
import { invalidOption } from '../messages.ts';
import { concatenated, sum } from '../support/arrays.ts';
import { type TriangleShapes, triangleShapes } from './triangle-shapes.ts';
import * as wasm from './wasm/kernels.generated.js';

/** What flattening needs to know of a surface, whatever the population. */
export interface Land {
  /** x, y, z for each vertex. */
  positions: Float64Array;
  triangles: Uint32Array;
  shapes: TriangleShapes;
  area: number;
  pieces: Pieces;
  /** The outer boundary loop of each piece; a closed surface has none. All loops have the land on their left. */
  outlines: Uint32Array[];
  holes: Uint32Array[];
  /** The vertices in the order that sweeps and greedy choices follow, so that the numbering has no say. */
  order?: Uint32Array;
  /** For a hemisphere of the brain, the sign of x on its outer side: -1 for the left, and 1 for the right. */
  hemisphere?: number;
}

export const HEMISPHERES = new Map<string | undefined, number>([
  ['CortexLeft', -1],
  ['CortexRight', 1],
]);

const described = new WeakMap<Surface, Land>();

export function describeLand(
  { positions, triangles }: Pick<Surface, 'positions' | 'triangles'>,
  twins: Int32Array = findTwins(triangles, positions.length / 3),
): Land {
  const vertexCount = positions.length / 3;
  const pieces = connectedPieces(triangles, vertexCount);
  const longestFirst = boundaryLoops(triangles, twins)
    .map((loop) => ({ loop, length: loopLength(positions, loop) }))
    .sort((a, b) => b.length - a.length);
  const outlines = [] as Uint32Array[];
  const holes: Uint32Array[] = [];
  for (const { loop } of longestFirst) {
    if (outlines[pieces.ofVertex[loop[0]]]) holes.push(loop);
    else outlines[pieces.ofVertex[loop[0]]] = loop;
  }
  const shapes = triangleShapes(positions, triangles);
  return { positions, triangles, shapes, area: sum(shapes.areas), pieces, outlines, holes };
}

/** Gives each corner a third of its triangle's amount. */
export const amountsAtVertices = ({ positions, triangles }: Land, amounts: Float64Array): Float64Array =>
  wasm.lumpToVertices({ triangles, amounts, vertexCount: positions.length / 3 });

/** The same loop from one of its vertices, or as it is if it has not that one. */
export function startingAt(loop: Uint32Array, vertex: number): Uint32Array {
  const first = Math.max(0, loop.indexOf(vertex));
  return concatenated([loop.subarray(first), loop.subarray(0, first)]);
}

/** The first place on a loop of a vertex of the mesh as given, or -1. */
export function placeOnLoop({ mesh, cornerVertex }: Surface, loop: Uint32Array, vertex: number): number {
  const copies = new Set(cornerVertex.filter((_, corner) => mesh.indices[corner] === vertex));
  return loop.findIndex((v) => copies.has(v));
}

/** The number that a vertex of the surface has in the mesh as given. */
export const meshVertexOf = ({ mesh, sourceCorner, triangles }: Surface, vertex: number): number =>
  mesh.indices[sourceCorner[triangles.indexOf(vertex)]];

function inCanonicalOrder(surface: Surface): Land {
  const twins = findTwins(surface.triangles, surface.positions.length / 3);
  const land = describeLand(surface, twins);
  const { vertices, ranks } = canonicalOrder(land, twins);
  const earlier = (a: number, b: number): number => (ranks[b] < ranks[a] ? b : a);
  const fromFirst = (loop: Uint32Array): Uint32Array => startingAt(loop, loop.reduce(earlier));
  return {
    ...land,
    outlines: land.outlines.map(fromFirst),
    holes: land.holes.map(fromFirst),
    order: vertices,
    hemisphere: HEMISPHERES.get((surface.mesh as { anatomy?: string }).anatomy),
  };
}

/** `outerVertex`, a vertex of the mesh as given, makes its loop the outline of its piece. */
export function landOf(surface: Surface, outerVertex?: number): Land {
  const land = described.get(surface) ?? inCanonicalOrder(surface);
  described.set(surface, land);
  if (outerVertex === undefined) return land;
  const loops = [...land.outlines, ...land.holes];
  const all = concatenated([new Uint32Array(0), ...loops]);
  const vertex = all[placeOnLoop(surface, all, outerVertex)];
  const chosen = loops.find((loop) => loop.includes(vertex));
  if (!chosen)
    throw invalidOption(`the outer vertex, ${outerVertex} counting from 0, is on no boundary loop`);
  const piece = land.pieces.ofVertex[chosen[0]];
  const holes = land.holes.map((hole) => (hole === chosen ? land.outlines[piece] : hole));
  return { ...land, outlines: land.outlines.with(piece, chosen), holes };
}

/** Even a slit is held open to this share of the disk that its rim could enclose. */
const NARROWEST = 0.002;

/** The natural area of each hole in the map: that of a lid on it, magnified as the land on its rim is. */
export function naturalHoleAreas(land: Land, targets: Float64Array): Float64Array {
  if (land.holes.length === 0) return new Float64Array(0);
  const [target, given] = [targets, land.shapes.areas].map((amounts) => amountsAtVertices(land, amounts));
  return Float64Array.from(land.holes, (hole) => {
    const overRim = (values: Float64Array): number => hole.reduce((total, v) => total + values[v], 0);
    const narrowest = (NARROWEST * loopLength(land.positions, hole) ** 2) / (4 * Math.PI);
    const lid = Math.max(
      Math.hypot(...loopNormal(land.positions, hole)),
      narrowest,
      NARROWEST * overRim(given),
    );
    return (lid * overRim(target)) / overRim(given);
  });
}

/** The factor by which each hole has to grow to reach its natural area. */
export const holeGrowth = (land: Land, naturalAreas: Float64Array, points: Float64Array): Float64Array =>
  naturalAreas.map((area, hole) => area / -loopArea(points, land.holes[hole]));
