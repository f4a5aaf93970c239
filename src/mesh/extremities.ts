// A flat region of area A has a perimeter of at least sqrt(4 pi A). So a part of the surface with area A behind
// a neck of length P is stretched by 4 pi A / P² in a map that keeps areas, unless a seam runs into it.
import { roughlyDescending, type SeamTree } from './seam-tree.ts';
import { DisjointSets, nextHalfEdge, previousHalfEdge } from './topology.ts';

/** Stretch up to this is no reason to cut. A hemisphere has 2 at its rim. */
const ACCEPTED_STRETCH = 1.5;
/** The gain, as area times log stretch, that one unit of seam must buy on a piece of area 1. */
const SEAM_COST = 0.04;
const ROUNDS = 6;

interface Tip {
  vertex: number;
  distance: number;
  gain: number;
}

/** The vertices off the seams, the farthest first. */
function farthestFirst({ distance }: SeamTree): Uint32Array {
  const finite = distance.map((far) => (far < Infinity ? far : 0));
  return roughlyDescending(finite).filter((v) => finite[v] > 0);
}

/** How much a contour through the midpoints of edges grows in one triangle when it takes in the start of `h`. */
function contourGrowth(lengths: Float64Array, h: number, hasNext: boolean, hasPrevious: boolean): number {
  if (hasNext === hasPrevious) return ((hasNext ? -1 : 1) * lengths[nextHalfEdge(h)]) / 2;
  return ((hasNext ? 1 : -1) * (lengths[h] - lengths[previousHalfEdge(h)])) / 2;
}

/**
 * Grows a region from each local maximum of the distance down to the seams, and notes what a seam would gain at
 * its tightest neck. Where two regions meet, the one with the farther tip carries on.
 */
function findTips(tree: SeamTree): Tip[] {
  const { triangles, twins, lengths, areas } = tree.graph;
  const { starts, entries } = tree.leaving;
  const order = farthestFirst(tree);
  const rank = new Int32Array(tree.distance.length).fill(-1);
  const regions = new DisjointSets(order.length);
  const area = new Float64Array(order.length);
  const neck = new Float64Array(order.length);
  const gain = new Float64Array(order.length);
  const merge = (i: number, j: number): void => {
    const a = regions.find(i);
    const b = regions.find(j);
    if (!regions.join(a, b)) return;
    area[Math.min(a, b)] = area[a] + area[b];
    neck[Math.min(a, b)] = neck[a] + neck[b];
  };
  const tips: number[] = [];
  for (let i = 0; i < order.length; i++) {
    const v = order[i];
    for (let k = starts[v]; k < starts[v + 1]; k++) {
      const h = entries[k];
      const next = rank[triangles[nextHalfEdge(h)]];
      const previous = rank[triangles[previousHalfEdge(h)]];
      if (next >= 0) merge(i, next);
      if (previous >= 0) merge(i, previous);
      const region = regions.find(i);
      area[region] += areas[Math.floor(h / 3)] / 3;
      // A hole gives way in the map as a neck would.
      neck[region] += contourGrowth(lengths, h, next >= 0, previous >= 0) + (twins[h] < 0 ? lengths[h] : 0);
    }
    rank[v] = i;
    const region = regions.find(i);
    if (region === i) tips.push(i);
    const excess = (4 * Math.PI * area[region]) / (ACCEPTED_STRETCH * neck[region] ** 2);
    if (excess > 1) gain[region] = Math.max(gain[region], area[region] * Math.log(excess));
  }
  return tips.map((i) => ({ vertex: order[i], distance: tree.distance[order[i]], gain: gain[i] }));
}

/**
 * Leads seams to the tips of limbs, horns and the like, wherever the stretch saved is worth their length.
 * `edgesOwed` holds how many edges each piece needs cut in any case.
 */
export function cutToExtremities(tree: SeamTree, edgesOwed: Int32Array): void {
  for (let round = 0, changed = true; changed && round < ROUNDS; round++) {
    changed = false;
    for (const { vertex, distance, gain } of findTips(tree)) {
      const piece = tree.graph.pieceOf[vertex];
      // A tip that this round's seams have come near is judged afresh in the next.
      const isWorthIt = gain > SEAM_COST * distance && tree.distance[vertex] > distance / 4;
      if (!isWorthIt && edgesOwed[piece] <= 0) continue;
      edgesOwed[piece] -= tree.connect(vertex);
      tree.update();
      changed = true;
    }
  }
}
