import { faceStart, type Mesh } from './mesh.ts';

/** The corners of some faces, one face after another. */
export function cornersOfFaces(
  mesh: Mesh,
  faces: ArrayLike<number>,
): { corners: Uint32Array; faceStarts: Uint32Array } {
  const faceStarts = new Uint32Array(faces.length + 1);
  for (let i = 0; i < faces.length; i++)
    faceStarts[i + 1] = faceStarts[i] + faceStart(mesh, faces[i] + 1) - faceStart(mesh, faces[i]);
  const corners = new Uint32Array(faceStarts[faces.length]);
  for (let i = 0; i < faces.length; i++) {
    for (let corner = faceStarts[i]; corner < faceStarts[i + 1]; corner++)
      corners[corner] = faceStart(mesh, faces[i]) + corner - faceStarts[i];
  }
  return { corners, faceStarts };
}

/** Some faces of a mesh, on all of its vertices, with the corner that each of theirs was. */
export function submesh(mesh: Mesh, faces: ArrayLike<number>): { mesh: Mesh; corners: Uint32Array } {
  const { positions, indices, uvs, uvIndices, weld } = mesh;
  const { corners, faceStarts } = cornersOfFaces(mesh, faces);
  return {
    corners,
    mesh: {
      positions,
      indices: corners.map((corner) => indices[corner]),
      faceStarts: corners.length > 3 * faces.length ? faceStarts : undefined,
      uvs,
      weld,
      uvIndices: uvIndices && corners.map((corner) => uvIndices[corner]),
    },
  };
}
