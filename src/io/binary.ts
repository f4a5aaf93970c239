// Arrays of numbers as GIFTI, VTK and FreeSurfer store them.

import { decoding } from '../messages.ts';
import { textBytes } from '../support/bytes.ts';

const BASE64_PIECE = 3 * 2 ** 12;

const TYPES = {
  uint8: Uint8Array,
  int8: Int8Array,
  uint16: Uint16Array,
  int16: Int16Array,
  uint32: Uint32Array,
  int32: Int32Array,
  uint64: BigUint64Array,
  int64: BigInt64Array,
  float32: Float32Array,
  float64: Float64Array,
};

export type NumberType = keyof typeof TYPES;

/** The type that a file calls `FLOAT32` or `UInt8`, say. */
export const numberType = (name: string): NumberType | undefined =>
  Object.keys(TYPES).find((type) => type === name.toLowerCase()) as NumberType | undefined;

export const sizeOf = (type: NumberType): number => TYPES[type].BYTES_PER_ELEMENT;

/** Reversing all the bytes turns each number round, and their order too. */
export function numbersFrom(bytes: Uint8Array, type: NumberType, isBigEndian: boolean): Float64Array {
  const own = new Uint8Array(bytes.subarray(0, bytes.length - (bytes.length % sizeOf(type))));
  const items = new TYPES[type]((isBigEndian ? own.reverse() : own).buffer);
  const values = type.endsWith('int64')
    ? Float64Array.from(items as BigInt64Array, Number)
    : new Float64Array(items as ArrayLike<number>);
  return isBigEndian ? values.reverse() : values;
}

export function bytesFrom(
  values: ArrayLike<number>,
  type: 'int32' | 'float32' | 'float64',
  isBigEndian = false,
): Uint8Array {
  const items = new TYPES[type](values);
  return isBigEndian ? new Uint8Array(items.reverse().buffer).reverse() : new Uint8Array(items.buffer);
}

/** `place` and `fault` make the message if the text is not valid. */
export function fromBase64(text: string, place: string, fault = 'its data are not valid Base64'): Uint8Array {
  return decoding(place, fault, () => textBytes(atob(text)));
}

export function toBase64(bytes: Uint8Array): string {
  let text = '';
  for (let at = 0; at < bytes.length; at += BASE64_PIECE)
    text += btoa(String.fromCharCode(...bytes.subarray(at, at + BASE64_PIECE)));
  return text;
}
