// AssemblyScript. Writes the records of the fronts, and the lists that they point to. ../cholesky.ts names the arguments.

import { addressOf, Integers, integers, Out } from '../../support/wasm/arrays';
import { COLUMN, FRONT, frontAt, panelRow, tilesFor } from './front';
import { Fronts } from './ordering/analyse';
import { Graph } from './ordering/search';

/** `words` stands for the factorization's memory from the address `fronts` on. */
export function writeFronts(
  pattern: Graph,
  mirror: Integers,
  tree: Fronts,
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
  const rowInFront = integers(tree.order.length);
  let slotWord = (restSlots - fronts) >>> 2;
  let entryWord = (entries - fronts) >>> 2;
  for (let front = 0; front < tree.lastChild.length; front++) {
    const first = tree.frontStarts[front];
    const end = tree.frontStarts[front + 1];
    const width = i32(tilesFor(blockSize * (end - first)));
    const restRows = blockSize * (tree.restStarts[front + 1] - tree.restStarts[front]);
    const record = frontAt(addressOf(words) + front * FRONT);
    record.pivots = blockSize * (end - first);
    record.rest = restRows;
    record.panel = panels + panelOffsets[front];
    record.update = updates[front];
    record.firstSlot = slotOfRow[tree.order[first]];
    record.restSlots = fronts + 4 * slotWord;
    record.placesInParent = places + 4 * blockSize * tree.restStarts[front];
    record.entries = fronts + 4 * entryWord;

    for (let position = first; position < end; position++)
      rowInFront[position] = blockSize * (position - first);
    const slotsEnd = slotWord + 4 * i32(tilesFor(restRows));
    for (let k = tree.restStarts[front]; k < tree.restStarts[front + 1]; k++) {
      rowInFront[tree.rest[k]] = 4 * width + blockSize * (k - tree.restStarts[front]);
      for (let b = 0; b < blockSize; b++) words[slotWord++] = slotOfRow[tree.order[tree.rest[k]]] + b;
    }
    while (slotWord < slotsEnd) words[slotWord++] = slotCount - 1;

    const firstEntry = entryWord;
    for (let position = first; position < end; position++) {
      const pivot = tree.order[position];
      for (let slot = pattern.starts[pivot]; slot < pattern.starts[pivot + 1]; slot++) {
        if (tree.positionOf[pattern.columns[slot]] < position) continue;
        const row = rowInFront[tree.positionOf[pattern.columns[slot]]];
        words[entryWord++] =
          i32(panelRow(row >> 2, width)) + i32(COLUMN) * rowInFront[position] + 8 * (row & 3);
        words[entryWord++] = values + 8 * blockSize * blockSize * mirror[slot];
        words[entryWord++] = values + 8 * blockSize * blockSize * slot;
      }
    }
    record.entryCount = (entryWord - firstEntry) / 3;
    record.lastChild = tree.lastChild[front] < 0 ? 0 : fronts + i32(FRONT) * tree.lastChild[front];
    record.sibling = tree.siblings[front] < 0 ? 0 : fronts + i32(FRONT) * tree.siblings[front];

    for (let child = tree.lastChild[front]; child >= 0; child = tree.siblings[child]) {
      for (let k = tree.restStarts[child]; k < tree.restStarts[child + 1]; k++) {
        for (let b = 0; b < blockSize; b++)
          words[((places - fronts) >>> 2) + blockSize * k + b] = rowInFront[tree.rest[k]] + b;
      }
    }
  }
}
