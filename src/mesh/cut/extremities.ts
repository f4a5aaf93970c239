// Leads seams to the extremities that would stretch most, as in Sheffer and Hart (2002).
//
// Take a region with area A and total Gaussian curvature K, behind a neck of length P. A map that keeps areas
// stretches it by about 1 + K A / P² along the neck; this is exact for a cap of a sphere. A map that keeps
// angles shrinks it by a further exp(K dA / P²) with each strip dA that the region grows by.

import { boundaryLoops } from '../topology.ts';
import * as wasm from '../wasm/kernels.generated.js';
import type { CutGraph, SeamTree } from './seam-tree.ts';

/** The gain that one unit of seam must buy, on a piece of area 1. */
const SEAM_COST = 0.001;
/** A limb that shrinks more than this is lost to rounding. A tube ten times as long as wide has up to 21. */
const MOST_SHRINKAGE = 22;
const ROUNDS = 6;
/** A piece that is flat but for this many vertices is a polyhedron, which a seam to each unfolds exactly. */
const MOST_CORNERS = 24;
/** In radians: a corner has more curvature than this, and all other vertices together have less. */
const CORNER_DEFECT = 0.1;

/** The Gaussian curvature at each vertex: what its angles lack of a full turn. Holes count as filled. */
function angleDefects({ triangles, twins, lengths, areas, pieceOf }: CutGraph): Float64Array {
  const defects = new Float64Array(pieceOf.length).fill(2 * Math.PI);
  for (const loop of boundaryLoops(triangles, twins)) {
    for (const v of loop) defects[v] = Math.PI + (2 * Math.PI) / loop.length;
  }
  wasm.subtractAngles({ triangles, lengths, areas, defects });
  return defects;
}

/** Joins the corners of each polyhedron to its seams, the nearest first. */
function cutToCorners(tree: SeamTree, defects: Float64Array, isCut: Uint8Array, edgesOwed: Int32Array): void {
  const { distance, graph } = tree;
  const cornersOf = new Map<number, number[]>();
  const otherCurvature = new Float64Array(isCut.length);
  for (const v of tree.vertices) {
    const piece = graph.pieceOf[v];
    if (!isCut[piece] || tree.boundaryEdge[v] >= 0) continue;
    if (Math.abs(defects[v]) < CORNER_DEFECT) otherCurvature[piece] += Math.abs(defects[v]);
    else if (!cornersOf.get(piece)?.push(v)) cornersOf.set(piece, [v]);
  }
  for (const [piece, corners] of cornersOf) {
    if (corners.length > MOST_CORNERS || otherCurvature[piece] > CORNER_DEFECT) continue;
    while (corners.length > 0) {
      corners.sort((a, b) => distance[b] - distance[a]);
      edgesOwed[piece] -= tree.connect(corners.pop() as number);
      tree.update();
    }
  }
}

/**
 * Leads seams to the tips of limbs, horns and the like, wherever the stretch saved is worth their length. A piece
 * that `isCut` gets seams in any case, and the others only those that they cannot be flattened without. `edgesOwed`
 * says how many more edges have to be cut to open each piece at all.
 */
export function cutToExtremities(tree: SeamTree, isCut: Uint8Array, edgesOwed: Int32Array): void {
  const { graph, vertices } = tree;
  const { starts, entries: leaving } = tree.leaving;
  const defects = angleDefects(graph);
  cutToCorners(tree, defects, isCut, edgesOwed);
  for (let round = 0, changed = true; changed && round < ROUNDS; round++) {
    changed = false;
    const distance = tree.distance.slice();
    const { tips, gains, shrinkages } = wasm.findTips({
      ...graph,
      starts,
      leaving,
      vertices,
      distance,
      defects,
    });
    for (const [i, vertex] of tips.entries()) {
      const piece = graph.pieceOf[vertex];
      const isWorthIt =
        shrinkages[i] > MOST_SHRINKAGE || (isCut[piece] === 1 && gains[i] > SEAM_COST * distance[vertex]);
      // A tip that this round's seams have come near is judged afresh in the next.
      const isStale = tree.distance[vertex] < distance[vertex] / 4;
      if ((!isWorthIt || isStale) && edgesOwed[piece] <= 0) continue;
      edgesOwed[piece] -= tree.connect(vertex);
      tree.update();
      changed = true;
    }
  }
}
