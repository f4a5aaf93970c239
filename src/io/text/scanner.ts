import { type Cursor, type EquimapError, errorAt, quote } from '../../messages.ts';

export const LF = 10;
export const CR = 13;
const SPACE = 32;
export const HASH = 35;
const PLUS = 43;
const COMMA = 44;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const CAPITAL_E = 69;
const BACKSLASH = 92;
const SMALL_E = 101;

const LONGEST_WORD = 400;
/** Each is exact, so one division by it rounds a decimal correctly. */
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, n) => Number(`1e${n}`));
const DECIMAL = /^[-+]?(\d+([.,]\d*)?|[.,]\d+)([ed][-+]?\d+)?$/i;
const NOT_A_NUMBER = /^[-+]?(nan(\(\w*\))?|1\.#(ind|qnan|snan)\d*)$/i;
const INFINITE = /^[-+]?(inf(inity)?|1\.#inf\d*)$/i;

/**
 * Reads words and numbers from the bytes of a text file, which may be longer than any string. Blanks,
 * comments from `#` on, and line breaks after a backslash lie between them. Lines end in LF, CR LF or CR.
 */
export class Scanner implements Cursor {
  /** The offset of the next byte. */
  at = 0;
  /** The decimal mark in use, once one has been seen. Exporters that follow the locale write commas. */
  private mark = 0;

  constructor(
    readonly bytes: Uint8Array,
    readonly name: string,
  ) {}

  get bytesLeft(): number {
    return this.bytes.length - this.at;
  }

  get hasDecimalCommas(): boolean {
    return this.mark === COMMA;
  }

  /** Moves past text that has been read by other means. */
  pass(length: number, hasDecimalPoint: boolean): void {
    this.at += length;
    if (hasDecimalPoint) this.useMark(POINT);
  }

  place(): string {
    const { bytes } = this;
    let line = 1;
    for (let at = Math.min(this.at, bytes.length - 1) - 1; at >= 0; at--)
      if (bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF && bytes[at + 1] !== CR)) line++;
    return `${this.name}, line ${line}`;
  }

  /** Moves to the next word on this line, if there is one. */
  hasWord(): boolean {
    const { bytes } = this;
    while (this.at < bytes.length) {
      const byte = bytes[this.at];
      if (byte === LF || byte === CR || byte === HASH) return false;
      if (byte > SPACE && byte < 128 && byte !== BACKSLASH) return true;
      const blank = this.blankLength(this.at);
      if (blank === 0) return true;
      this.at += blank;
    }
    return false;
  }

  /** Moves to the next word on this line or a later one, if there is one. */
  seekWord(): boolean {
    while (!this.hasWord()) {
      if (this.at >= this.bytes.length) return false;
      this.skipLine();
    }
    return true;
  }

  /** Moves to the line break that ends this line. */
  toLineEnd(): void {
    const { bytes } = this;
    while (this.at < bytes.length && bytes[this.at] !== LF && bytes[this.at] !== CR) this.at++;
  }

  skipLine(): void {
    this.toLineEnd();
    if (this.at < this.bytes.length) this.at++;
  }

  /** Steps over the rest of the line and of any lines that continue it. */
  skipWords(): void {
    while (this.hasWord()) this.at = this.wordEnd();
  }

  /** The next word on this line, or nothing. Absurdly long ones are cut short. */
  word(): string {
    if (!this.hasWord()) return '';
    const start = this.at;
    this.at = this.wordEnd();
    return this.textFrom(start);
  }

  /** Steps over the next byte if it is this one. */
  accept(byte: number): boolean {
    if (this.at >= this.bytes.length || this.bytes[this.at] !== byte) return false;
    this.at++;
    return true;
  }

  endsWord(at: number = this.at): boolean {
    if (at >= this.bytes.length) return true;
    const byte = this.bytes[at];
    return byte <= SPACE || ((byte >= 128 || byte === BACKSLASH) && this.blankLength(at) > 0);
  }

  /** The whole number that starts right here, whatever follows it; NaN, without moving, if none does. */
  digits(): number {
    const { bytes } = this;
    const isNegative = bytes[this.at] === MINUS;
    const first = isNegative || bytes[this.at] === PLUS ? this.at + 1 : this.at;
    let at = first;
    let value = 0;
    for (; at < bytes.length && bytes[at] >= ZERO && bytes[at] <= ZERO + 9; at++)
      value = 10 * value + (bytes[at] - ZERO);
    if (at === first) return Number.NaN;
    this.at = at;
    return isNegative ? -value : value;
  }

  /** The next number on this line, correctly rounded. It may be NaN or infinite if the file says so. */
  number(): number {
    if (!this.hasWord()) throw this.unexpected('a number');
    const { bytes } = this;
    const isNegative = bytes[this.at] === MINUS;
    const first = isNegative ? this.at + 1 : this.at;
    let at = first;
    let mantissa = 0;
    let point = -1;
    for (; at < bytes.length; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) mantissa = 10 * mantissa + digit;
      else if (bytes[at] === POINT && point < 0) point = at;
      else break;
    }
    if (at - first < (point < 0 ? 1 : 2)) return this.unusualNumber();
    const start = this.at;
    this.at = at;
    const exponent = this.accept(SMALL_E) || this.accept(CAPITAL_E) ? this.digits() : 0;
    if (Number.isNaN(exponent) || !this.endsWord() || this.at - start >= LONGEST_WORD) {
      this.at = start;
      return this.unusualNumber();
    }
    if (point >= 0 && this.mark !== POINT) this.useMark(POINT);
    const decimals = (point < 0 ? 0 : at - point - 1) - exponent;
    const isExact = mantissa <= Number.MAX_SAFE_INTEGER && decimals >= 0 && decimals < POWERS_OF_TEN.length;
    if (!isExact) return Number(this.textFrom(start));
    return (isNegative ? -mantissa : mantissa) / POWERS_OF_TEN[decimals];
  }

  /** The next number on this line or a later one. */
  nextNumber(): number {
    this.seekWord();
    return this.number();
  }

  /** The next word on this line or a later one, which must be a whole number, zero or more. */
  nextCount(what: string): number {
    this.seekWord();
    const start = this.at;
    const count = this.digits();
    if (count >= 0 && (this.endsWord() || this.bytes[this.at] === HASH)) return count;
    this.at = start;
    // numpy writes whole numbers as 3.000e+00.
    const written = Number(this.word() || Number.NaN);
    if (Number.isInteger(written) && written >= 0) return written;
    this.at = start;
    throw this.unexpected(what);
  }

  /** The error for finding the next word, or none, in place of `expected`. */
  unexpected(expected: string): EquimapError {
    const word = this.word();
    const end = this.bytesLeft > 0 ? 'the end of the line' : 'the end of the file; it may be cut short';
    return errorAt(this, `expected ${expected} but found ${word ? quote(word) : end}`);
  }

  private textFrom(start: number): string {
    if (this.at === start + 1) return String.fromCharCode(this.bytes[start]);
    const codes: number[] = [];
    for (let at = start; at < this.at && at < start + LONGEST_WORD; at++) codes.push(this.bytes[at]);
    return String.fromCharCode(...codes);
  }

  private unusualNumber(): number {
    const start = this.at;
    const whole = this.word();
    const comment = /(?<!1\.)#/.exec(whole)?.index;
    if (comment !== undefined) this.at = start + comment;
    const word = whole.slice(0, comment);
    if (DECIMAL.test(word) && word.length < LONGEST_WORD) {
      if (word.includes('.')) this.useMark(POINT);
      if (word.includes(',')) this.useMark(COMMA);
      return Number(word.replace(',', '.').replace(/d/i, 'e'));
    }
    if (NOT_A_NUMBER.test(word)) return Number.NaN;
    if (INFINITE.test(word)) return word[0] === '-' ? -Infinity : Infinity;
    this.at = start;
    throw this.unexpected('a number');
  }

  private useMark(mark: number): void {
    if (this.mark !== 0 && this.mark !== mark)
      throw errorAt(this, 'the numbers mix points and commas; write them with decimal points only');
    this.mark = mark;
  }

  private wordEnd(): number {
    let at = this.at + 1;
    while (!this.endsWord(at)) at++;
    return at;
  }

  /** Control characters count as blank, and so do a no-break space and a stray byte-order mark. */
  private blankLength(at: number): number {
    const { bytes } = this;
    const byte = bytes[at];
    if (byte <= SPACE || byte === 0xa0) return 1;
    if (byte === 0xc2) return bytes[at + 1] === 0xa0 ? 2 : 0;
    if (byte === 0xef) return bytes[at + 1] === 0xbb && bytes[at + 2] === 0xbf ? 3 : 0;
    if (byte !== BACKSLASH) return 0;
    let next = at + 1;
    while (bytes[next] === SPACE || bytes[next] === 9) next++;
    if (bytes[next] === CR) return next - at + (bytes[next + 1] === LF ? 2 : 1);
    return bytes[next] === LF ? next - at + 1 : 0;
  }
}
