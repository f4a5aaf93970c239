import { Decompress, gzipSync, zlibSync } from 'fflate';
import { decoding } from '../../messages.ts';
import { concatenate } from '../../support/bytes.ts';
import { checkByteCount } from '../signatures.ts';

/** Small enough that what one piece unpacks to is checked before it is a burden. */
const PIECE_BYTES = 2 ** 14;

/** Unpacks gzip or zlib, up to `most` bytes. `place` starts any message. */
export function inflate(bytes: Uint8Array, place: string, most?: number): Uint8Array {
  const pieces: Uint8Array[] = [];
  let length = 0;
  const stream = new Decompress((piece) => {
    length += piece.length;
    checkByteCount(length, `${place}, unpacked`, most);
    pieces.push(piece);
  });
  decoding(place, 'the compressed data are cut short or damaged', () => {
    for (let at = 0; at < bytes.length; at += PIECE_BYTES)
      stream.push(bytes.subarray(at, at + PIECE_BYTES), at + PIECE_BYTES >= bytes.length);
  });
  return concatenate(pieces);
}

export const gzip = (bytes: Uint8Array): Uint8Array => gzipSync(bytes, { level: 4, mtime: 0 });
export const deflate = (bytes: Uint8Array): Uint8Array => zlibSync(bytes, { level: 4 });
