import { surfaceAreas } from '../mesh/geometry.ts';
import { NearestTriangle } from '../mesh/spatial/nearest-triangle.ts';
import type { Surface } from '../mesh/surface.ts';
import { connectedPieces, findTwins } from '../mesh/topology.ts';
import { once } from '../support/once.ts';
import { type Facets, measureFacets } from './features/facets.ts';
import { findPiercing } from './measure/piercing.ts';
import {
  edgeLength,
  longestFirst,
  newVector,
  sidesOf,
  type Triangulation,
  triangleNormal,
} from './triangle-measures.ts';

/** A triangle's area over its sides squared, below which its normal is rounding noise. */
const NO_AREA = 1e-7;

export type { Triangulation };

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
  search(): NearestTriangle;
  isPiercing(): boolean;
  /** The connected piece of each triangle. */
  pieces(): Uint32Array;
}

/** A triangle with no area takes the normal from across its longest side. */
function findNormals(source: Triangulation, areas: Float64Array): Float32Array {
  const { triangles, twins } = source;
  const normals = new Float32Array(triangles.length);
  const normal = newVector();

  for (let t = 0; t < areas.length; t++) {
    const hasArea =
      areas[t] > NO_AREA * (edgeLength(source, 3 * t) ** 2 + edgeLength(source, 3 * t + 1) ** 2);
    const across = hasArea ? -1 : twins[longestFirst(source, sidesOf(t))[0]];
    const donor = across < 0 ? t : (across / 3) | 0;
    triangleNormal(source, donor, normal);
    for (let k = 0; k < 3; k++) normals[3 * t + k] = normal[k] / areas[donor] || 0;
  }
  return normals;
}

function bendCosines({ twins }: Triangulation, normals: Float32Array): Float32Array {
  const bends = new Float32Array(twins.length).fill(Number.NaN);
  for (let h = 0; h < twins.length; h++) {
    if (twins[h] < h) continue;
    const a = h - (h % 3);
    const b = twins[h] - (twins[h] % 3);
    bends[h] = bends[twins[h]] =
      normals[a] * normals[b] + normals[a + 1] * normals[b + 1] + normals[a + 2] * normals[b + 2];
  }
  return bends;
}

/** Returns the diagonal that it had. */
function normalize(positions: Float64Array): number {
  const extents = [0, 1, 2].map((axis) => {
    let low = Infinity;
    let high = -Infinity;
    for (let i = axis; i < positions.length; i += 3) {
      low = Math.min(low, positions[i]);
      high = Math.max(high, positions[i]);
    }
    for (let i = axis; i < positions.length; i += 3) positions[i] -= low;
    return high - low;
  });
  const diagonal = Math.hypot(...extents);
  for (let i = 0; i < positions.length; i++) positions[i] /= diagonal;
  return diagonal;
}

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
  const diagonal = normalize(positions);
  const vertexTriangles = new Uint32Array(count);
  const triangles = new Uint32Array(surface.triangles.length);
  for (let h = 0; h < triangles.length; h++) {
    triangles[h] = renumbered[surface.triangles[h]];
    vertexTriangles[triangles[h]] = (h / 3) | 0;
  }
  const closed = { positions, triangles, twins: findTwins(triangles, count) };
  const areas = surfaceAreas(positions, triangles);
  const normals = findNormals(closed, areas);
  const bends = bendCosines(closed, normals);
  const search = once(() => new NearestTriangle(positions, triangles));
  return {
    ...closed,
    diagonal,
    vertexTriangles,
    areas,
    normals,
    bends,
    facets: once(() => measureFacets(closed, areas, bends)),
    pieces: once(() => {
      const { ofVertex } = connectedPieces(triangles, count);
      return new Uint32Array(areas.length).map((_, t) => ofVertex[triangles[3 * t]]);
    }),
    search,
    isPiercing: once(() => findPiercing(closed, search().tree, true).includes(1)),
  };
}
