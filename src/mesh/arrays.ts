import * as wasm from './wasm/kernels.generated.js';

/** 0, 1, 2 and so on. */
export function countingNumbers(count: number): Uint32Array {
  return wasm.countingNumbers({ count });
}

/** The entries of `size` numbers that `sources` name, one after another. A source that is not there gives zeros. */
export function gather(values: ArrayLike<number>, size: number, sources: ArrayLike<number>): Float64Array {
  const gathered = new Float64Array(size * sources.length);
  for (let i = 0; i < sources.length; i++) {
    if (!(size * sources[i] < values.length)) continue;
    for (let k = 0; k < size; k++) gathered[size * i + k] = values[size * sources[i] + k];
  }
  return gathered;
}

/** Typed arrays of one kind, one after another. There must be at least one. */
export function concatenated<Items extends Float64Array | Float32Array | Uint32Array | Int32Array>(
  parts: Items[],
): Items {
  const whole = new (parts[0].constructor as new (length: number) => Items)(
    parts.reduce((length, part) => length + part.length, 0),
  );
  parts.reduce((at, part) => {
    whole.set(part, at);
    return at + part.length;
  }, 0);
  return whole;
}
