import type { Footprint } from './footprint.ts';

/** A square grid that footprints are put on. */
export class Occupancy {
  /** For each cell, how many are free from it to the right; if it is taken, minus how many are taken. */
  private readonly ahead: Int16Array;
  /** For each row, its longest free run. */
  private readonly longest: Int16Array;

  constructor(private readonly side: number) {
    this.ahead = new Int16Array(side * side);
    this.longest = new Int16Array(side).fill(side);
    for (let x = 0; x < side; x++) this.ahead[x] = side - x;
    for (let y = 1; y < side; y++) this.ahead.copyWithin(y * side, 0, side);
  }

  /** The lowest and then leftmost free place for a footprint, in the rows from `first` to `last`. */
  find({ width, height, runs }: Footprint, first: number, last: number): [x: number, y: number] | undefined {
    const { side, ahead, longest } = this;
    const end = Math.min(last, side - height);
    // The run that failed last is the likeliest to fail next, so it is tried first.
    let i = 0;
    for (let y = first; y <= end; y++) {
      for (let x = 0, fitting = 0; x <= side - width && longest[y + runs[i]] >= runs[i + 2]; ) {
        const cell = (y + runs[i]) * side + x + runs[i + 1];
        const room = ahead[cell];
        if (room < runs[i + 2]) {
          x += room < 0 ? -room : room;
          fitting = 0;
          continue;
        }
        fitting += 3;
        if (fitting === runs.length) return [x, y];
        i = i + 3 < runs.length ? i + 3 : 0;
      }
    }
    return undefined;
  }

  take({ runs }: Footprint, x: number, y: number): void {
    const { side, ahead } = this;
    for (let i = 0; i < runs.length; i += 3) {
      const first = (y + runs[i]) * side;
      const start = first + x + runs[i + 1];
      const end = start + runs[i + 2];
      let cell = end - 1;
      let next = end < first + side && ahead[end] < 0 ? ahead[end] : 0;
      for (; cell >= start; cell--) ahead[cell] = --next;
      // Only the run before it changes: a free one is cut short, and a taken one may go on further.
      if (cell >= first && ahead[cell] > 0)
        for (next = 0; cell >= first && ahead[cell] > 0; cell--) ahead[cell] = ++next;
      else for (; cell >= first && ahead[cell] < 0; cell--) ahead[cell] = --next;
      let most = 0;
      for (cell = first; cell < first + side; cell += Math.abs(ahead[cell]))
        if (ahead[cell] > most) most = ahead[cell];
      this.longest[y + runs[i]] = most;
    }
  }
}
