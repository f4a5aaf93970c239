/// <reference path="./gifenc.d.ts" />
import type { Raster } from '../image/raster.ts';

export interface AnimationFrame {
  svg: string;
  milliseconds: number;
}

/** A GIF that loops. `rasterize` is resvg in Node, and may be the browser itself in a page. */
export async function animatedGif<Frame extends { milliseconds: number }>(
  frames: Iterable<Frame>,
  rasterize: (frame: Frame) => Promise<Raster>,
): Promise<Uint8Array> {
  // Node sees only the default export of its CommonJS build.
  const loaded = await import('gifenc');
  const { applyPalette, GIFEncoder, quantize } =
    'quantize' in loaded ? loaded : (loaded as { default: typeof import('gifenc') }).default;
  const gif = GIFEncoder();
  for (const frame of frames) {
    const { width, height, data } = await rasterize(frame);
    const pixels = new Uint8ClampedArray(data);
    const palette = quantize(pixels, 256);
    gif.writeFrame(applyPalette(pixels, palette), width, height, { palette, delay: frame.milliseconds });
  }
  gif.finish();
  return gif.bytes();
}
