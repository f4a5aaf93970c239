import { areaVector, type Vector3 } from '../../mesh/geometry.ts';
import { faceCount, faceStart } from '../../mesh/mesh.ts';
import { GrowingArray } from '../../support/growing-array.ts';
import type { WritableMesh } from '../mesh-file.ts';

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
  const part: Vector3 = [0, 0, 0];
  for (let face = 0; face < faceCount(mesh); face++) {
    const [first, end] = [faceStart(mesh, face), faceStart(mesh, face + 1)];
    const entries = normalIndices.subarray(first, end);
    if (entries.every((entry) => isUsable[entry])) continue;
    const total: Vector3 = [0, 0, 0];
    for (let corner = first + 2; corner < end; corner++) {
      areaVector(positions, indices[first], indices[corner - 1], indices[corner], part);
      for (let k = 0; k < 3; k++) total[k] += part[k];
    }
    entries.set(entries.map((entry) => (isUsable[entry] ? entry : normals.length / 3)));
    addUnit(total);
  }
  return { normals: normals.toArray(), normalIndices };
}
