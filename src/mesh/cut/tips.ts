// Take a region with area A and total Gaussian curvature K, behind a neck of length P. A map that keeps areas
// stretches it by about 1 + K A / P² along the neck; this is exact for a cap of a sphere. A map that keeps
// angles shrinks it by a further exp(K dA / P²) with each strip dA that the region grows by.

import { boundaryLoops } from '../topology.ts';
import * as wasm from '../wasm/kernels.generated.js';
import type { CutGraph, SeamTree } from './seam-tree.ts';

/** A vertex that is farther from the seams than its neighbours are. */
export interface Tip {
  vertex: number;
  distance: number;
  /** The area times the log of the stretch that a seam to it would save. */
  gain: number;
  /** The log of how much an initial map would shrink it: twice a tube's length over its width. */
  shrinkage: number;
}

/** The Gaussian curvature at each vertex: what its angles lack of a full turn. Holes count as filled. */
export function angleDefects({ triangles, twins, lengths, areas, pieceOf }: CutGraph): Float64Array {
  const defects = new Float64Array(pieceOf.length).fill(2 * Math.PI);
  for (const loop of boundaryLoops(triangles, twins)) {
    for (const v of loop) defects[v] = Math.PI + (2 * Math.PI) / loop.length;
  }
  wasm.subtractAngles({ triangles, lengths, areas, defects });
  return defects;
}

/**
 * Grows a region from each tip down to the seams, and adds up what it suffers on the way. Where two regions
 * meet, the one with the farther tip carries on. The farthest tip comes first.
 */
export function findTips(tree: SeamTree, defects: Float64Array): Tip[] {
  const { graph, vertices, distance } = tree;
  const { starts, entries: leaving } = tree.leaving;
  const { tips, figures } = wasm.findTips({ ...graph, starts, leaving, vertices, distance, defects });
  return Array.from(tips, (vertex, i) => ({
    vertex,
    distance: distance[vertex],
    gain: figures[2 * i],
    shrinkage: figures[2 * i + 1],
  }));
}
