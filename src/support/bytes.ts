import { concatenated } from './arrays.ts';

export const concatenate = (chunks: Iterable<Uint8Array>): Uint8Array<ArrayBuffer> =>
  concatenated([new Uint8Array(0), ...chunks]) as Uint8Array<ArrayBuffer>;

export const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

/** Part of a typed array or a plain one. It is only for reading, since it may be a view. */
export const sliceOf = (values: ArrayLike<number>, first: number, end: number): number[] | Float64Array =>
  ArrayBuffer.isView(values)
    ? (values as Float64Array).subarray(first, end)
    : Array.prototype.slice.call(values, first, end);

export const toUtf8 = (text: string): Uint8Array<ArrayBuffer> => new TextEncoder().encode(text);

export const fromUtf8 = (bytes: Uint8Array): string => new TextDecoder().decode(bytes);

/** With one character for each byte. */
export const byteText = (bytes: Uint8Array): string =>
  bytes.reduce((text, byte) => text + String.fromCharCode(byte), '');

export function textBytes(text: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

const LINES_PER_CHUNK = 4096;

/** Encodes lines `from` up to `to` a few at a time: a large mesh is longer than any string can be. */
export function* encodeLines(
  from: number,
  to: number,
  line: (index: number) => string,
): Generator<Uint8Array> {
  for (let start = from; start < to; start += LINES_PER_CHUNK) {
    const end = Math.min(to, start + LINES_PER_CHUNK);
    let text = '';
    for (let index = start; index < end; index++) text += `${line(index)}\n`;
    yield toUtf8(text);
  }
}

export interface NamedBytes {
  name: string;
  bytes: Uint8Array;
}
