import { GrowingArray } from '../support/arrays.ts';

const NONE = 0xffffffff;
/** Copies of a vertex that are searched for a match. Past this, a hub of many seams gets spare copies. */
const SEARCH_DEPTH = 16;

export interface SplitVertices {
  /** The new vertex of each corner. Old vertices keep their numbers, and their copies follow. */
  indices: Uint32Array;
  /** For each new vertex, the first corner that uses it; a number past the last corner if none does. */
  corners: Uint32Array;
}

/** Gives a vertex one copy for each kind of corner that meets there, as `areAlike` tells them apart. */
export function splitVertices(
  cornerVertices: ArrayLike<number>,
  vertexCount: number,
  areAlike: (corner: number, other: number) => boolean,
): SplitVertices {
  const corners = new GrowingArray(Uint32Array);
  const nextCopy = new GrowingArray(Uint32Array);
  corners.padTo(vertexCount, NONE);
  nextCopy.padTo(vertexCount, NONE);
  const indices = new Uint32Array(cornerVertices.length).map((_, corner) => {
    const vertex = cornerVertices[corner];
    if (corners.items[vertex] === NONE) corners.items[vertex] = corner;
    for (let copy = vertex, depth = 0; copy !== NONE && depth < SEARCH_DEPTH; depth++) {
      if (areAlike(corner, corners.items[copy])) return copy;
      copy = nextCopy.items[copy];
    }
    nextCopy.push(nextCopy.items[vertex]);
    nextCopy.items[vertex] = corners.length;
    corners.push(corner);
    return corners.length - 1;
  });
  return { indices, corners: corners.toArray() };
}

/** For each split vertex, the entry that its corner has in `cornerEntries`; an unused vertex keeps its own. */
export const entriesOf = ({ corners }: SplitVertices, cornerEntries: ArrayLike<number>): Uint32Array =>
  corners.map((corner, vertex) => (corner === NONE ? vertex : cornerEntries[corner]));
