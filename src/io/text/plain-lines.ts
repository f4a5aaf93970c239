// Nearly all lines of a large file are of a few plain kinds, and runs of those are read by a kernel in ../wasm/. It stops
// before anything else, which the scanner then reads. So every oddity and every error is dealt with in one place.

import { fromUtf8 } from '../../support/bytes.ts';
import { LF, type Scanner } from './scanner.ts';

/** How much text a kernel is given. It grows while the kernel gets through it. */
const WINDOW = { least: 2 ** 12, most: 2 ** 19 };
/** A run shorter than this has not paid for its call, and the next call waits for up to so many statements. */
const SHORT_RUN = 512;
const LONGEST_WAIT = 1024;

/** What a kernel has read. The lists of numbers are in the order by which its `summary` names them. */
interface Run {
  summary: Int32Array;
  positions: Float64Array;
  uvs?: Float64Array;
  normals?: Float64Array;
}

export class PlainLines<Lines extends Run> {
  private window = WINDOW.least;
  private wait = 0;
  private waited = 0;

  constructor(
    private readonly scanner: Scanner,
    private readonly kernel: (given: { text: Uint8Array }) => Lines,
  ) {}

  /**
   * Offers `take` the kernel's arrays for the plain statements that start here, and moves past them if it does take them.
   * Returns whether it has moved.
   */
  read(take: (lines: Lines) => boolean): boolean {
    const { scanner } = this;
    if (this.waited++ < this.wait || scanner.hasDecimalCommas) return false;
    const ahead = scanner.bytes.subarray(scanner.at, scanner.at + this.window);
    const text = ahead.subarray(0, ahead.lastIndexOf(LF) + 1);
    const lines = this.kernel({ text });
    const [length, hasPoint] = lines.summary;
    fillLongNumbers(text, lines);
    const isTaken = length > 0 && take(lines);
    this.waited = 0;
    this.wait = isTaken && length >= SHORT_RUN ? 0 : Math.min(LONGEST_WAIT, 2 * this.wait + 1);
    this.window = Math.max(WINDOW.least, Math.min(WINDOW.most, isTaken ? 4 * length : 0));
    if (isTaken) scanner.pass(length, hasPoint === 1);
    return isTaken;
  }
}

function fillLongNumbers(text: Uint8Array, { summary, positions, uvs, normals }: Run): void {
  const long = summary.subarray(2);
  if (long.length === 0) return;
  // What the kernel has read is ASCII, so offsets in the bytes hold in the string.
  const letters = fromUtf8(text.subarray(0, long[long.length - 1]));
  const lists = [positions, uvs, normals] as Float64Array[];
  for (let i = 0; i < long.length; i += 4)
    lists[long[i]][long[i + 1]] = Number(letters.slice(long[i + 2], long[i + 3]));
}
