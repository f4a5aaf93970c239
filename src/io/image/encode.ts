import type { Raster } from './raster.ts';

/** Without an alpha channel if every pixel is opaque. */
export async function encodePng({ width, height, data }: Raster): Promise<Uint8Array> {
  const { encode } = await import('fast-png');
  const rgb = new Uint8Array(3 * width * height);
  for (let from = 0, to = 0; from < data.length; from += 4) {
    if (data[from + 3] < 255) return encode({ width, height, data, channels: 4 });
    rgb[to++] = data[from];
    rgb[to++] = data[from + 1];
    rgb[to++] = data[from + 2];
  }
  return encode({ width, height, data: rgb, channels: 3 });
}
