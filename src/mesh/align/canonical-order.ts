// A numbering that depends only on a mesh's shape and connectivity. Greedy choices and sweeps that follow it come out
// the same however the mesh was turned, moved or numbered.

import { gather } from '../../support/arrays.ts';
import type { Pieces } from '../topology.ts';
import * as wasm from '../wasm/kernels.generated.js';

/** An oriented manifold with every vertex used. */
interface Connected {
  positions: Float64Array;
  triangles: Uint32Array;
  pieces: Pieces;
}

interface Order {
  /** The vertices in order, and the place of each in that. */
  vertices: Uint32Array;
  ranks: Uint32Array;
  /** Three for each triangle. */
  halfEdges: Uint32Array;
}

/** Goes through each piece breadth first, from a large triangle that is far from the middle. */
export const canonicalOrder = ({ positions, triangles, pieces }: Connected, twins: Int32Array): Order =>
  wasm.canonicalOrder({ positions, triangles, twins, pieceOf: pieces.ofVertex, pieceCount: pieces.count });

/** The mesh in that order, with the old number of each new vertex, half-edge and triangle. */
export function renumbered(
  mesh: Connected,
  twins: Int32Array,
): Connected & Order & { oldTriangles: Uint32Array } {
  const order = canonicalOrder(mesh, twins);
  const { vertices, ranks, halfEdges } = order;
  return {
    ...order,
    oldTriangles: new Uint32Array(halfEdges.length / 3).map((_, t) => halfEdges[3 * t] / 3),
    positions: gather(mesh.positions, 3, vertices),
    triangles: halfEdges.map((h) => ranks[mesh.triangles[h]]),
    pieces: { ...mesh.pieces, ofVertex: vertices.map((v) => mesh.pieces.ofVertex[v]) },
  };
}
