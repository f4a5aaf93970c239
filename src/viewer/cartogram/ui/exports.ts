// Pixels are drawn by the browser, which has fonts for every script.

import { type AnimationFrame, animatedGif } from '../../../engine/cartogram-vocabulary.ts';

/** Pixels for each of the SVG's: about 300 to the inch across a page. */
const PNG_SCALE = 2.5;

async function drawn(svg: Blob | string, scale: number): Promise<OffscreenCanvasRenderingContext2D> {
  const image = new Image();
  image.src = URL.createObjectURL(new Blob([svg], { type: 'image/svg+xml' }));
  try {
    await image.decode();
    const canvas = new OffscreenCanvas(Math.round(scale * image.width), Math.round(scale * image.height));
    const context = canvas.getContext('2d', {
      willReadFrequently: true,
    }) as OffscreenCanvasRenderingContext2D;
    context.drawImage(image, 0, 0, canvas.width, canvas.height);
    return context;
  } finally {
    URL.revokeObjectURL(image.src);
  }
}

export const pngOf = async (svg: Blob): Promise<Blob> => (await drawn(svg, PNG_SCALE)).canvas.convertToBlob();

export const gifOf = (frames: AnimationFrame[]): Promise<Uint8Array> =>
  animatedGif(frames, async ({ svg }) => {
    const context = await drawn(svg, 1);
    const { width, height, data } = context.getImageData(0, 0, context.canvas.width, context.canvas.height);
    return { width, height, data: new Uint8Array(data.buffer) };
  });
