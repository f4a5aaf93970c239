import type { Analysis } from './analyse.ts';
import { FRONT_BYTES, type Layout, panelRowOffset, tilesFor } from './front-layout.ts';

/** Writes the records of the fronts, and the lists they point to, into `words`: the kernels' whole memory. */
export class FrontWriter {
  /** For each position in the front being written, its first row there. */
  private readonly rowInFront: Uint32Array;
  private slotWord: number;
  private entryWord: number;

  constructor(
    private readonly words: Uint32Array,
    private readonly analysis: Analysis,
    private readonly layout: Layout,
    private readonly blockSize: number,
  ) {
    this.rowInFront = new Uint32Array(analysis.order.length);
    this.slotWord = layout.restSlots >>> 2;
    this.entryWord = layout.entries >>> 2;
  }

  writeAll(): void {
    for (let front = 0; front < this.analysis.parents.length; front++) this.write(front);
  }

  private addressOf(front: number): number {
    return front < 0 ? 0 : this.layout.fronts + FRONT_BYTES * front;
  }

  private write(front: number): void {
    const { words, layout, blockSize, slotWord, entryWord } = this;
    const { order, frontStarts, rest, lastChild, siblings } = this.analysis;
    const first = frontStarts[front];
    const end = frontStarts[front + 1];
    const width = tilesFor(blockSize * (end - first));
    for (let position = first; position < end; position++)
      this.rowInFront[position] = blockSize * (position - first);
    this.writeRestSlots(front, width);
    for (let position = first; position < end; position++) this.writeEntries(position, width);
    for (let child = lastChild[front]; child >= 0; child = siblings[child]) this.writePlaces(child);
    let word = this.addressOf(front) >>> 2;
    words[word++] = blockSize * (end - first);
    words[word++] = blockSize * (rest.starts[front + 1] - rest.starts[front]);
    words[word++] = layout.panels + layout.panelOffsets[front];
    words[word++] = layout.updates[front];
    words[word++] = layout.slotOfRow[order[first]];
    words[word++] = 4 * slotWord;
    words[word++] = layout.places + 4 * blockSize * rest.starts[front];
    words[word++] = 4 * entryWord;
    words[word++] = (this.entryWord - entryWord) / 3;
    words[word++] = this.addressOf(lastChild[front]);
    words[word] = this.addressOf(siblings[front]);
  }

  private writeRestSlots(front: number, width: number): void {
    const { words, layout, blockSize, rowInFront } = this;
    const { order, rest } = this.analysis;
    let word = this.slotWord;
    this.slotWord += 4 * tilesFor(blockSize * (rest.starts[front + 1] - rest.starts[front]));
    for (let k = rest.starts[front]; k < rest.starts[front + 1]; k++) {
      rowInFront[rest.entries[k]] = 4 * width + blockSize * (k - rest.starts[front]);
      for (let b = 0; b < blockSize; b++) words[word++] = layout.slotOfRow[order[rest.entries[k]]] + b;
    }
    while (word < this.slotWord) words[word++] = layout.slotCount - 1;
  }

  private writeEntries(position: number, width: number): void {
    const { words, layout, blockSize, rowInFront } = this;
    const { order, positionOf, pattern } = this.analysis;
    const { starts, columns, mirror } = pattern;
    const valueBytes = 8 * blockSize * blockSize;
    let word = this.entryWord;
    for (let slot = starts[order[position]]; slot < starts[order[position] + 1]; slot++) {
      if (positionOf[columns[slot]] < position) continue;
      const row = rowInFront[positionOf[columns[slot]]];
      words[word++] = panelRowOffset(row >> 2, width) + 32 * rowInFront[position] + 8 * (row & 3);
      words[word++] = layout.values + valueBytes * mirror[slot];
      words[word++] = layout.values + valueBytes * slot;
    }
    this.entryWord = word;
  }

  private writePlaces(child: number): void {
    const { words, blockSize, rowInFront } = this;
    const { starts, entries } = this.analysis.rest;
    const first = this.layout.places >>> 2;
    for (let k = starts[child]; k < starts[child + 1]; k++) {
      for (let b = 0; b < blockSize; b++) words[first + blockSize * k + b] = rowInFront[entries[k]] + b;
    }
  }
}
