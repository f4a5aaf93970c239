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

/** One entry for each piece. */
export interface CutPlan {
  /** 1 if it gets seams in any case. Otherwise it gets only those that it cannot be flattened without. */
  isCut: Uint8Array;
  /** How many more edges have to be cut to open it at all. */
  edgesOwed: Int32Array;
}

/** A vertex that is farther from the seams than its neighbours are. */
interface Tip {
  vertex: number;
  distance: number;
  /** The area times the log of the stretch that a seam to it would save. */
  gain: number;
  /** The log of how much an initial map would shrink it: twice a tube's length over its width. */
  shrinkage: number;
}

/** The Gaussian curvature at each vertex: what its angles lack of a full turn. Holes count as filled. */
function angleDefects({ triangles, twins, lengths, areas, pieceOf }: CutGraph): Float64Array {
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
function findTips(tree: SeamTree, defects: Float64Array): Tip[] {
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

/** Joins the corners of each polyhedron to its seams, the nearest first. */
function cutToCorners(tree: SeamTree, defects: Float64Array, { isCut, edgesOwed }: CutPlan): void {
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

/** Leads seams to the tips of limbs, horns and the like, wherever the stretch saved is worth their length. */
export function cutToExtremities(tree: SeamTree, plan: CutPlan): void {
  const { isCut, edgesOwed } = plan;
  const defects = angleDefects(tree.graph);
  cutToCorners(tree, defects, plan);
  for (let round = 0, changed = true; changed && round < ROUNDS; round++) {
    changed = false;
    for (const { vertex, distance, gain, shrinkage } of findTips(tree, defects)) {
      const piece = tree.graph.pieceOf[vertex];
      const isWorthIt = shrinkage > MOST_SHRINKAGE || (isCut[piece] === 1 && gain > SEAM_COST * distance);
      // A tip that this round's seams have come near is judged afresh in the next.
      const isStale = tree.distance[vertex] < distance / 4;
      if ((!isWorthIt || isStale) && edgesOwed[piece] <= 0) continue;
      edgesOwed[piece] -= tree.connect(vertex);
      tree.update();
      changed = true;
    }
  }
}
