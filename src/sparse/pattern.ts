import { runLoop } from './run-loop.ts';

/** Where a structurally symmetric matrix has entries, in compressed rows. An entry's place is its slot. */
export interface Pattern {
  size: number;
  /** Row i owns slots `starts[i]` up to `starts[i + 1]`. The first is its diagonal; the rest are unsorted. */
  starts: Uint32Array;
  columns: Uint32Array;
  /** For the slot of (i, j), the slot of (j, i). */
  mirror: Uint32Array;
}

export interface MeshPattern extends Pattern {
  /** For the half-edge from i to j, the slot of (i, j). */
  halfEdgeSlots: Uint32Array;
}

/** A row for each vertex and two entries for each edge. */
export function meshPattern(triangles: Uint32Array, vertexCount: number): MeshPattern {
  const starts = new Uint32Array(vertexCount + 1);
  const [columns, mirror] = [0, 1].map(() => new Uint32Array(vertexCount + 2 * triangles.length));
  const halfEdgeSlots = new Uint32Array(triangles.length);
  const work = new Uint32Array(2 * (triangles.length + vertexCount));
  const slots = runLoop('meshPattern', [triangles, work], [starts, columns, mirror, halfEdgeSlots]);
  return {
    size: vertexCount,
    starts,
    columns: columns.slice(0, slots),
    mirror: mirror.slice(0, slots),
    halfEdgeSlots,
  };
}

/** out = A x, for one value a slot. */
export function multiply(pattern: Pattern, values: Float64Array, x: Float64Array, out: Float64Array): void {
  const { size, starts, columns } = pattern;
  for (let row = 0; row < size; row++) {
    let total = 0;
    for (let slot = starts[row]; slot < starts[row + 1]; slot++) total += values[slot] * x[columns[slot]];
    out[row] = total;
  }
}
