import type { UnwrapReport } from '../atlas/types.ts';
import type { FlatTarget, Population } from '../flatten/types.ts';
import type { MeshFile } from '../io/mesh-file.ts';

/** A number, or a share of the old mesh's number, such as `'50%'`. */
export type Count = number | `${number}%`;

/** Give one of `vertices`, `triangles`, `edgeLength`, `deviation` and `grid`. */
export interface RemeshSettings extends Population {
  /** How many vertices the new mesh has, up to 2,000,000. */
  vertices?: Count;
  /** How many triangles it has. */
  triangles?: Count;
  /** The length of its edges, in the mesh's units. With weights, that is where the weight is the median. */
  edgeLength?: number;
  /** As few vertices as keep the two surfaces within this share of the bounding box's diagonal of one another. */
  deviation?: number;
  /** Quads in so many columns and rows, over a map onto a rectangle, or round and along a tube. */
  grid?: readonly [columns: number, rows: number];
  /** Leave the boundary's vertices and edges exactly as they are, so that it still meets its neighbours. */
  keepBoundary?: boolean;
  /** Stop at the paper's scheme: an even lattice on the map, with no flipping or relaxing on the surface. */
  lattice?: boolean;
  /** What the map fills. From a sphere comes the subdivided icosahedron that is nearest to `vertices`. */
  target?: FlatTarget | 'sphere';
}

/** Measured on the new triangles in space, two for each quad. Angles are in degrees. */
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
  /** The farthest that a point of either surface lies from the other, over the bounding box's diagonal. */
  lostDetail: number;
  /** Triangles that double back on a neighbour and face away from the old surface. */
  folds: number;
  /** Triangles that pass through another, or that another passes through. */
  piercing: number;
}

export interface RemeshReport extends RemeshQuality {
  /**
   * False if triangles are folded, or pierce where the old ones did not, or the count is missed by over 2%, or the
   * deviation at all; `warnings` then says how.
   */
  converged: boolean;
  /** Time spent remeshing, without the flattening. */
  seconds: number;
  warnings: string[];
  /**
   * With `like`: a 4 x 4 matrix, column by column, that turns, scales and moves the new mesh onto the earlier one, and the
   * root mean square of the distances then left between partners, over that of the vertices' distances from their mean.
   */
  like?: { matrix: number[]; distance: number };
  /** Of the new UVs, if they were asked for. */
  unwrap?: UnwrapReport;
}

/** Triangles, or a grid's quads, with normals. It has colours, UVs and materials if the old mesh had them. */
export interface TriangleMesh extends Omit<MeshFile, 'warnings'> {
  normals: Float64Array;
}

export interface Remeshed {
  mesh: TriangleMesh;
  /** x, y on the flat map for each new vertex, or x, y, z on the sphere. */
  points: Float64Array;
  /** Of a grid: the vertices whose places are in a hole, in rising order. Each stands on the nearest rim. */
  missing?: Uint32Array;
  report: RemeshReport;
}
