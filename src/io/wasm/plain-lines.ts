// AssemblyScript, for ../text/plain-lines.ts.
import { addressOf, Bytes, Integers, integers, List, Reals } from '../../support/wasm/arrays';

const TAB = 9;
const LF = 10;
const CR = 13;
const SPACE: u8 = 32;
const PLUS = 43;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const SMALL_E = 101;
/** The bit by which a small letter differs from a capital. */
const SMALL = 32;

const MOST_DIGITS = 40;
/** Each is exact, so one division by it rounds a decimal correctly. */
const POWERS_OF_TEN: Reals = [
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19,
  1e20, 1e21, 1e22,
];

/** Reads text that ends in a line feed. Its methods give false, or 0, at anything unusual. */
export class Reader {
  at: i32 = 0;
  /** Where the last whole statement ended. */
  private end: i32 = 0;
  private hasPoint: bool = false;
  /** For each number that needs more than one division: its list, its place there, its start and its end. */
  private long: List = new List();
  private longAtEnd: i32 = 0;
  private hadPoint: bool = false;

  constructor(private text: Bytes) {}

  /** Moves to the next word, on this line or a later one. False if there is none. */
  seekWord(): bool {
    while (this.at < this.text.length && this.text[this.at] <= SPACE) this.at++;
    return this.at < this.text.length;
  }

  accept(byte: i32): bool {
    if (this.text[this.at] !== byte) return false;
    this.at++;
    return true;
  }

  /** Steps over the next word if it is this one. */
  keyword(word: string): bool {
    for (let i = 0; i < word.length; i++) if (this.text[this.at + i] !== word.charCodeAt(i)) return false;
    if (this.text[this.at + word.length] > SPACE) return false;
    this.at += word.length;
    this.skipBlanks();
    return true;
  }

  /** Steps over blanks. False if a word goes on here. */
  endWord(): bool {
    if (this.text[this.at] > SPACE) return false;
    this.skipBlanks();
    return true;
  }

  isAtLineEnd(): bool {
    return this.text[this.at] === LF || this.text[this.at] === CR;
  }

  /** Steps over the rest of a line, if that has only the characters that numbers are written with. */
  skipNumerals(): bool {
    const text = this.text;
    let at = this.at;
    while (
      u32(i32(text[at]) - PLUS) <= u32(ZERO + 9 - PLUS) ||
      text[at] === SPACE ||
      (text[at] | SMALL) === SMALL_E
    )
      at++;
    this.at = at;
    return this.isAtLineEnd();
  }

  /** A whole number of at most nine digits. */
  count(): i32 {
    const text = this.text;
    let at = this.at;
    let value = 0;
    for (; u32(i32(text[at]) - ZERO) <= 9 && at < this.at + 9; at++) value = 10 * value + text[at] - ZERO;
    this.at = at;
    return value;
  }

  /** Reads `size` numbers, which must end the line, into `values` from `first` on. `list` tells the caller's lists apart. */
  row(values: Reals, first: i32, size: i32, list: i32): bool {
    for (let place = first; place < first + size; place++)
      if (!this.number(values, place, list)) return false;
    return this.isAtLineEnd();
  }

  /** All that has been read so far counts. */
  keep(): void {
    this.end = this.at;
    this.longAtEnd = this.long.length;
    this.hadPoint = this.hasPoint;
  }

  /** How many bytes count, whether they held a decimal point, and the long numbers. */
  summary(): Integers {
    const summary = integers(2 + this.longAtEnd);
    summary[0] = this.end;
    summary[1] = i32(this.hadPoint);
    memory.copy(addressOf(summary) + 8, addressOf(this.long.items), 4 * this.longAtEnd);
    return summary;
  }

  private skipBlanks(): void {
    while (this.text[this.at] === SPACE || this.text[this.at] === TAB) this.at++;
  }

  private number(values: Reals, place: i32, list: i32): bool {
    const text = this.text;
    const start = this.at;
    const sign = this.accept(MINUS) ? -1.0 : 1.0;
    let at = this.at;
    let mantissa: f64 = 0;
    let point = -1;
    for (; ; at++) {
      const digit = i32(text[at]) - ZERO;
      if (u32(digit) <= 9) mantissa = 10 * mantissa + digit;
      else if (text[at] === POINT && point < 0) point = at;
      else break;
    }
    if (at - this.at < (point < 0 ? 1 : 2) || at - this.at > MOST_DIGITS) return false;
    let decimals = point < 0 ? 0 : at - point - 1;
    this.at = at;
    if ((text[at] | SMALL) === SMALL_E) {
      this.at++;
      const way = this.accept(PLUS) || !this.accept(MINUS) ? -1 : 1;
      const first = this.at;
      const exponent = this.count();
      if (this.at === first || exponent > 99) return false;
      decimals += way * exponent;
    }
    if (point >= 0) this.hasPoint = true;
    if (mantissa <= f64.MAX_SAFE_INTEGER && u32(decimals) < u32(POWERS_OF_TEN.length))
      values[place] = (sign * mantissa) / POWERS_OF_TEN[decimals];
    else {
      this.long.push(list);
      this.long.push(place);
      this.long.push(start);
      this.long.push(this.at);
    }
    return this.endWord();
  }
}
