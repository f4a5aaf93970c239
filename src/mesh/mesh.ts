// A mesh as it is given, and the surface that is made of it.

/** A polygon mesh as flat arrays. Nothing in equimap writes to them. */
export interface Mesh {
  /** x, y, z for each vertex. */
  positions: ArrayLike<number>;
  /** A vertex number for each face corner, anticlockwise seen from the front. */
  indices: ArrayLike<number>;
  /** Face f owns corners `faceStarts[f]` up to `faceStarts[f + 1]`. Leave it out when all faces are triangles. */
  faceStarts?: ArrayLike<number>;
  /** r, g, b from 0 to 1 for each vertex. */
  colors?: ArrayLike<number>;
  /** u, v pairs, with v pointing up. */
  uvs?: ArrayLike<number>;
  /** A `uvs` entry for each face corner. Leave it out when `uvs` has one entry a vertex. */
  uvIndices?: ArrayLike<number>;
  /** Boundary vertices within this distance of one another are one. By default only copies that differ by rounding are. */
  weld?: number;
}

export const faceCount = (mesh: Mesh): number =>
  mesh.faceStarts ? mesh.faceStarts.length - 1 : mesh.indices.length / 3;

/** The first corner of a face; `faceStart(mesh, face + 1)` is one past its last. */
export const faceStart = (mesh: Mesh, face: number): number =>
  mesh.faceStarts ? mesh.faceStarts[face] : 3 * face;

/** For each corner, its face. */
export function cornerFaces(mesh: Mesh): Uint32Array {
  const faces = new Uint32Array(mesh.indices.length);
  for (let face = 0; face < faceCount(mesh); face++)
    faces.fill(face, faceStart(mesh, face), faceStart(mesh, face + 1));
  return faces;
}

/** For each face, the mean of the values at its vertices. */
export const faceMeans = (mesh: Mesh, values: ArrayLike<number>): Float64Array =>
  new Float64Array(faceCount(mesh)).map((mean, face) => {
    const [first, end] = [faceStart(mesh, face), faceStart(mesh, face + 1)];
    for (let corner = first; corner < end; corner++) mean += values[mesh.indices[corner]] / (end - first);
    return mean;
  });

/** The largest input accepted. Readers hold a header's claims against these before they allocate. */
export const LIMITS = {
  bytes: 2_000_000_000,
  /** Three a triangle, so that an unwelded STL at the triangle limit passes. */
  vertices: 18_000_000,
  /** A polygon with n corners counts as n - 2. */
  triangles: 6_000_000,
} as const;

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
