import type { Population } from '../flatten/types.ts';
import type { Mesh } from '../mesh/mesh.ts';

export interface RemeshSettings extends Population {
  /** How many vertices the new mesh has, up to 2,000,000. */
  vertices: number;
  /** Stop at the paper's scheme: an even lattice on the map, with no flipping or relaxing on the surface. */
  lattice?: boolean;
}

/** Measured on the new triangles in space. Angles are in degrees. */
export interface RemeshQuality {
  vertices: number;
  triangles: number;
  /** The mean over the triangles of each one's smallest angle; 60 is equilateral. */
  meanSmallestAngle: number;
  smallestAngle: number;
  /** The share of triangles, from 0 to 1, with an angle under 30 degrees. */
  shareBelow30: number;
  /** Standard deviation over mean of the triangles' areas, each taken relative to the area its weight asks for. */
  areaCv: number;
  /** The farthest that an old vertex lies from the new mesh, over the bounding box's diagonal. */
  lostDetail: number;
  /** Triangles that double back on a neighbour and face away from the old surface. */
  folds: number;
}

export interface RemeshReport extends RemeshQuality {
  /** False if triangles are folded or the vertex count is missed by over 2%; `warnings` then says how. */
  converged: boolean;
  /** Time spent remeshing, without the flattening. */
  seconds: number;
  warnings: string[];
}

/** Triangles only. It has colours and UVs if the old mesh had them. */
export interface TriangleMesh extends Mesh {
  positions: Float64Array;
  indices: Uint32Array;
  colors?: Float64Array;
  uvs?: Float64Array;
  uvIndices?: Uint32Array;
}

export interface Remeshed {
  mesh: TriangleMesh;
  /** x, y on the flat map for each new vertex. */
  points: Float64Array;
  report: RemeshReport;
}
