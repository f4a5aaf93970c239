// Decoders are plain JavaScript or WebAssembly, so they run in Node and in workers, and each is loaded on first use.

import { EquimapError } from '../../errors.ts';
import { viewOf } from '../../support/bytes.ts';
import { grouped, quote } from '../../support/messages.ts';
import { once } from '../../support/once.ts';
import { extensionOf, hasSignature } from '../signatures.ts';
import type { Raster } from './raster.ts';
import { MOST_PIXELS } from './raster.ts';

const checkPixels = (width: number, height: number): void => {
  if (width * height > MOST_PIXELS)
    throw new RangeError(`it has more than the limit of ${grouped(MOST_PIXELS)} pixels`);
};

async function decodePng(bytes: Uint8Array): Promise<Raster> {
  checkPixels(viewOf(bytes).getUint32(16), viewOf(bytes).getUint32(20));
  const { width, height, data, depth, channels, palette, transparency } = (await import('fast-png')).decode(
    bytes,
  );
  const rowLength = depth < 8 ? Math.ceil((width * depth) / 8) : width * channels;
  const full = 2 ** depth - 1;
  const rgba = new Uint8Array(4 * width * height).fill(255);
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at += 4) {
      const first = y * rowLength + (depth < 8 ? (x * depth) >> 3 : x * channels);
      const value = depth < 8 ? (data[first] >> (8 - depth - ((x * depth) & 7))) & full : data[first];
      if (palette && channels === 1) {
        rgba.set(palette[value] ?? [], at);
        continue;
      }
      let isKeyed = transparency !== undefined;
      for (let k = 0; k < 3; k++) {
        const sample = channels < 3 ? value : data[first + k];
        rgba[at + k] = (255 * sample) / full + 0.5;
        isKeyed &&= sample === transparency?.[channels < 3 ? 0 : k];
      }
      if (isKeyed || channels % 2 === 0)
        rgba[at + 3] = isKeyed ? 0 : (255 * data[first + channels - 1]) / full + 0.5;
    }
  }
  return { width, height, data: rgba };
}

async function decodeJpeg(bytes: Uint8Array): Promise<Raster> {
  const { default: jpeg } = await import('jpeg-js');
  return jpeg.decode(bytes, {
    useTArray: true,
    maxResolutionInMP: MOST_PIXELS / 1e6,
    maxMemoryUsageInMB: 4096,
  });
}

const webpDecoder = once(
  async () =>
    (await (await import('./webp.generated.ts')).load()) as {
      decode(bytes: Uint8Array): ImageData | null;
    },
);

async function decodeWebp(bytes: Uint8Array): Promise<Raster> {
  const image = (await webpDecoder()).decode(bytes);
  if (!image) throw new Error('it is not valid WebP');
  return { width: image.width, height: image.height, data: new Uint8Array(image.data) };
}

async function decodeTga(bytes: Uint8Array): Promise<Raster> {
  checkPixels(viewOf(bytes).getUint16(12, true), viewOf(bytes).getUint16(14, true));
  return (
    await (await import('@lunapaint/tga-codec')).decodeTga(bytes, { detectAmbiguousAlphaChannel: true })
  ).image;
}

/** Reads PNG, JPEG, WebP or TGA. */
export async function decodeImage(bytes: Uint8Array, name: string): Promise<Raster> {
  const decoders: [boolean, (bytes: Uint8Array) => Promise<Raster>][] = [
    [hasSignature(bytes, '\x89PNG'), decodePng],
    [hasSignature(bytes, '\xff\xd8\xff'), decodeJpeg],
    [hasSignature(bytes, 'WEBP', 8), decodeWebp],
    [extensionOf(name) === 'tga', decodeTga],
  ];
  const decode = decoders.find(([fits]) => fits)?.[1];
  if (!decode)
    throw new EquimapError('UNSUPPORTED_FORMAT', `${quote(name)} is not a PNG, JPEG, WebP or TGA image`);
  try {
    const raster = await decode(bytes);
    if (raster.width * raster.height === 0) throw new Error('it has no pixels');
    return raster;
  } catch (cause) {
    throw new EquimapError(
      'INVALID_FILE',
      `${quote(name)} cannot be decoded: ${(cause as Error).message.split('\n')[0]}`,
      { cause },
    );
  }
}
