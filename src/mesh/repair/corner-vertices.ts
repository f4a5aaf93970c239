import { faceStart } from '../mesh.ts';
import type { FaceTriangles, WeldedMesh } from './faces.ts';

/** For each corner of the mesh its surface vertex, also where the corner is in no triangle. */
export function cornerVertices(mesh: WeldedMesh, faces: FaceTriangles): Uint32Array {
  const { indices } = mesh;
  const { triangles, sourceCorner, original } = faces;
  const vertices = new Int32Array(indices.length).fill(-1);
  for (let h = 0; h < triangles.length; h++) vertices[sourceCorner[h]] = triangles[h];
  if (!vertices.includes(-1)) return new Uint32Array(vertices.buffer);

  const anyCopy = new Int32Array(mesh.positions.length / 3).fill(-1);
  for (let h = triangles.length - 1; h >= 0; h--) anyCopy[indices[sourceCorner[h]]] = triangles[h];
  const copyInOriginal = new Int32Array(anyCopy.length);
  for (let face = 0; face < original.length; face++) {
    const start = faceStart(mesh, face);
    const end = faceStart(mesh, face + 1);
    if (original[face] !== face) continue;
    // A corner that was left out falls on the one before it, and a face that was left out on one point.
    let previous = -1;
    for (let i = start; i < end; i++) if (vertices[i] >= 0) previous = vertices[i];
    for (let i = start; i < end && previous < 0; i++) previous = anyCopy[indices[i]];
    for (let i = start; i < end; i++) {
      if (vertices[i] < 0) vertices[i] = Math.max(previous, 0);
      previous = vertices[i];
    }
  }
  for (let face = 0; face < original.length; face++) {
    if (original[face] === face) continue;
    const [start, end, from] = [face, face + 1, original[face]].map((each) => faceStart(mesh, each));
    for (let i = from; i < from + end - start; i++) copyInOriginal[indices[i]] = vertices[i];
    for (let i = start; i < end; i++) vertices[i] = copyInOriginal[indices[i]];
  }
  return new Uint32Array(vertices.buffer);
}
