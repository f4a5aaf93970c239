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

/** The inverse of `gather`: writes the entries to their `places` in `out`. */
export function scatter(
  values: Float64Array,
  size: number,
  places: ArrayLike<number>,
  out: Float64Array,
): void {
  for (let i = 0; i < places.length; i++)
    for (let k = 0; k < size; k++) out[size * places[i] + k] = values[size * i + k];
}

/** Typed arrays of one kind, one after another. There must be at least one. */
export function concatenated<Items extends Float64Array | Float32Array | Uint32Array | Int32Array>(
  parts: Items[],
): Items {
  const Kind = parts[0].constructor as new (length: number) => Items;
  const whole = new Kind(parts.reduce((length, part) => length + part.length, 0));
  for (let i = 0, at = 0; i < parts.length; at += parts[i++].length) whole.set(parts[i], at);
  return whole;
}
