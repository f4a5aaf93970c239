/** r, g, b, a for each pixel, with the top row first. */
export interface Raster {
  width: number;
  height: number;
  data: Uint8Array;
}

export const MOST_PIXELS = 16_384 ** 2;
