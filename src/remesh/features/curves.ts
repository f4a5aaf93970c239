import { groupByKey, nextHalfEdge, type Triangulation } from '../../mesh/topology.ts';

/** A run of old edges from one end or junction to the next, or a ring that meets no other curve. */
export interface Curve {
  /** One more than there are edges; a ring repeats its first. A boundary has the surface on its left. */
  vertices: number[];
  /** A half-edge for each step, which may run either way. */
  edges: number[];
  ring: boolean;
  /** Whether it stops somewhere without meeting another curve. */
  dangling: boolean;
}

/** Splits a set of edges, each named by one of its half-edges, into curves. */
export function traceCurves({ positions, triangles }: Triangulation, edges: readonly number[]): Curve[] {
  // Edge e has ends 2e and 2e + 1.
  const ends = edges.flatMap((h) => [triangles[h], triangles[nextHalfEdge(h)]]);
  const { starts, entries } = groupByKey(ends, positions.length / 3);
  const degree = (v: number): number => starts[v + 1] - starts[v];
  const used = new Uint8Array(edges.length);

  function follow(first: number): Curve {
    const vertices = [ends[first]];
    const steps: number[] = [];
    for (let end = first; !used[end >> 1]; ) {
      used[end >> 1] = 1;
      const v = ends[end ^ 1];
      vertices.push(v);
      steps.push(edges[end >> 1]);
      if (degree(v) === 2) end = entries[starts[v]] + entries[starts[v] + 1] - (end ^ 1);
    }
    const dangling = degree(vertices[0]) === 1 || degree(vertices[steps.length]) === 1;
    if (first & 1) {
      vertices.reverse();
      steps.reverse();
    }
    return { vertices, edges: steps, ring: degree(vertices[0]) === 2, dangling };
  }

  const curves: Curve[] = [];
  for (const rings of [false, true]) {
    for (let end = 0; end < ends.length; end++)
      if (!used[end >> 1] && (rings || degree(ends[end]) !== 2)) curves.push(follow(end));
  }
  return curves;
}
