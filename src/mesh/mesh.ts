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

export function faceCount(mesh: Mesh): number {
  return mesh.faceStarts ? mesh.faceStarts.length - 1 : mesh.indices.length / 3;
}

/** The first corner of a face; `faceStart(mesh, face + 1)` is one past its last. */
export function faceStart(mesh: Mesh, face: number): number {
  return mesh.faceStarts ? mesh.faceStarts[face] : 3 * face;
}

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
