// Take a region with area A and total Gaussian curvature K, behind a neck of length P. A map that keeps areas
// stretches it by about 1 + K A / P² along the neck; this is exact for a cap of a sphere. A map that keeps
// angles shrinks it by a further exp(K dA / P²) with each strip dA that the region grows by.

import { boundaryLoops, DisjointSets, nextHalfEdge, previousHalfEdge } from '../topology.ts';
import { type CutGraph, roughlyDescending, type SeamTree } from './seam-tree.ts';

/** Stretch up to this is no reason to cut. A hemisphere has 2 at its rim. */
const ACCEPTED_STRETCH = 1.7;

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
  for (let h = 0; h < triangles.length; h++) {
    const cosine = lengths[h] ** 2 + lengths[previousHalfEdge(h)] ** 2 - lengths[nextHalfEdge(h)] ** 2;
    const area = areas[Math.floor(h / 3)];
    // A triangle with no area may have no angles either, but they must still add up to a half turn.
    defects[triangles[h]] -= area > 0 ? Math.atan2(4 * area, cosine) : Math.PI / 3;
  }
  return defects;
}

/** The vertices off the seams, the farthest first. */
function farthestFirst({ distance, vertices }: SeamTree): Uint32Array {
  const offSeams = vertices.filter((v) => distance[v] > 0 && distance[v] < Infinity);
  const distances = new Float64Array(offSeams.length).map((_, i) => distance[offSeams[i]]);
  return roughlyDescending(distances).map((i) => offSeams[i]);
}

/** How much a contour through the midpoints of edges grows in one triangle when it takes in the start of `h`. */
function contourGrowth(lengths: Float64Array, h: number, hasNext: boolean, hasPrevious: boolean): number {
  if (hasNext === hasPrevious) return ((hasNext ? -1 : 1) * lengths[nextHalfEdge(h)]) / 2;
  return ((hasNext ? 1 : -1) * (lengths[h] - lengths[previousHalfEdge(h)])) / 2;
}

/** Regions that grow and merge. Each is named by its oldest member, which keeps the sums. */
class Regions {
  readonly gain: Float64Array;
  readonly shrinkage: Float64Array;
  private readonly sets: DisjointSets;
  private readonly area: Float64Array;
  private readonly neck: Float64Array;
  private readonly curvature: Float64Array;

  constructor(size: number) {
    this.sets = new DisjointSets(size);
    this.gain = new Float64Array(size);
    this.shrinkage = new Float64Array(size);
    this.area = new Float64Array(size);
    this.neck = new Float64Array(size);
    this.curvature = new Float64Array(size);
  }

  merge(i: number, j: number): void {
    const { sets, area, neck, curvature, shrinkage } = this;
    const a = sets.find(i);
    const b = sets.find(j);
    if (!sets.join(a, b)) return;
    const older = Math.min(a, b);
    area[older] = area[a] + area[b];
    neck[older] = neck[a] + neck[b];
    curvature[older] = curvature[a] + curvature[b];
    shrinkage[older] = Math.max(shrinkage[a], shrinkage[b]);
  }

  /** Adds a member's share to its region, and returns the region. */
  grow(member: number, area: number, neck: number, curvature: number): number {
    const region = this.sets.find(member);
    this.area[region] += area;
    this.neck[region] += neck;
    this.curvature[region] += curvature;
    const rate = this.curvature[region] / this.neck[region] ** 2 || 0;
    const stretch = 1 + rate * this.area[region];
    if (stretch > ACCEPTED_STRETCH) this.gain[region] += area * Math.log(stretch / ACCEPTED_STRETCH);
    this.shrinkage[region] += rate * area;
    return region;
  }

  /**
   * Long triangles make a neck jagged, and so too long. A tube's shrinkage is also K depth² / A; half of that
   * allows for a depth that is measured along edges.
   */
  boundShrinkage(region: number, depth: number): void {
    const bound = (this.curvature[region] * depth * depth) / (2 * this.area[region]);
    if (bound > this.shrinkage[region]) this.shrinkage[region] = bound;
  }
}

/**
 * Grows a region from each tip down to the seams, and adds up what it suffers on the way. Where two regions
 * meet, the one with the farther tip carries on. The farthest tip comes first.
 */
export function findTips(tree: SeamTree, defects: Float64Array): Tip[] {
  const { triangles, lengths, areas } = tree.graph;
  const { starts, entries } = tree.leaving;
  const order = farthestFirst(tree);
  const rank = new Int32Array(defects.length).fill(-1);
  const regions = new Regions(order.length);
  const tips: number[] = [];
  for (let i = 0; i < order.length; i++) {
    const v = order[i];
    let area = 0;
    let neck = 0;
    for (let k = starts[v]; k < starts[v + 1]; k++) {
      const h = entries[k];
      const next = rank[triangles[nextHalfEdge(h)]];
      const previous = rank[triangles[previousHalfEdge(h)]];
      if (next >= 0) regions.merge(i, next);
      if (previous >= 0) regions.merge(i, previous);
      area += areas[Math.floor(h / 3)] / 3;
      neck += contourGrowth(lengths, h, next >= 0, previous >= 0);
    }
    rank[v] = i;
    const region = regions.grow(i, area, neck, defects[v]);
    regions.boundShrinkage(region, tree.distance[order[region]] - tree.distance[v]);
    if (region === i) tips.push(i);
  }
  const { gain, shrinkage } = regions;
  return tips.map((i) => ({
    vertex: order[i],
    distance: tree.distance[order[i]],
    gain: gain[i],
    shrinkage: shrinkage[i],
  }));
}
