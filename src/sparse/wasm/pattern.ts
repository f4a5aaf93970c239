// AssemblyScript, for ../pattern.ts.
import { group, next, previous } from '../../mesh/wasm/topology';
import { cutTo, Indices, Integers, integers } from '../../support/wasm/arrays';

export class Slots {
  starts!: Indices;
  columns!: Indices;
  mirror!: Indices;
  halfEdgeSlots!: Indices;
}

export function meshPattern(triangles: Integers, size: i32): Slots {
  const starts = integers(size + 1);
  const columns = integers(size + 2 * triangles.length);
  const mirror = integers(columns.length);
  const halfEdgeSlots = integers(triangles.length);
  const firstLeaving = integers(size + 1);
  const leaving = group(triangles, firstLeaving);
  const reverseSlots = integers(triangles.length);
  const slotOfColumn = integers(size).fill(-1);
  let slots = 0;
  for (let v = 0; v < size; v++) {
    mirror[slots] = slots;
    columns[slots++] = v;
    for (let k = firstLeaving[v]; k < firstLeaving[v + 1]; k++) {
      const h = leaving[k];
      for (let side = 0; side < 2; side++) {
        const column = triangles[side ? previous(h) : next(h)];
        if (slotOfColumn[column] < starts[v]) {
          slotOfColumn[column] = slots;
          columns[slots++] = column;
        }
        if (side) reverseSlots[previous(h)] = slotOfColumn[column];
        else halfEdgeSlots[h] = slotOfColumn[column];
      }
    }
    starts[v + 1] = slots;
  }
  for (let h = 0; h < triangles.length; h++) {
    mirror[halfEdgeSlots[h]] = reverseSlots[h];
    mirror[reverseSlots[h]] = halfEdgeSlots[h];
  }
  return { starts, columns: cutTo(columns, slots), mirror: cutTo(mirror, slots), halfEdgeSlots };
}
