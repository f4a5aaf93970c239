// Shortest paths along a mesh's edges, by the algorithm of Dijkstra (1959). They can be updated as sources are added.

import FlatQueue from 'flatqueue';
import { type Lists, nextHalfEdge } from '../topology.ts';

export class ShortestPaths {
  /** For each vertex: the length of its path or Infinity, the label of the source where that starts, and its last half-edge or -1. */
  readonly distance: Float64Array;
  readonly nearest: Int32Array;
  readonly arrival: Int32Array;
  private readonly queue = new FlatQueue<number>();

  /** `leaving` has each vertex's half-edges. One of infinite length is never taken. Sources are labelled by their places. */
  constructor(
    private readonly triangles: Uint32Array,
    readonly leaving: Lists,
    private readonly lengthOf: (h: number) => number,
    sources: ArrayLike<number> = [],
  ) {
    const count = leaving.starts.length - 1;
    this.distance = new Float64Array(count).fill(Infinity);
    [this.nearest, this.arrival] = [new Int32Array(count), new Int32Array(count).fill(-1)];
    for (let place = 0; place < sources.length; place++) this.reach(sources[place], 0, -1, place);
  }

  /** Gives a vertex a new path. Call `update` afterwards. */
  reach(vertex: number, distance: number, arrival: number, label = 0): void {
    this.distance[vertex] = distance;
    this.arrival[vertex] = arrival;
    this.nearest[vertex] = label;
    this.queue.push(vertex, distance);
  }

  /** Shortens the paths that can be. It ends at the first vertex at which `stopsAt` is true, and gives that; or else -1. */
  update(stopsAt?: (vertex: number) => boolean): number {
    const { queue, distance, triangles, lengthOf } = this;
    const { starts, entries } = this.leaving;
    while (queue.length > 0) {
      const far = queue.peekValue() as number;
      const v = queue.pop() as number;
      if (far > distance[v]) continue;
      if (stopsAt?.(v)) return v;
      for (let k = starts[v]; k < starts[v + 1]; k++) {
        const to = triangles[nextHalfEdge(entries[k])];
        const farther = far + lengthOf(entries[k]);
        if (farther < distance[to]) this.reach(to, farther, entries[k], this.nearest[v]);
      }
    }
    return -1;
  }

  /** The half-edges of the path to a vertex, from its end back. None for -1. */
  pathTo(vertex: number): number[] {
    const path: number[] = [];
    for (let h = this.arrival[vertex]; h >= 0; h = this.arrival[this.triangles[h]]) path.push(h);
    return path;
  }
}
