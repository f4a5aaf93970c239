import { loopNormal, type Vector3 } from '../../mesh/geometry.ts';
import { faceCount, faceStart } from '../../mesh/mesh.ts';
import { GrowingArray } from '../../support/arrays.ts';
import { verticesOf, type WritableMesh } from '../mesh-file.ts';

/** A normal of length one for every corner. Where the mesh has none, or one of no length, it is the face's own. */
export function completeNormals(mesh: WritableMesh): { normals: Float64Array; normalIndices: Uint32Array } {
  const { positions, indices, normals: given = [] } = mesh;
  const normals = new GrowingArray(Float64Array);
  const addUnit = ([x, y, z]: Vector3): boolean => {
    const length = Math.hypot(x, y, z);
    for (const value of length > 0 ? [x / length, y / length, z / length] : [0, 0, 1]) normals.push(value);
    return length > 0;
  };
  const isUsable = new Uint8Array(given.length / 3).map((_, n) =>
    Number(addUnit([given[3 * n], given[3 * n + 1], given[3 * n + 2]])),
  );
  const normalIndices = Uint32Array.from(mesh.normalIndices ?? indices);
  for (let face = 0; face < faceCount(mesh); face++) {
    const entries = normalIndices.subarray(faceStart(mesh, face), faceStart(mesh, face + 1));
    if (entries.every((entry) => isUsable[entry])) continue;
    entries.set(entries.map((entry) => (isUsable[entry] ? entry : normals.length / 3)));
    addUnit(loopNormal(positions, verticesOf(mesh, face)));
  }
  return { normals: normals.toArray(), normalIndices };
}
