import type { Mesh } from './mesh.ts';

/** What had to be mended or cut before a mesh could be flattened. All zero for a clean disk. */
export interface Repairs {
  /** Vertices merged into another at the same place. */
  weldedVertices: number;
  /** Vertices that no face uses. */
  unusedVertices: number;
  /** Faces that repeat another. They share its UVs, unless they are its back. */
  duplicateFaces: number;
  /** Faces with no area. */
  zeroAreaFaces: number;
  /** Faces turned over to agree with their neighbours. */
  reversedFaces: number;
  /** Edges that joined more than two faces, or that no orientation could satisfy. */
  splitEdges: number;
  /** Extra vertices made where fans of faces met in a point. */
  splitVertices: number;
  /** Faces with more than three corners. */
  triangulatedPolygons: number;
  /** Edges cut to open closed surfaces and handles. */
  seamEdges: number;
}

/**
 * A mesh made ready to flatten: oriented manifold triangles, every vertex used, and each connected piece a
 * disk with any number of holes. No triangle repeats a vertex and no directed edge occurs twice, but a
 * triangle may have no area.
 */
export interface Surface {
  /** The mesh as it was given. */
  mesh: Mesh;
  /** x, y, z for each surface vertex. A vertex on a seam occurs once for each side. */
  positions: Float64Array;
  /** Three surface vertices for each triangle. */
  triangles: Uint32Array;
  /** For each surface vertex, the first surface vertex that was the same one before seams were cut. */
  uncutVertex: Uint32Array;
  /** For each triangle, the face of `mesh` that it is part of. */
  sourceFace: Uint32Array;
  /** For each triangle corner, the corner of `mesh` that it stands for. */
  sourceCorner: Uint32Array;
  /** For each corner of `mesh`, its surface vertex. Faces that own no triangle are covered too. */
  cornerVertex: Uint32Array;
  /** Faces of `mesh` whose triangles run the other way round, in rising order. */
  reversedFaces: Uint32Array;
  /** The backs of two-sided faces. They keep their winding, and get a mirror image of their front's UVs. */
  backFaces: Uint32Array;
  /** For each face of `mesh`, the one that owns its triangles: itself, unless it repeats another. */
  original: Uint32Array;
  repairs: Repairs;
  /** What the repair could not mend. */
  warnings: string[];
}
