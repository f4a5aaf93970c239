/// <reference path="./gifenc.d.ts" />
import type { Raster } from '../image/raster.ts';

export interface AnimationFrame {
  svg: string;
  milliseconds: number;
}

/** A GIF that loops. `rasterize` is resvg in Node, and may be the browser itself in a page. */
export async function animatedGif(
  frames: Iterable<AnimationFrame>,
  rasterize: (svg: string) => Promise<Raster>,
): Promise<Uint8Array> {
  // Node sees only the default export of its CommonJS build.
  const loaded = await import('gifenc');
  const { applyPalette, GIFEncoder, quantize } =
    'quantize' in loaded ? loaded : (loaded as { default: typeof import('gifenc') }).default;
  const gif = GIFEncoder();
  for (const { svg, milliseconds } of frames) {
    const { width, height, data } = await rasterize(svg);
    const pixels = new Uint8ClampedArray(data);
    const palette = quantize(pixels, 256);
    gif.writeFrame(applyPalette(pixels, palette), width, height, { palette, delay: milliseconds });
  }
  gif.finish();
  return gif.bytes();
}
