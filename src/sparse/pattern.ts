import * as wasm from './wasm/kernels.generated.js';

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
  return { size: vertexCount, ...wasm.meshPattern({ triangles, size: vertexCount }) };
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
