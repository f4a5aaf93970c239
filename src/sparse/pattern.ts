import { groupByKey, nextHalfEdge, previousHalfEdge } from '../mesh/topology.ts';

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
  const leaving = groupByKey(triangles, vertexCount);
  const starts = new Uint32Array(vertexCount + 1);
  const columns = new Uint32Array(vertexCount + 2 * triangles.length);
  const halfEdgeSlots = new Uint32Array(triangles.length);
  const reverseSlots = new Uint32Array(triangles.length);
  const slotOfColumn = new Int32Array(vertexCount).fill(-1);
  let slots = 0;
  const slotFor = (row: number, column: number): number => {
    if (slotOfColumn[column] < starts[row]) {
      slotOfColumn[column] = slots;
      columns[slots++] = column;
    }
    return slotOfColumn[column];
  };
  for (let v = 0; v < vertexCount; v++) {
    slotFor(v, v);
    for (let k = leaving.starts[v]; k < leaving.starts[v + 1]; k++) {
      const h = leaving.entries[k];
      const arriving = previousHalfEdge(h);
      halfEdgeSlots[h] = slotFor(v, triangles[nextHalfEdge(h)]);
      reverseSlots[arriving] = slotFor(v, triangles[arriving]);
    }
    starts[v + 1] = slots;
  }
  const mirror = new Uint32Array(slots);
  for (let v = 0; v < vertexCount; v++) mirror[starts[v]] = starts[v];
  for (let h = 0; h < triangles.length; h++) {
    mirror[halfEdgeSlots[h]] = reverseSlots[h];
    mirror[reverseSlots[h]] = halfEdgeSlots[h];
  }
  return { size: vertexCount, starts, columns: columns.slice(0, slots), mirror, halfEdgeSlots };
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
