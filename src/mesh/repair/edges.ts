import * as wasm from '../wasm/kernels.generated.js';

/**
 * Links the half-edges that join the same two vertices, whichever way they run, into a ring: each gets the
 * next one. A ring rises to its last member, which leads back to the first; a lone half-edge leads to itself.
 */
export const edgeRings = (triangles: Uint32Array, vertexCount: number): Int32Array =>
  wasm.edgeRings({ triangles, vertexCount });

export interface Edges {
  /** The one other half-edge on the same edge, or -1. The two may run the same way. */
  twins: Int32Array;
  /** The half-edges of each edge that has more than two. */
  crowded: number[][];
  /** One half-edge of each pair that runs the same way. */
  clashing: number[];
}

export function pairEdges(triangles: Uint32Array, rings: Int32Array): Edges {
  const { twins, lastOfCrowded, clashing } = wasm.pairEdges({ triangles, rings });
  const crowded = Array.from(lastOfCrowded, (last) => {
    const members = [last];
    for (let h = rings[last]; h !== last; h = rings[h]) members.push(h);
    return members;
  });
  return { twins, crowded, clashing: Array.from(clashing) };
}

export function unpair(twins: Int32Array, h: number): void {
  if (twins[h] >= 0) twins[twins[h]] = -1;
  twins[h] = -1;
}

/**
 * Gives every fan of triangles around a vertex, as `twins` joins them, a vertex of its own, in place. The first
 * fan keeps the number and the others are numbered from `vertexCount` on. Returns the new vertex count.
 */
export const splitFans = (triangles: Uint32Array, twins: Int32Array, vertexCount: number): number =>
  wasm.splitFans({ twins, triangles, vertexCount });
