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

/** Whatever is reading a file, and so can say where in it something went wrong. */
export interface Cursor {
  readonly name: string;
  /** The file and the place in it, to start a message with. */
  place(): string;
}

/** A cursor, or the words that start a message where they are fixed. */
export type Place = Cursor | string;

export const describePlace = (place: Place): string => (typeof place === 'string' ? place : place.place());

export function errorAt(place: Place, cause: string, code: ErrorCode = 'INVALID_FILE'): EquimapError {
  return new EquimapError(code, `${describePlace(place)}: ${cause}`);
}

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
