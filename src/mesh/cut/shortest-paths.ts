// Shortest paths along a mesh's edges, by the algorithm of Dijkstra (1959).
import FlatQueue from 'flatqueue';
import { type Lists, nextHalfEdge } from '../topology.ts';

export interface ShortestPaths {
  /** For each vertex: the length of its path, the place in `sources` where that starts, and its last half-edge or -1. */
  distance: Float64Array;
  nearest: Int32Array;
  arrival: Int32Array;
  /** The goal at which the search stopped, or -1. */
  goal: number;
}

/** `leaving` has each vertex's half-edges. One of infinite length is never taken. */
export function shortestPaths(
  triangles: Uint32Array,
  { starts, entries }: Lists,
  lengthOf: (h: number) => number,
  sources: ArrayLike<number>,
  goals: number[] = [],
): ShortestPaths {
  const distance = new Float64Array(starts.length - 1).fill(Infinity);
  const [nearest, arrival] = [new Int32Array(distance.length), new Int32Array(distance.length).fill(-1)];
  const queue = new FlatQueue<number>();
  for (let place = 0; place < sources.length; place++) {
    [distance[sources[place]], nearest[sources[place]]] = [0, place];
    queue.push(sources[place], 0);
  }
  while (queue.length > 0) {
    const far = queue.peekValue() as number;
    const v = queue.pop() as number;
    if (goals.includes(v)) return { distance, nearest, arrival, goal: v };
    for (let k = starts[v]; far === distance[v] && k < starts[v + 1]; k++) {
      const to = triangles[nextHalfEdge(entries[k])];
      const farther = far + lengthOf(entries[k]);
      if (!(farther < distance[to])) continue;
      distance[to] = farther;
      nearest[to] = nearest[v];
      arrival[to] = entries[k];
      queue.push(to, farther);
    }
  }
  return { distance, nearest, arrival, goal: -1 };
}
