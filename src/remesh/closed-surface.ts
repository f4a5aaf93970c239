import { boxOf, surfaceAreas } from '../mesh/geometry.ts';
import type { Surface } from '../mesh/mesh.ts';
import { connectedPieces, findTwins, type Triangulation } from '../mesh/topology.ts';
import { gather } from '../support/arrays.ts';
import { once } from '../support/once.ts';
import { type Facets, measureFacets } from './features/facets.ts';
import { Remesher } from './wasm/remesher.generated.js';

/** About what the remesher's memory takes for each old triangle. */
const BYTES_PER_TRIANGLE = 400;

/**
 * The old surface with its seams closed, moved to the origin and scaled to a bounding-box diagonal of 1.
 * Triangles and their corners are numbered as in the Surface.
 */
export interface ClosedSurface extends Triangulation {
  /** The diagonal in the mesh's own units. */
  diagonal: number;
  areas: Float64Array;
  /** For each vertex, a triangle that has it. */
  vertexTriangles: Uint32Array;
  /** x, y, z for each triangle. */
  normals: Float32Array;
  /** For each half-edge, the cosine of the bend there; NaN on the boundary. */
  bends: Float32Array;
  facets(): Facets;
  isPiercing(): boolean;
  /** The kernels that hold this surface, and edit and measure one new mesh on it. */
  remesher: Remesher;
}

/** Lowers the size wanted at the vertices of a mesh, which lie on the `olds`, wherever it would grow too fast. */
export const gradedSizes = (
  { remesher }: ClosedSurface,
  { positions: points, triangles: corners }: Triangulation,
  olds: Uint32Array,
  sizes: Float64Array,
): Float64Array =>
  remesher.graded({ points, corners, cornerCount: corners.length, wanted: gather(sizes, 1, olds) });

export function closeSeams(surface: Surface): ClosedSurface {
  const { uncutVertex } = surface;
  const renumbered = new Uint32Array(uncutVertex.length);
  const room = new Float64Array(surface.positions.length);
  let count = 0;
  for (let v = 0; v < uncutVertex.length; v++) {
    renumbered[v] = uncutVertex[v] === v ? count++ : renumbered[uncutVertex[v]];
    for (let k = 0; k < 3; k++) room[3 * renumbered[v] + k] = surface.positions[3 * v + k];
  }
  const positions = room.subarray(0, 3 * count);
  const { low, extent: diagonal } = boxOf(positions);
  for (let i = 0; i < positions.length; i++) positions[i] = (positions[i] - low[i % 3]) / diagonal;
  const vertexTriangles = new Uint32Array(count);
  const triangles = new Uint32Array(surface.triangles.length);
  for (let h = 0; h < triangles.length; h++) {
    triangles[h] = renumbered[surface.triangles[h]];
    vertexTriangles[triangles[h]] = (h / 3) | 0;
  }
  const closed = { positions, triangles, twins: findTwins(triangles, count) };
  const areas = surfaceAreas(positions, triangles);
  const remesher = new Remesher(BYTES_PER_TRIANGLE * areas.length);
  const pieces = connectedPieces(triangles, count).ofVertex;
  const { normals, bends } = remesher.loadSource({ ...closed, vertexTriangles, pieces });
  return {
    ...closed,
    diagonal,
    vertexTriangles,
    areas,
    normals,
    bends,
    facets: once(() => measureFacets(closed, areas, bends)),
    isPiercing: once(() => remesher.isSourcePiercing()),
    remesher,
  };
}
