// Decoders are plain JavaScript or WebAssembly, so they run in Node and in workers, and each is loaded on first use.

import { attempt, EquimapError, grouped, overLimit, quote } from '../../messages.ts';
import { type ImageHeader, MOST_PIXELS, type Raster, readHeader } from './raster.ts';

const JPEG_LIMITS = { maxResolutionInMP: MOST_PIXELS / 1e6, maxMemoryUsageInMB: 4096 };

interface Decoder {
  decode(bytes: Uint8Array): ImageData | null;
}

/** Undefined if the codec gives up. */
function decodeWith(decoder: Decoder, bytes: Uint8Array): Raster | undefined {
  const image = attempt(() => decoder.decode(bytes)) ?? undefined;
  return image && { width: image.width, height: image.height, data: new Uint8Array(image.data.buffer) };
}

const DECODERS: Record<ImageHeader['format'], (bytes: Uint8Array) => Promise<Raster | undefined>> = {
  png: async (bytes) => decodeWith(await (await import('./png-decoder.generated.ts')).load(), bytes),
  webp: async (bytes) => decodeWith(await (await import('./webp-decoder.generated.ts')).load(), bytes),
  // libjpeg-turbo is what browsers use, and many times faster, but takes no CMYK and nothing irregular.
  jpeg: async (bytes) =>
    decodeWith(await (await import('./jpeg-decoder.generated.ts')).load(), bytes) ??
    (await import('jpeg-js')).default.decode(bytes, { useTArray: true, ...JPEG_LIMITS }),
  tga: async (bytes) =>
    (await (await import('@lunapaint/tga-codec')).decodeTga(bytes, { detectAmbiguousAlphaChannel: true }))
      .image,
};

/** Reads PNG, JPEG, WebP or TGA. */
export async function decodeImage(bytes: Uint8Array, name: string): Promise<Raster> {
  const header = readHeader(bytes, name);
  if (!header)
    throw new EquimapError('UNSUPPORTED_FORMAT', `${quote(name)} is not a PNG, JPEG, WebP or TGA image`);
  const { format, width, height } = header;
  if (width * height > MOST_PIXELS) {
    const size = `${grouped(width)} by ${grouped(height)} pixels`;
    const cause = `${quote(name)} has ${size}; the limit is ${grouped(MOST_PIXELS)} in all`;
    throw overLimit(cause);
  }
  try {
    if (width * height === 0) throw new Error('it has no pixels');
    const raster = await DECODERS[format](bytes);
    if (!raster) throw new Error('it is damaged or cut short');
    return raster;
  } catch (cause) {
    const reason = (cause as Error).message.split('\n')[0];
    throw new EquimapError('INVALID_FILE', `${quote(name)} cannot be decoded: ${reason}`, { cause });
  }
}
