// AssemblyScript, for ../pattern.ts.
import { cutTo, Indices, Integers, integers } from '../../support/wasm/arrays';

class Slots {
  starts!: Indices;
  columns!: Indices;
  mirror!: Indices;
  halfEdgeSlots!: Indices;
}

export function meshPattern(triangles: Integers, size: i32): Slots {
  const work = integers(2 * (triangles.length + size));
  const starts = integers(size + 1);
  const columns = integers(size + 2 * triangles.length);
  const mirror = integers(columns.length);
  const halfEdgeSlots = integers(triangles.length);
  // The half-edges that leave a vertex are a linked list. Its links, like the slots of columns, count from 1.
  const reverseSlots = triangles.length;
  const firstLeaving = 2 * triangles.length;
  const slotOfColumn = firstLeaving + size;
  for (let h = triangles.length - 1; h >= 0; h--) {
    work[h] = work[firstLeaving + triangles[h]];
    work[firstLeaving + triangles[h]] = h + 1;
  }
  let slots = 0;
  for (let v = 0; v < size; v++) {
    mirror[slots] = slots;
    columns[slots++] = v;
    for (let h = work[firstLeaving + v] - 1; h >= 0; h = work[h] - 1) {
      const corner = h % 3;
      const arriving = corner === 0 ? h + 2 : h - 1;
      for (let side = 0; side < 2; side++) {
        const column = triangles[side ? arriving : corner === 2 ? h - 2 : h + 1];
        if (work[slotOfColumn + column] <= starts[v]) {
          columns[slots++] = column;
          work[slotOfColumn + column] = slots;
        }
        if (side) work[reverseSlots + arriving] = work[slotOfColumn + column] - 1;
        else halfEdgeSlots[h] = work[slotOfColumn + column] - 1;
      }
    }
    starts[v + 1] = slots;
  }
  for (let h = 0; h < triangles.length; h++) {
    mirror[halfEdgeSlots[h]] = work[reverseSlots + h];
    mirror[work[reverseSlots + h]] = halfEdgeSlots[h];
  }
  return { starts, columns: cutTo(columns, slots), mirror: cutTo(mirror, slots), halfEdgeSlots };
}
