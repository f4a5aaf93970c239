// Images as pixels, and what a file's header tells of them without decoding it.

import { attempt } from '../../messages.ts';
import { byteText, viewOf } from '../../support/bytes.ts';
import { extensionOf, hasSignature } from '../signatures.ts';

/** r, g, b, a for each pixel, with the top row first. */
export interface Raster {
  width: number;
  height: number;
  data: Uint8Array;
}

export const MOST_PIXELS = 16_384 ** 2;

export const TEXTURE_FORMATS = ['png', 'jpeg', 'webp'] as const;
export type TextureFormat = (typeof TEXTURE_FORMATS)[number];

export interface ImageHeader {
  format: TextureFormat | 'tga';
  width: number;
  height: number;
  isLossy: boolean;
}

export const hasAlpha = ({ data }: Raster): boolean => {
  for (let i = 3; i < data.length; i += 4) if (data[i] < 255) return true;
  return false;
};

/** An MTL's `bump` may be heights. Normals are mostly blue, about a middling red and green. */
export function looksLikeNormals({ data }: Raster): boolean {
  let excess = 0;
  for (let i = 0; i < data.length; i += 4) excess += data[i + 2] - (data[i] + data[i + 1]) / 2;
  return excess > (20 * data.length) / 4;
}

function jpegHeader(view: DataView): ImageHeader {
  for (let at = 2; ; ) {
    const marker = view.getUint16(at);
    // Some cameras leave stray bytes between the segments.
    if (marker <= 0xff00 || marker === 0xffff) at++;
    else if (marker >> 4 !== 0xffc || [4, 8, 12].includes(marker & 15)) at += 2 + view.getUint16(at + 2);
    else
      return { format: 'jpeg', width: view.getUint16(at + 7), height: view.getUint16(at + 5), isLossy: true };
  }
}

function webpHeader(bytes: Uint8Array, view: DataView): ImageHeader {
  const bits = (at: number, first: number, count: number): number =>
    (view.getUint32(at, true) >>> first) % 2 ** count;
  let at = 12;
  // An animation has only the size of its canvas.
  while (at + 8 < bytes.length && !/VP8[ L]|ANIM/.test(byteText(bytes.subarray(at, at + 4))))
    at += 8 + 2 * Math.ceil(view.getUint32(at + 4, true) / 2);
  const isLossy = hasSignature(bytes, 'VP8 ', at);
  const [width, height] = hasSignature(bytes, 'VP8X', 12)
    ? [1 + bits(24, 0, 24), 1 + bits(26, 8, 24)]
    : isLossy
      ? [bits(26, 0, 14), bits(26, 16, 14)]
      : [1 + bits(21, 0, 14), 1 + bits(21, 14, 14)];
  return { format: 'webp', width, height, isLossy };
}

/** Undefined unless the bytes start as a PNG, JPEG, WebP or TGA does. TGA has no signature, and needs its name. */
export function readHeader(bytes: Uint8Array, name: string): ImageHeader | undefined {
  const view = viewOf(bytes);
  // The file may end inside its header.
  return attempt((): ImageHeader | undefined => {
    if (hasSignature(bytes, '\x89PNG'))
      return { format: 'png', width: view.getUint32(16), height: view.getUint32(20), isLossy: false };
    if (hasSignature(bytes, '\xff\xd8\xff')) return jpegHeader(view);
    if (hasSignature(bytes, 'RIFF') && hasSignature(bytes, 'WEBP', 8)) return webpHeader(bytes, view);
    const isTga = extensionOf(name) === 'tga' && bytes[1] < 2 && [1, 2, 3, 9, 10, 11].includes(bytes[2]);
    const [width, height] = [12, 14].map((at) => view.getUint16(at, true));
    return isTga ? { format: 'tga', width, height, isLossy: false } : undefined;
  }, RangeError);
}

/** Also of the formats that glTF can hold, and that are not decoded. */
export const isImage = (bytes: Uint8Array, name: string): boolean =>
  !!readHeader(bytes, name) || hasSignature(bytes, '\xabKTX 20') || hasSignature(bytes, 'ftypavif', 4);
