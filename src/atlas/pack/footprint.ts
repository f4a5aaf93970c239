// The raster on which islands are packed: the cells that one covers, and those that are still free.
import { boundsOf } from '../../mesh/geometry.ts';

/** The cells of a grid that an island and its margin touch. */
export interface Footprint {
  width: number;
  height: number;
  /** Row, first column and length of each run of cells, in an order that finds a collision soon. */
  runs: Int32Array;
  /** What is added to the island's points to put them in these cells. */
  shift: [x: number, y: number];
  /** The mean row of its cells. */
  middle: number;
}

/** `loops` are x, y pairs in cells, the outline first. Every cell within `margin` of the island is included. */
export function footprintOf(loops: Float64Array[], margin: number): Footprint {
  const [left, bottom, right, top] = boundsOf(loops[0]);
  const [shiftX, shiftY] = [margin - left, margin - bottom];
  const width = Math.floor(right - left + 2 * margin) + 1;
  const height = Math.floor(top - bottom + 2 * margin) + 1;
  // Each row is summed from the left. The border's strokes and the winding number both count as inside.
  const changes = new Int16Array((width + 1) * height);
  for (const loop of loops) {
    for (let i = 0, j = loop.length - 2; i < loop.length; j = i, i += 2) {
      const isRising = loop[i + 1] > loop[j + 1];
      const x = loop[isRising ? j : i] + shiftX;
      const y = loop[(isRising ? j : i) + 1] + shiftY;
      const run = loop[isRising ? i : j] + shiftX - x;
      const rise = Math.abs(loop[i + 1] - loop[j + 1]);
      const endY = loop[(isRising ? i : j) + 1] + shiftY;
      for (let row = Math.max(0, Math.floor(y - margin)); row < height && row <= endY + margin; row++) {
        const at = row * (width + 1);
        const from = x + (rise > 0 ? run * Math.max(0, (row - margin - y) / rise) : 0);
        const to = x + (rise > 0 ? run * Math.min(1, (row + 1 + margin - y) / rise) : run);
        changes[at + Math.max(0, Math.floor(Math.min(from, to) - margin))]++;
        changes[at + Math.min(width, Math.floor(Math.max(from, to) + margin) + 1)]--;
        if (y <= row + 0.5 && row + 0.5 < endY)
          changes[at + Math.floor(x + (run * (row + 0.5 - y)) / rise)] += isRising ? -1 : 1;
      }
    }
  }
  const found: number[] = [];
  let [cells, moment] = [0, 0];
  for (let row = 0, at = 0; row < height; row++) {
    for (let column = 0, depth = 0, start = -1; column <= width; column++, at++) {
      if (changes[at] === 0) continue;
      depth += changes[at];
      if (depth > 0 && start < 0) start = column;
      if (depth > 0 || start < 0) continue;
      found.push(row, start, column - start);
      cells += column - start;
      moment += (column - start) * row;
      start = -1;
    }
  }
  // Strides of the golden ratio visit rows far apart first.
  const count = found.length / 3;
  let stride = Math.round(0.618 * count) || 1;
  while (greatestDivisor(stride, count) > 1) stride++;
  const runs = new Int32Array(found.length);
  for (let i = 0, next = count >> 1; i < count; i++, next = (next + stride) % count)
    for (let k = 0; k < 3; k++) runs[3 * i + k] = found[3 * next + k];
  return { width, height, runs, shift: [shiftX, shiftY], middle: moment / cells };
}

export function halfTurned({ width, height, runs, shift, middle }: Footprint): Footprint {
  const opposite = runs.slice();
  for (let i = 0; i < runs.length; i += 3) {
    opposite[i] = height - 1 - runs[i];
    opposite[i + 1] = width - runs[i + 1] - runs[i + 2];
  }
  const [x, y] = shift;
  return { width, height, runs: opposite, shift: [width - x, height - y], middle: height - 1 - middle };
}

const greatestDivisor = (a: number, b: number): number => (b === 0 ? a : greatestDivisor(b, a % b));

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
