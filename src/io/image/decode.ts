// Decoders are plain JavaScript or WebAssembly, so they run in Node and in workers, and each is loaded on first use.

import { EquimapError } from '../../errors.ts';
import { grouped, quote } from '../../support/messages.ts';
import { type ImageHeader, MOST_PIXELS, type Raster, readHeader } from './raster.ts';

interface Decoder {
  decode(bytes: Uint8Array): ImageData | null;
}

function rasterOf(image: ImageData | null): Raster {
  if (!image) throw new Error('it is damaged or cut short');
  return { width: image.width, height: image.height, data: new Uint8Array(image.data.buffer) };
}

async function decodePng(bytes: Uint8Array): Promise<Raster> {
  const decoder = await (await import('./png-decoder.generated.ts')).load<Decoder>();
  try {
    return rasterOf(decoder.decode(bytes));
  } catch {
    return rasterOf(null);
  }
}

/** libjpeg-turbo is what browsers use, and many times faster, but takes no CMYK and nothing irregular. */
async function decodeJpeg(bytes: Uint8Array): Promise<Raster> {
  const decoder = await (await import('./jpeg-decoder.generated.ts')).load<Decoder>();
  try {
    return rasterOf(decoder.decode(bytes));
  } catch {
    const limits = { maxResolutionInMP: MOST_PIXELS / 1e6, maxMemoryUsageInMB: 4096 };
    return (await import('jpeg-js')).default.decode(bytes, { useTArray: true, ...limits });
  }
}

const DECODERS: Record<ImageHeader['format'], (bytes: Uint8Array) => Promise<Raster>> = {
  png: decodePng,
  jpeg: decodeJpeg,
  webp: async (bytes) =>
    rasterOf((await (await import('./webp-decoder.generated.ts')).load<Decoder>()).decode(bytes)),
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
    throw new EquimapError(
      'LIMIT_EXCEEDED',
      `${quote(name)} has ${size}; the limit is ${grouped(MOST_PIXELS)} in all`,
    );
  }
  try {
    if (width * height === 0) throw new Error('it has no pixels');
    return await DECODERS[format](bytes);
  } catch (cause) {
    const reason = (cause as Error).message.split('\n')[0];
    throw new EquimapError('INVALID_FILE', `${quote(name)} cannot be decoded: ${reason}`, { cause });
  }
}
