import { ShortestPaths } from '../../mesh/cut/shortest-paths.ts';
import { plus, pointAt, signedArea } from '../../mesh/geometry.ts';
import { heightOver, reflected } from '../../mesh/symmetry/mirror-plane.ts';
import { groupByKey } from '../../mesh/topology.ts';
import { cutMirrored, type FlatIsland, vertexCountOf } from '../islands/island.ts';

/** A way across an island, through the half-edge where the cheapest ways from two places on its outline meet. */
export interface Chord {
  halfEdge: number;
  /** Places in the outline, `from` the earlier. One side has the outline's edges from there up to `to`. */
  from: number;
  to: number;
  cost: number;
  /** The smaller side's share of the area inside the outline. */
  balance: number;
}

/** The necks of an island: the chords across its medial axis, as the seams' costs measure it from the outline. */
export class Chords extends ShortestPaths {
  readonly all: Chord[];

  /** `costs` may be infinite, for the half-edges that are to be spared. */
  constructor(
    private readonly island: FlatIsland,
    costs = island.costs,
  ) {
    const { triangles, twins, isDiagonal, points, positions, source } = island;
    const { symmetry } = island.guides;
    const [outline] = island.outlines;
    const size = vertexCountOf(island);
    // The rim of a hole is open already.
    const costOf = (h: number): number => (twins[h] < 0 ? 0 : isDiagonal[h] ? Infinity : costs[h]);
    super(triangles, groupByKey(triangles, size), costOf, outline);
    this.update();
    const { distance, nearest } = this;
    const swept = new Float64Array(outline.length + 1);
    for (let i = 0; i < outline.length; i++)
      swept[i + 1] = swept[i] + signedArea(points, outline[0], outline[i], outline[(i + 1) % outline.length]);
    const crossesItsImage = (a: number, b: number): boolean => {
      if (!symmetry || (symmetry.mirror[source[0]] < 0 && symmetry.mirror[source[1]] < 0)) return false;
      const [start, end] = [pointAt(positions, a), pointAt(positions, b)];
      const near = 1e-3 * Math.sqrt(island.area);
      const heights = [start, end].map((point) => heightOver(symmetry.plane, point));
      const gap = Math.hypot(...plus(reflected(symmetry.plane, start), end, -1));
      return Math.min(...heights) < -near && Math.max(...heights) > near && gap > near;
    };
    const cheapest = new Map<number, Chord>();
    for (let h = 0; h < triangles.length; h++) {
      if (twins[h] < h || nearest[triangles[h]] === nearest[triangles[twins[h]]]) continue;
      const [a, b] = [triangles[h], triangles[twins[h]]];
      const [from, to] = [Math.min(nearest[a], nearest[b]), Math.max(nearest[a], nearest[b])];
      const cost = distance[a] + costOf(h) + distance[b];
      if (cost >= (cheapest.get(from * size + to)?.cost ?? Infinity)) continue;
      if (crossesItsImage(outline[from], outline[to])) continue;
      const cutOff = swept[to] - swept[from] - signedArea(points, outline[0], outline[from], outline[to]);
      const share = cutOff / swept[outline.length];
      const balance = Math.max(0, Math.min(share, 1 - share));
      cheapest.set(from * size + to, { halfEdge: h, from, to, cost, balance });
    }
    this.all = [...cheapest.values()];
  }

  /** The islands on its two sides, which keep their maps. */
  cut({ halfEdge }: Chord): FlatIsland[] {
    const { triangles, twins } = this.island;
    const isSeam = new Uint8Array(twins.length);
    const paths = [halfEdge, twins[halfEdge]].flatMap((h) => this.pathTo(triangles[h]));
    for (const h of [halfEdge, ...paths]) if (twins[h] >= 0) isSeam[h] = isSeam[twins[h]] = 1;
    return cutMirrored(this.island, isSeam, true);
  }
}
