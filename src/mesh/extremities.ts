// In a map that keeps areas, a region with area A and total Gaussian curvature K is stretched by about
// 1 + K A / P² along its neck of length P, unless a seam runs into it. This is exact for a cap of a sphere.
import { type CutGraph, roughlyDescending, type SeamTree } from './seam-tree.ts';
import { DisjointSets, nextHalfEdge, previousHalfEdge } from './topology.ts';

/** Stretch up to this is no reason to cut. A hemisphere has 2 at its rim. */
const ACCEPTED_STRETCH = 1.7;
/** The gain, as area times log stretch, that one unit of seam must buy on a piece of area 1. */
const SEAM_COST = 0.001;
const ROUNDS = 6;
/** A piece that is flat but for this many vertices is a polyhedron, which a seam to each unfolds exactly. */
const MOST_CORNERS = 24;
/** In radians: a corner has more curvature than this, and all other vertices together have less. */
const CORNER_DEFECT = 0.1;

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

/** The Gaussian curvature at each vertex: what its angles lack of a full turn. 0 on the boundary. */
function angleDefects({ triangles, twins, lengths, areas, pieceOf }: CutGraph): Float64Array {
  const defects = new Float64Array(pieceOf.length).fill(2 * Math.PI);
  for (let h = 0; h < triangles.length; h++) {
    const cosine = lengths[h] ** 2 + lengths[previousHalfEdge(h)] ** 2 - lengths[nextHalfEdge(h)] ** 2;
    const area = areas[Math.floor(h / 3)];
    // A triangle with no area may have no angles either, but they must still add up to a half turn.
    defects[triangles[h]] -= area > 0 ? Math.atan2(4 * area, cosine) : Math.PI / 3;
  }
  for (let h = 0; h < triangles.length; h++) if (twins[h] < 0) defects[triangles[h]] = 0;
  return defects;
}

/**
 * Grows a region from each local maximum of the distance down to the seams, and adds up the stretch that a seam
 * would save on the way. Where two regions meet, the one with the farther tip carries on.
 */
function findTips(tree: SeamTree, defects: Float64Array): Tip[] {
  const { triangles, twins, lengths, areas } = tree.graph;
  const { starts, entries } = tree.leaving;
  const order = farthestFirst(tree);
  const rank = new Int32Array(tree.distance.length).fill(-1);
  const regions = new DisjointSets(order.length);
  const area = new Float64Array(order.length);
  const neck = new Float64Array(order.length);
  const curvature = new Float64Array(order.length);
  const gain = new Float64Array(order.length);
  const merge = (i: number, j: number): void => {
    const a = regions.find(i);
    const b = regions.find(j);
    if (!regions.join(a, b)) return;
    area[Math.min(a, b)] = area[a] + area[b];
    neck[Math.min(a, b)] = neck[a] + neck[b];
    curvature[Math.min(a, b)] = curvature[a] + curvature[b];
  };
  const tips: number[] = [];
  for (let i = 0; i < order.length; i++) {
    const v = order[i];
    let addedArea = 0;
    for (let k = starts[v]; k < starts[v + 1]; k++) {
      const h = entries[k];
      const next = rank[triangles[nextHalfEdge(h)]];
      const previous = rank[triangles[previousHalfEdge(h)]];
      if (next >= 0) merge(i, next);
      if (previous >= 0) merge(i, previous);
      addedArea += areas[Math.floor(h / 3)] / 3;
      // A hole gives way in the map as a neck would.
      neck[regions.find(i)] +=
        contourGrowth(lengths, h, next >= 0, previous >= 0) + (twins[h] < 0 ? lengths[h] : 0);
    }
    rank[v] = i;
    const region = regions.find(i);
    if (region === i) tips.push(i);
    area[region] += addedArea;
    curvature[region] += defects[v];
    const stretch = 1 + (curvature[region] * area[region]) / neck[region] ** 2;
    if (stretch > ACCEPTED_STRETCH) gain[region] += addedArea * Math.log(stretch / ACCEPTED_STRETCH);
  }
  return tips.map((i) => ({ vertex: order[i], distance: tree.distance[order[i]], gain: gain[i] }));
}

/** Joins the corners of each polyhedron to its seams, the nearest first. */
function cutToCorners(tree: SeamTree, defects: Float64Array, edgesOwed: Int32Array): void {
  const { distance, graph } = tree;
  const cornersOf = new Map<number, number[]>();
  const otherCurvature = new Float64Array(edgesOwed.length);
  for (let v = 0; v < defects.length; v++) {
    const piece = graph.pieceOf[v];
    if (distance[v] === Infinity) continue;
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
 * Leads seams to the tips of limbs, horns and the like, wherever the stretch saved is worth their length.
 * `edgesOwed` holds how many edges each piece needs cut in any case.
 */
export function cutToExtremities(tree: SeamTree, edgesOwed: Int32Array): void {
  const defects = angleDefects(tree.graph);
  cutToCorners(tree, defects, edgesOwed);
  for (let round = 0, changed = true; changed && round < ROUNDS; round++) {
    changed = false;
    for (const { vertex, distance, gain } of findTips(tree, defects)) {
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
