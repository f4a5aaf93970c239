import { asReals } from '../../support/kernels.ts';
import type { Mesh } from '../mesh.ts';
import * as wasm from '../wasm/kernels.generated.js';

/**
 * Finds the vertices that are copies of one another, in a triangle soup or along UV and normal seams.
 * Returns the vertex that stands for each vertex, or undefined if there is nothing to weld.
 */
export function weldVertices(mesh: Mesh, triangles: Uint32Array, rings: Int32Array): Uint32Array | undefined {
  const uvs = asReals((!mesh.uvIndices && mesh.uvs) || []);
  const welded = wasm.weldVertices({ positions: asReals(mesh.positions), uvs, triangles, rings });
  return welded.length > 0 ? welded : undefined;
}
