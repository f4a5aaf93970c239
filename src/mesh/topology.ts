// Half-edge h belongs to triangle ⌊h / 3⌋ and runs from vertex triangles[h] to triangles[nextHalfEdge(h)].

import { countingNumbers } from '../support/arrays.ts';
import { asIntegers } from '../support/kernels.ts';
import { cornerAngle, spaceDistance } from './geometry.ts';
import type { Mesh } from './mesh.ts';
import * as wasm from './wasm/kernels.generated.js';

export const triangleOf = (h: number): number => (h / 3) | 0;
export const nextHalfEdge = (h: number): number => (h % 3 === 2 ? h - 2 : h + 1);
export const previousHalfEdge = (h: number): number => (h % 3 === 0 ? h + 2 : h - 1);

/** A list for each of some items: item i owns `entries[starts[i]]` up to `entries[starts[i + 1]]`. */
export interface Lists {
  starts: Uint32Array;
  entries: Uint32Array;
}

/** For each key, the places where it occurs, in rising order. Over triangles: each vertex's half-edges. */
export const groupByKey = (keys: ArrayLike<number>, keyCount: number): Lists =>
  wasm.groupByKey({ keys: asIntegers(keys), keyCount });

/** The same as an array for each key. */
export function listsByKey(keys: ArrayLike<number>, keyCount: number): Uint32Array[] {
  const { starts, entries } = groupByKey(keys, keyCount);
  return Array.from({ length: keyCount }, (_, key) => entries.subarray(starts[key], starts[key + 1]));
}

/** For each half-edge of an oriented manifold mesh, the one that runs against it, or -1 on the boundary. */
export const findTwins = (triangles: Uint32Array, vertexCount: number): Int32Array =>
  wasm.findTwins({ triangles, vertexCount });

/** The half-edges that have no twin. */
export function rimOf(twins: Int32Array): number[] {
  const rim: number[] = [];
  for (let h = twins.indexOf(-1); h >= 0; h = twins.indexOf(-1, h + 1)) rim.push(h);
  return rim;
}

export const edgeLength = (
  { positions, triangles }: { positions: ArrayLike<number>; triangles: Uint32Array },
  h: number,
): number => spaceDistance(positions, triangles[h], triangles[nextHalfEdge(h)]);

/** The first half-edge of each inner edge that passes a test. */
export function edgesWhere(twins: Int32Array, test: (h: number, twin: number) => unknown): number[] {
  const edges: number[] = [];
  for (let h = 0; h < twins.length; h++) if (twins[h] > h && test(h, twins[h])) edges.push(h);
  return edges;
}

/** 1 for both half-edges of each of those. */
export function markEdges(twins: Int32Array, test: (h: number, twin: number) => unknown): Uint8Array {
  const marks = new Uint8Array(twins.length);
  for (const h of edgesWhere(twins, test)) marks[h] = marks[twins[h]] = 1;
  return marks;
}

/** The boundary loops as lists of vertices, each running with the mesh on its left. */
export function boundaryLoops(triangles: Uint32Array, twins: Int32Array): Uint32Array[] {
  const loops: Uint32Array[] = [];
  const seen = new Uint8Array(twins.length);
  for (const first of rimOf(twins)) {
    if (seen[first]) continue;
    const loop: number[] = [];
    for (let h = first; !seen[h]; ) {
      seen[h] = 1;
      loop.push(triangles[h]);
      h = nextHalfEdge(h);
      while (twins[h] >= 0) h = nextHalfEdge(twins[h]);
    }
    loops.push(Uint32Array.from(loop));
  }
  return loops;
}

/** Disjoint sets of the numbers below `size`; a set is named by its smallest member. */
export class DisjointSets {
  private readonly parent: Uint32Array;

  constructor(size: number) {
    this.parent = countingNumbers(size);
  }

  find(member: number): number {
    const { parent } = this;
    let at = member;
    while (parent[at] !== at) {
      parent[at] = parent[parent[at]];
      at = parent[at];
    }
    return at;
  }

  /** Returns false if the two were in one set already. */
  join(a: number, b: number): boolean {
    const rootA = this.find(a);
    const rootB = this.find(b);
    this.parent[Math.max(rootA, rootB)] = Math.min(rootA, rootB);
    return rootA !== rootB;
  }
}

/** For each triangle, the first one that it is joined to without crossing a marked edge. */
export function regionsBetween(twins: Int32Array, isBorder: Uint8Array): Uint32Array {
  const sets = new DisjointSets(twins.length / 3);
  for (let h = 0; h < twins.length; h++)
    if (twins[h] > h && !isBorder[h]) sets.join(triangleOf(h), triangleOf(twins[h]));
  return new Uint32Array(twins.length / 3).map((_, t) => sets.find(t));
}

export interface Pieces {
  count: number;
  /** The piece of each vertex; pieces are numbered by their first vertex. */
  ofVertex: Uint32Array;
}

export function connectedPieces(triangles: Uint32Array, vertexCount: number): Pieces {
  const ofVertex = new Uint32Array(vertexCount);
  return { count: wasm.connectedPieces({ triangles, ofVertex }), ofVertex };
}

/** Adds up a value of the triangles over each piece. */
export function sumByPiece(
  { triangles, pieces }: { triangles: Uint32Array; pieces: Pieces },
  values: Float64Array,
): Float64Array {
  return wasm.sumByPiece({ triangles, pieceOf: pieces.ofVertex, values, count: pieces.count });
}

/** The directed edges of loops of point numbers, as `triangulateRegion` takes them. */
export function loopEdges(loops: readonly ArrayLike<number>[]): Uint32Array {
  const edges: number[] = [];
  for (const loop of loops)
    for (let i = 0; i < loop.length; i++) edges.push(loop[i], loop[(i + 1) % loop.length]);
  return Uint32Array.from(edges);
}

/** Whether the mesh's own UVs jump between a half-edge and its twin. */
export function uvsJump(
  { uvs, indices, uvIndices = indices }: Mesh,
  sourceCorner: Uint32Array,
): (h: number, twin: number) => boolean {
  if (!uvs) return () => false;
  const differ = (h: number, other: number): boolean => {
    const [a, b] = [2 * uvIndices[sourceCorner[h]], 2 * uvIndices[sourceCorner[other]]];
    return uvs[a] !== uvs[b] || uvs[a + 1] !== uvs[b + 1];
  };
  return (h, twin) => differ(h, nextHalfEdge(twin)) || differ(twin, nextHalfEdge(h));
}

export interface Triangulation {
  positions: Float64Array;
  triangles: Uint32Array;
  twins: Int32Array;
}

/** The angle at the start of a half-edge. */
export const angleAt = ({ positions, triangles }: Triangulation, h: number): number =>
  cornerAngle(positions, triangles[h], triangles[nextHalfEdge(h)], triangles[previousHalfEdge(h)]);
