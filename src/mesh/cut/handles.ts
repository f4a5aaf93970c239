import { DisjointSets, nextHalfEdge } from '../topology.ts';
import { roughlyDescending, type SeamTree } from './seam-tree.ts';

/** Cutting one arc a round gives the shortest seams, but a round takes linear time. */
const ROUNDS = 8;

/**
 * Edges which, with the ways from both their ends to the seams, make arcs that can all be cut without dividing
 * a piece; the shortest arc first. This is Erickson and Whittlesey's greedy tree-cotree decomposition.
 */
function findArcs({ graph, distance, arrival, isSeam }: SeamTree, remaining: Int32Array): number[] {
  const { triangles, twins, pieceOf, lengths, isDiagonal } = graph;
  const cotree = new DisjointSets(triangles.length / 3);
  const cross = (h: number): boolean => cotree.join(Math.floor(h / 3), Math.floor(twins[h] / 3));
  const candidates = new Uint32Array(triangles.length >> 1);
  const arcLengths = new Float64Array(candidates.length);
  let count = 0;
  for (let h = 0; h < triangles.length; h++) {
    const from = triangles[h];
    const to = triangles[nextHalfEdge(h)];
    if (twins[h] < h || remaining[pieceOf[from]] === 0) continue;
    if (isDiagonal[h]) cross(h);
    else if (!isSeam[h] && arrival[to] !== h && arrival[from] !== twins[h]) {
      candidates[count] = h;
      arcLengths[count++] = distance[from] + lengths[h] + distance[to];
    }
  }
  const arcs: number[] = [];
  for (const i of roughlyDescending(arcLengths.subarray(0, count))) {
    if (!cross(candidates[i])) arcs.push(candidates[i]);
  }
  return arcs.reverse();
}

/** Adds two short arcs to the seams for each handle. `genus` holds the number of handles of each piece. */
export function cutHandles(tree: SeamTree, genus: Int32Array): void {
  const { triangles, pieceOf } = tree.graph;
  const remaining = genus.map((handles) => 2 * handles);
  for (let roundsLeft = ROUNDS; roundsLeft > 0 && remaining.some((arcs) => arcs > 0); roundsLeft--) {
    const quota = remaining.map((arcs) => Math.ceil(arcs / roundsLeft));
    for (const h of findArcs(tree, remaining)) {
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
