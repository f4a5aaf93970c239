import FlatQueue from 'flatqueue';
import { signedArea } from '../../mesh/geometry.ts';
import { groupByKey, nextHalfEdge } from '../../mesh/topology.ts';
import type { FlatIsland } from '../islands/island.ts';
import { cutSheet, vertexCountOf } from '../islands/island.ts';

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

/** The necks of an island: the chords across its medial axis, as the seams' costs measure it. */
export class Chords {
  readonly all: Chord[];
  /** For each vertex, the place in the outline that is the cheapest to reach. */
  readonly nearest: Int32Array;
  private readonly arrival: Int32Array;

  constructor(private readonly island: FlatIsland) {
    const { triangles, twins, costs, isDiagonal, points } = island;
    const [outline] = island.outlines;
    const size = vertexCountOf(island);
    const { starts, entries } = groupByKey(triangles, size);
    const distance = new Float64Array(size).fill(Infinity);
    const [nearest, arrival] = [new Int32Array(size), new Int32Array(size).fill(-1)];
    const queue = new FlatQueue<number>();
    outline.forEach((v, place) => {
      [distance[v], nearest[v]] = [0, place];
      queue.push(v, 0);
    });
    while (queue.length > 0) {
      const far = queue.peekValue() as number;
      const v = queue.pop() as number;
      for (let k = starts[v]; far === distance[v] && k < starts[v + 1]; k++) {
        const h = entries[k];
        const to = triangles[nextHalfEdge(h)];
        // The rim of a hole is open already.
        const farther = far + (twins[h] < 0 ? 0 : costs[h]);
        if (isDiagonal[h] || !(farther < distance[to])) continue;
        distance[to] = farther;
        nearest[to] = nearest[v];
        arrival[to] = h;
        queue.push(to, farther);
      }
    }
    const swept = new Float64Array(outline.length + 1);
    for (let i = 0; i < outline.length; i++)
      swept[i + 1] = swept[i] + signedArea(points, outline[0], outline[i], outline[(i + 1) % outline.length]);
    const cheapest = new Map<number, Chord>();
    for (let h = 0; h < triangles.length; h++) {
      if (twins[h] < h || isDiagonal[h] || nearest[triangles[h]] === nearest[triangles[twins[h]]]) continue;
      const [a, b] = [triangles[h], triangles[twins[h]]];
      const [from, to] = [Math.min(nearest[a], nearest[b]), Math.max(nearest[a], nearest[b])];
      const cost = distance[a] + costs[h] + distance[b];
      if (cost >= (cheapest.get(from * size + to)?.cost ?? Infinity)) continue;
      const share =
        (swept[to] - swept[from] - signedArea(points, outline[0], outline[from], outline[to])) /
        swept[outline.length];
      cheapest.set(from * size + to, {
        halfEdge: h,
        from,
        to,
        cost,
        balance: Math.max(0, Math.min(share, 1 - share)),
      });
    }
    [this.all, this.nearest, this.arrival] = [[...cheapest.values()], nearest, arrival];
  }

  /** The islands on its two sides, which keep their maps. */
  cut({ halfEdge }: Chord): FlatIsland[] {
    const { triangles, twins } = this.island;
    const isSeam = new Uint8Array(twins.length);
    for (const first of [halfEdge, twins[halfEdge]]) {
      for (let h = first; h >= 0; h = this.arrival[triangles[h]])
        if (twins[h] >= 0) isSeam[h] = isSeam[twins[h]] = 1;
    }
    return cutSheet(this.island, isSeam);
  }
}

/** The item with the highest score above 0. */
export function bestBy<Item>(items: Item[], score: (item: Item) => number): Item | undefined {
  let best: Item | undefined;
  let most = 0;
  for (const item of items) {
    const value = score(item);
    if (value > most) [best, most] = [item, value];
  }
  return best;
}
