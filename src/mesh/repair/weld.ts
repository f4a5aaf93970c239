import { counted, rounded } from '../../messages.ts';
import { asReals } from '../../support/kernels.ts';
import type { UncutSurface } from '../cut/seams.ts';
import type { Mesh } from '../mesh.ts';
import { triangleOf } from '../topology.ts';
import * as wasm from '../wasm/kernels.generated.js';

/** Fewer pieces than this that nearly meet are as likely to be parts as shards. */
const MANY_PIECES = 20;

/**
 * Finds the vertices that are copies of one another, in a triangle soup or along UV and normal seams.
 * Returns the vertex that stands for each vertex, or undefined if there is nothing to weld.
 */
export function weldVertices(mesh: Mesh, triangles: Uint32Array, rings: Int32Array): Uint32Array | undefined {
  const uvs = asReals((!mesh.uvIndices && mesh.uvs) || []);
  const [positions, distance] = [asReals(mesh.positions), mesh.weld ?? -1];
  const welded = wasm.weldVertices({ positions, uvs, triangles, rings, distance });
  return welded.length > 0 ? welded : undefined;
}

/** Warnings of the cracks that welding has left open. */
export function describeCracks({ positions, triangles, twins, pieces, sourceFace }: UncutSurface): string[] {
  if (!twins.includes(-1)) return [];
  const warnings: string[] = [];
  const width =
    pieces.count >= MANY_PIECES
      ? wasm.crackWidth({ positions, triangles, twins, pieceOf: pieces.ofVertex, pieceCount: pieces.count })
      : -1;
  if (width > 0)
    warnings.push(
      `the mesh falls into ${counted(pieces.count, 'piece')} whose edges nearly meet; if the gaps are cracks, set weld to ${rounded(1.2 * width)}`,
    );
  const junctions = wasm.findTJunctions({ positions, triangles, twins });
  if (junctions.length > 0)
    warnings.push(
      `the surface stays open at ${counted(junctions.length, 'T-junction')}, where one edge meets several shorter ones, ` +
        `first on face ${sourceFace[triangleOf(junctions[0])]} (counting from 0); to close it, split those edges in a modelling tool`,
    );
  return warnings;
}
