// AssemblyScript. Writes the records of the fronts, and the lists that they point to. ../cholesky.ts names the arguments.

import { addressOf, Integers, integers, Out } from '../../support/wasm/arrays';
import { COLUMN, FRONT, frontAt, panelRow, tilesFor } from './front';

/** `words` stands for the factorization's memory from the address `fronts` on. */
export function writeFronts(
  starts: Integers,
  columns: Integers,
  mirror: Integers,
  order: Integers,
  positionOf: Integers,
  frontStarts: Integers,
  lastChild: Integers,
  siblings: Integers,
  restStarts: Integers,
  rest: Integers,
  slotOfRow: Integers,
  panelOffsets: Integers,
  updates: Integers,
  words: Out<Integers>,
  blockSize: i32,
  slotCount: i32,
  values: i32,
  fronts: i32,
  restSlots: i32,
  places: i32,
  entries: i32,
  panels: i32,
): void {
  const rowInFront = integers(order.length);
  let slotWord = (restSlots - fronts) >>> 2;
  let entryWord = (entries - fronts) >>> 2;
  for (let front = 0; front < lastChild.length; front++) {
    const first = frontStarts[front];
    const end = frontStarts[front + 1];
    const width = i32(tilesFor(blockSize * (end - first)));
    const restRows = blockSize * (restStarts[front + 1] - restStarts[front]);
    const record = frontAt(addressOf(words) + front * FRONT);
    record.pivots = blockSize * (end - first);
    record.rest = restRows;
    record.panel = panels + panelOffsets[front];
    record.update = updates[front];
    record.firstSlot = slotOfRow[order[first]];
    record.restSlots = fronts + 4 * slotWord;
    record.placesInParent = places + 4 * blockSize * restStarts[front];
    record.entries = fronts + 4 * entryWord;

    for (let position = first; position < end; position++)
      rowInFront[position] = blockSize * (position - first);
    const slotsEnd = slotWord + 4 * i32(tilesFor(restRows));
    for (let k = restStarts[front]; k < restStarts[front + 1]; k++) {
      rowInFront[rest[k]] = 4 * width + blockSize * (k - restStarts[front]);
      for (let b = 0; b < blockSize; b++) words[slotWord++] = slotOfRow[order[rest[k]]] + b;
    }
    while (slotWord < slotsEnd) words[slotWord++] = slotCount - 1;

    const firstEntry = entryWord;
    for (let position = first; position < end; position++) {
      for (let slot = starts[order[position]]; slot < starts[order[position] + 1]; slot++) {
        if (positionOf[columns[slot]] < position) continue;
        const row = rowInFront[positionOf[columns[slot]]];
        words[entryWord++] =
          i32(panelRow(row >> 2, width)) + i32(COLUMN) * rowInFront[position] + 8 * (row & 3);
        words[entryWord++] = values + 8 * blockSize * blockSize * mirror[slot];
        words[entryWord++] = values + 8 * blockSize * blockSize * slot;
      }
    }
    record.entryCount = (entryWord - firstEntry) / 3;
    record.lastChild = lastChild[front] < 0 ? 0 : fronts + i32(FRONT) * lastChild[front];
    record.sibling = siblings[front] < 0 ? 0 : fronts + i32(FRONT) * siblings[front];

    for (let child = lastChild[front]; child >= 0; child = siblings[child]) {
      for (let k = restStarts[child]; k < restStarts[child + 1]; k++) {
        for (let b = 0; b < blockSize; b++)
          words[((places - fronts) >>> 2) + blockSize * k + b] = rowInFront[rest[k]] + b;
      }
    }
  }
}
