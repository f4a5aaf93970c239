// Nearly all lines of a large file are of a few plain kinds, and runs of those are read by a loop in ../wasm/. It stops
// before anything else, which the scanner then reads. So every oddity and every error is dealt with in one place.

import { arraysFromLoop } from '../../support/run-loop.ts';
import { LF, type Scanner } from './scanner.ts';

/** How much text a loop is given. It grows while the loop gets through it. */
const WINDOW = { least: 2 ** 12, most: 2 ** 19 };
/** A run shorter than this has not paid for its call, and the next call waits for up to so many statements. */
const SHORT_RUN = 512;
const LONGEST_WAIT = 1024;

export class PlainLines {
  private window = WINDOW.least;
  private wait = 0;
  private waited = 0;

  constructor(
    private readonly scanner: Scanner,
    private readonly loop: 'readPlainObj' | 'readPlainStl',
  ) {}

  /**
   * Offers `take` the loop's arrays for the plain statements that start here, and moves past them if it does take them.
   * Returns whether it has moved.
   */
  read(take: (arrays: ArrayBuffer[]) => boolean): boolean {
    const { scanner } = this;
    if (this.waited++ < this.wait || scanner.hasDecimalCommas) return false;
    const ahead = scanner.bytes.subarray(scanner.at, scanner.at + this.window);
    const text = ahead.subarray(0, ahead.lastIndexOf(LF) + 1);
    const [summary, ...arrays] = arraysFromLoop(this.loop, [text]);
    const [length, hasPoint] = new Int32Array(summary);
    fillLongNumbers(text, new Int32Array(summary, 8), arrays);
    const isTaken = length > 0 && take(arrays);
    this.waited = 0;
    this.wait = isTaken && length >= SHORT_RUN ? 0 : Math.min(LONGEST_WAIT, 2 * this.wait + 1);
    this.window = Math.max(WINDOW.least, Math.min(WINDOW.most, isTaken ? 4 * length : 0));
    if (isTaken) scanner.pass(length, hasPoint === 1);
    return isTaken;
  }
}

function fillLongNumbers(text: Uint8Array, long: Int32Array, arrays: ArrayBuffer[]): void {
  if (long.length === 0) return;
  // What the loop has read is ASCII, so offsets in the bytes hold in the string.
  const letters = new TextDecoder().decode(text.subarray(0, long[long.length - 1]));
  const lists: Float64Array[] = [];
  for (let i = 0; i < long.length; i += 4) {
    lists[long[i]] ??= new Float64Array(arrays[long[i]]);
    lists[long[i]][long[i + 1]] = Number(letters.slice(long[i + 2], long[i + 3]));
  }
}
