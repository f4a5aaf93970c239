// Opens handles along the greedy loops of Erickson and Whittlesey (2005).

import { nextHalfEdge } from '../topology.ts';
import * as wasm from '../wasm/kernels.generated.js';
import type { SeamTree } from './seam-tree.ts';

/** Cutting one arc a round gives the shortest seams, but a round takes linear time. */
const ROUNDS = 8;

/** Adds two short arcs to the seams for each handle. `genus` holds the number of handles of each piece. */
export function cutHandles(tree: SeamTree, genus: Int32Array): void {
  const { graph, distance, arrival, isSeam } = tree;
  const { triangles, pieceOf } = graph;
  const remaining = genus.map((handles) => 2 * handles);
  for (let roundsLeft = ROUNDS; roundsLeft > 0 && remaining.some((arcs) => arcs > 0); roundsLeft--) {
    const quota = remaining.map((arcs) => Math.ceil(arcs / roundsLeft));
    for (const h of wasm.findArcs({ ...graph, distance, arrival, isSeam, remaining })) {
      const piece = pieceOf[triangles[h]];
      if (quota[piece]-- <= 0) continue;
      remaining[piece]--;
      tree.cut(h);
      tree.connect(triangles[h]);
      tree.connect(triangles[nextHalfEdge(h)]);
    }
    tree.update();
  }
}
