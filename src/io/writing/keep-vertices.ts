import { cornerFaces, faceCount } from '../../mesh/mesh.ts';
import { groupByKey } from '../../mesh/topology.ts';
import { countingNumbers, gather } from '../../support/arrays.ts';
import { withFaces } from '../data/mask.ts';
import { verticesOf } from '../mesh-file.ts';
import type { MappedMesh } from './apply-map.ts';

/**
 * The mesh with one UV for each vertex, as standard flat maps have it. A vertex on a cut stays on one side, and its faces
 * on the other are left out. Each goes along the cut and takes the side that has lost least, so that only one side frays.
 */
export function keepVertices(mesh: MappedMesh): MappedMesh {
  const indices = Uint32Array.from(mesh.indices);
  const { uvs, uvIndices = indices } = mesh;
  const count = mesh.positions.length / 3;
  const faceOf = cornerFaces(mesh);
  const { starts, entries } = groupByKey(indices, count);
  const chosen = new Int32Array(count).fill(-1);
  const isLost = new Uint8Array(faceCount(mesh));
  const isSame = (a: number, b: number): boolean =>
    uvs[2 * a] === uvs[2 * b] && uvs[2 * a + 1] === uvs[2 * b + 1];
  for (let first = 0; first < count; first++) {
    for (const pending = [first]; pending.length > 0; ) {
      const v = pending.pop() as number;
      if (chosen[v] >= 0) continue;
      const corners = entries.subarray(starts[v], starts[v + 1]);
      const worth = (corner: number): number =>
        corners
          .filter((other) => isSame(uvIndices[other], uvIndices[corner]))
          .reduce((total, other) => total + 1 - 3 * isLost[faceOf[other]], 0);
      const isCut = corners.some((corner) => !isSame(uvIndices[corner], uvIndices[corners[0]]));
      const best = isCut ? corners.reduce((a, b) => (worth(b) > worth(a) ? b : a)) : corners[0];
      // A vertex without faces goes where the first corner is.
      chosen[v] = uvIndices[best ?? 0];
      for (const corner of isCut ? corners : []) {
        const face = faceOf[corner];
        if (isSame(uvIndices[corner], chosen[v])) continue;
        isLost[face] = 1;
        pending.push(...verticesOf(mesh, face));
      }
    }
  }
  const kept = countingNumbers(isLost.length).filter((face) => !isLost[face]);
  return { ...withFaces(mesh, kept), uvs: gather(uvs, 2, chosen), uvIndices: undefined };
}
