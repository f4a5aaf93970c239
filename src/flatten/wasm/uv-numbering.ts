// AssemblyScript, for ../result/uv-numbering.ts.
import { cutTo, Indices, Integers, integers } from '../../support/wasm/arrays';

class UvNumbers {
  sources!: Indices;
  uvIndices!: Indices;
}

/** The surface vertex of each UV, and the UV of each corner of the mesh. */
export function numberUvs(
  indices: Integers,
  cornerVertex: Integers,
  sourceCorner: Integers,
  meshVertices: i32,
  surfaceVertices: i32,
): UvNumbers {
  const sources = integers(meshVertices + surfaceVertices).fill(-1);
  const numbers = integers(surfaceVertices).fill(-1);
  const uvIndices = integers(cornerVertex.length);
  let count = meshVertices;
  // Corners of triangles have the first claim: a face without area may have lent its corners another place.
  for (let h = sourceCorner.length - 1; h >= 0; h--)
    sources[indices[sourceCorner[h]]] = cornerVertex[sourceCorner[h]];
  for (let corner = 0; corner < cornerVertex.length; corner++) {
    const vertex = cornerVertex[corner];
    const own = indices[corner];
    if (sources[own] < 0) sources[own] = vertex;
    if (numbers[vertex] < 0) numbers[vertex] = sources[own] === vertex ? own : count++;
    sources[numbers[vertex]] = vertex;
    uvIndices[corner] = numbers[vertex];
  }
  for (let uv = 0; uv < count; uv++) sources[uv] = max(0, sources[uv]);
  return { sources: cutTo(sources, count), uvIndices };
}
