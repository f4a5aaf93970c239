import { edgeRings } from '../../mesh/repair/edges.ts';
import { weldVertices } from '../../mesh/repair/weld.ts';
import { gather } from '../../support/arrays.ts';
import type { WritableMesh } from '../mesh-file.ts';
import { onVertices } from './apply-map.ts';

/** Renumbers the entries that corners use in the order of their first use, and lists their old numbers. */
function compact(entries: ArrayLike<number>, count: number): { indices: Uint32Array; sources: Uint32Array } {
  const renumbered = new Int32Array(count).fill(-1);
  const sources = new Uint32Array(count);
  let used = 0;
  const indices = Uint32Array.from(entries).map((entry) => {
    if (renumbered[entry] < 0) {
      sources[used] = entry;
      renumbered[entry] = used++;
    }
    return renumbered[entry];
  });
  return { indices, sources: sources.subarray(0, used) };
}

/** Loose triangles as a connected mesh, welded just as they were for flattening. */
export function joinSoup(mesh: WritableMesh): WritableMesh {
  if (mesh.faceStarts) return mesh;
  const vertexCount = mesh.positions.length / 3;
  const triangles = Uint32Array.from(mesh.indices);
  const loose = { positions: mesh.positions, indices: triangles, weld: mesh.weld };
  const welded = weldVertices(loose, triangles, edgeRings(triangles, vertexCount));
  if (!welded) return mesh;
  const corners = triangles.map((vertex) => welded[vertex]);
  const { indices, sources } = compact(corners, vertexCount);
  const joined = { ...onVertices(mesh, sources), indices };
  if (!mesh.uvs) return joined;
  const uvs = compact(mesh.uvIndices ?? triangles, mesh.uvs.length / 2);
  return { ...joined, uvs: gather(mesh.uvs, 2, uvs.sources), uvIndices: uvs.indices };
}
