// What users are told: the errors, and the wording that they share with warnings.

/** Stable names for what went wrong; messages may be reworded, codes are not. */
export type ErrorCode =
  /** An option or flag has a value that cannot be used. */
  | 'INVALID_OPTION'
  /** A file's contents are damaged or are not what its format requires. */
  | 'INVALID_FILE'
  /** A format, or a feature of one, that is not read or written. */
  | 'UNSUPPORTED_FORMAT'
  /** Arrays that do not describe a surface: no faces, non-finite coordinates, indices out of range. */
  | 'INVALID_MESH'
  /** Weights, populations or table values of the wrong length, sign or kind. */
  | 'INVALID_VALUES'
  /** A geographic map with no usable regions. */
  | 'INVALID_MAP'
  /** More bytes, vertices or faces than the stated limits. */
  | 'LIMIT_EXCEEDED'
  /** Valid input for which no result could be computed. */
  | 'UNSOLVABLE'
  /** A file could not be read or written. */
  | 'IO';

/** Every failure that input can cause. The message is one line: place, cause and, if there is one, the fix. */
export class EquimapError extends Error {
  override readonly name = 'EquimapError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

export const invalidOption = (message: string): EquimapError => new EquimapError('INVALID_OPTION', message);
export const invalidMesh = (message: string): EquimapError => new EquimapError('INVALID_MESH', message);
export const overLimit = (message: string): EquimapError => new EquimapError('LIMIT_EXCEEDED', message);
export const unsolvable = (message: string): EquimapError => new EquimapError('UNSOLVABLE', message);

/** Whatever is reading a file, and so can say where in it something went wrong. */
export interface Cursor {
  readonly name: string;
  /** The file and the place in it, to start a message with. */
  place(): string;
}

/** A cursor, or the words that start a message where they are fixed. */
export type Place = Cursor | string;

export const describePlace = (place: Place): string => (typeof place === 'string' ? place : place.place());

export const errorAt = (place: Place, cause: string, code: ErrorCode = 'INVALID_FILE'): EquimapError =>
  new EquimapError(code, `${describePlace(place)}: ${cause}`);

export const invalidValues = (place: string, cause: string): EquimapError =>
  errorAt(place, cause, 'INVALID_VALUES');

/** What was thrown in decoding a file, as a `fault` of that file unless it says what is wrong already. */
export const asDamage = (cause: unknown, place: string, fault: string): EquimapError =>
  cause instanceof EquimapError ? cause : new EquimapError('INVALID_FILE', `${place}: ${fault}`, { cause });

/** Runs `work`, and throws what `explain` makes of its failure. */
export function explaining<Result>(work: () => Result, explain: (error: unknown) => unknown): Result {
  try {
    return work();
  } catch (error) {
    throw explain(error);
  }
}

/** Puts a file's name before the errors of `work`, since the engine sees only arrays. */
export async function within<Result>(file: FileFor | string, work: () => Result): Promise<Awaited<Result>> {
  try {
    return await work();
  } catch (cause) {
    const name = cause instanceof EquimapError && (typeof file === 'string' ? file : file(cause.code));
    throw name ? new EquimapError(cause.code, `${name}: ${cause.message}`, { cause }) : cause;
  }
}

/** The file that errors with a code concern, if any. */
type FileFor = (code: ErrorCode) => string | false;

export const decoding = <Result>(place: string, fault: string, work: () => Result): Result =>
  explaining(work, (cause) => asDamage(cause, place, fault));

/** Undefined if `work` throws. With a `kind`, other errors are passed on. */
export function attempt<Result>(
  work: () => Result,
  kind?: new (...args: never) => Error,
): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (!kind || error instanceof kind) return undefined;
    throw error;
  }
}

const LONGEST_QUOTE = 40;
const LONGEST_LIST = 12;

/** Text from a file, made safe and short enough for a one-line message. */
export function quote(text: string): string {
  const shown = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text;
  return `"${shown.replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, '?')}"`;
}

export function quoteAll(texts: readonly string[]): string {
  const more = texts.length > LONGEST_LIST ? ` and ${texts.length - LONGEST_LIST} more` : '';
  return texts.slice(0, LONGEST_LIST).map(quote).join(', ') + more;
}

/** 1234567 as 1,234,567. `toLocaleString` would load locale data, which takes longer than reading a mesh. */
export const grouped = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ',');

export function counted(
  count: number,
  one: string,
  many = one === 'vertex' ? 'vertices' : `${one}s`,
): string {
  return `${grouped(count)} ${count === 1 ? one : many}`;
}

/** To two significant digits. */
export const rounded = (value: number): number => Number(value.toPrecision(2));

/** The largest of 1, 2 and 5 times a power of ten that is no more than `most`. */
export function roundDown(most: number): number {
  const power = 10 ** Math.floor(Math.log10(most));
  return Number((([5, 2].find((digit) => digit * power <= most) ?? 1) * power).toPrecision(1));
}

export const percent = (share: number): string => `${Math.abs(share) < 1e-8 ? 0 : rounded(100 * share)}%`;

const ENTITIES: Record<string, string> = { '<': '&lt;', '>': '&gt;', '&': '&amp;', '"': '&quot;' };

/** For an element's text or a quoted attribute. Characters that XML cannot hold become spaces. */
export const escapeXml = (text: string): string =>
  text.replace(/(?!\n)[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ').replace(/[<>&"]/g, (sign) => ENTITIES[sign]);

export function oneOf<Choice extends string>(
  name: string,
  value: Choice,
  choices: readonly Choice[],
): Choice {
  if (choices.includes(value)) return value;
  throw invalidOption(`${name} is ${JSON.stringify(value)}; it must be one of ${choices.join(', ')}`);
}

export function checkTolerance(tolerance: number, example: number): void {
  if (Number.isFinite(tolerance) && tolerance > 0) return;
  throw invalidOption(`tolerance is ${tolerance}; it must be a number above 0, such as ${example}`);
}
