import { nextHalfEdge, previousHalfEdge } from '../topology.ts';
import type { FaceTriangles } from './faces.ts';

/**
 * Links the half-edges that join the same two vertices, whichever way they run, into a ring: each gets the
 * next one. A ring rises to its last member, which leads back to the first; a lone half-edge leads to itself.
 */
export function edgeRings(triangles: Uint32Array, vertexCount: number): Int32Array {
  // At first `rings` holds one list for each vertex, of the half-edges whose lower end it is.
  const rings = new Int32Array(triangles.length);
  const heads = new Int32Array(vertexCount).fill(-1);
  for (let h = triangles.length - 1; h >= 0; h--) {
    const lower = Math.min(triangles[h], triangles[nextHalfEdge(h)]);
    rings[h] = heads[lower];
    heads[lower] = h;
  }
  const latest = new Int32Array(vertexCount);
  const latestFrom = new Int32Array(vertexCount).fill(-1);
  for (let lower = 0; lower < vertexCount; lower++) {
    for (let h = heads[lower]; h >= 0; ) {
      const following = rings[h];
      const upper = triangles[h] + triangles[nextHalfEdge(h)] - lower;
      if (latestFrom[upper] === lower) {
        rings[h] = rings[latest[upper]];
        rings[latest[upper]] = h;
      } else rings[h] = h;
      latestFrom[upper] = lower;
      latest[upper] = h;
      h = following;
    }
  }
  return rings;
}

function ringMembers(rings: Int32Array, last: number): number[] {
  const members = [last];
  for (let h = rings[last]; h !== last; h = rings[h]) members.push(h);
  return members;
}

export interface Edges {
  /** The one other half-edge on the same edge, or -1. The two may run the same way. */
  twins: Int32Array;
  /** The half-edges of each edge that has more than two. */
  crowded: number[][];
  /** One half-edge of each pair that runs the same way. */
  clashing: number[];
}

export function pairEdges(triangles: Uint32Array, rings: Int32Array): Edges {
  const twins = new Int32Array(rings.length).fill(-1);
  const crowded: number[][] = [];
  const clashing: number[] = [];
  for (let h = 0; h < rings.length; h++) {
    const first = rings[h];
    if (first >= h) continue;
    if (rings[first] !== h) {
      crowded.push(ringMembers(rings, h));
      continue;
    }
    twins[h] = first;
    twins[first] = h;
    if (triangles[h] === triangles[first]) clashing.push(h);
  }
  return { twins, crowded, clashing };
}

/** Replaces the diagonal between two triangles of a polygon by the other one. */
export function flipDiagonal({ triangles, sourceCorner }: FaceTriangles, h: number, twin: number): void {
  for (const corners of [triangles, sourceCorner]) {
    corners[h] = corners[previousHalfEdge(twin)];
    corners[twin] = corners[previousHalfEdge(h)];
  }
}

export function unpair(twins: Int32Array, h: number): void {
  if (twins[h] >= 0) twins[twins[h]] = -1;
  twins[h] = -1;
}

/**
 * Gives every fan of triangles around a vertex, as `twins` joins them, a vertex of its own, in place. The first
 * fan keeps the number and the others are numbered from `vertexCount` on. Returns the new vertex count.
 */
export function splitFans(triangles: Uint32Array, twins: Int32Array, vertexCount: number): number {
  const visited = new Uint8Array(triangles.length);
  const taken = new Uint8Array(vertexCount);
  let count = vertexCount;
  for (let first = 0; first < triangles.length; first++) {
    if (visited[first]) continue;
    const vertex = taken[triangles[first]] ? count++ : triangles[first];
    taken[triangles[first]] = 1;
    for (let h = first; h >= 0 && !visited[h]; h = twins[previousHalfEdge(h)]) {
      visited[h] = 1;
      triangles[h] = vertex;
    }
    for (let h = twins[first]; h >= 0 && !visited[nextHalfEdge(h)]; h = twins[nextHalfEdge(h)]) {
      visited[nextHalfEdge(h)] = 1;
      triangles[nextHalfEdge(h)] = vertex;
    }
  }
  return count;
}
