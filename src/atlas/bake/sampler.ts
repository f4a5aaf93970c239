import { LinearToSRGB, SRGBToLinear } from 'three/src/math/ColorManagement.js';
import type { TextureUse, Wrap } from '../../io/asset.ts';
import type { Raster } from '../../io/image/raster.ts';

const LINEAR_STEPS = 1 << 14;
const FROM_BYTE = {
  color: Float32Array.from({ length: 256 }, (_, i) => SRGBToLinear(i / 255)),
  data: Float32Array.from({ length: 256 }, (_, i) => i / 255),
};
const SRGB_BYTES = Uint8Array.from({ length: LINEAR_STEPS + 1 }, (_, i) =>
  Math.round(255 * LinearToSRGB(i / LINEAR_STEPS)),
);

/** A value from 0 to 1 as a byte; light is encoded as sRGB. */
export const toByte = (value: number, isColor: boolean): number =>
  isColor ? SRGB_BYTES[(value * LINEAR_STEPS + 0.5) | 0] : (255 * value + 0.5) | 0;

function wrapped(index: number, count: number, wrap: Wrap): number {
  if (index >= 0 && index < count) return index;
  if (wrap === 'clamp') return index < 0 ? 0 : count - 1;
  const period = wrap === 'mirror' ? 2 * count : count;
  const place = ((index % period) + period) % period;
  return place < count ? place : period - 1 - place;
}

/** Reads an image as a GPU would: bilinear, in linear light if it is a colour, and from mipmaps that are made on demand. */
export class Sampler {
  /** r, g, b, a of the last sample. */
  readonly texel = new Float64Array(4);
  private readonly levels: Raster[];
  private readonly fromByte: Float32Array;

  constructor(
    readonly image: Raster,
    readonly isColor: boolean,
  ) {
    this.levels = [image];
    this.fromByte = FROM_BYTE[isColor ? 'color' : 'data'];
  }

  level(depth: number): Raster {
    while (this.levels.length <= depth) this.levels.push(this.halved(this.levels[this.levels.length - 1]));
    return this.levels[depth];
  }

  /** u runs right and v up, from 0 to 1. */
  sample(
    { width, height, data }: Raster,
    u: number,
    v: number,
    wrap: TextureUse['wrap'],
    isNearest: boolean,
  ): void {
    const { texel, fromByte } = this;
    const x = u * width - 0.5;
    const y = (1 - v) * height - 0.5;
    const left = Math.floor(x);
    const top = Math.floor(y);
    const across = isNearest ? Math.round(x - left) : x - left;
    const down = isNearest ? Math.round(y - top) : y - top;
    const a = 4 * wrapped(left, width, wrap[0]);
    const b = 4 * wrapped(left + 1, width, wrap[0]);
    const upper = 4 * width * wrapped(top, height, wrap[1]);
    const lower = 4 * width * wrapped(top + 1, height, wrap[1]);
    for (let k = 0; k < 4; k++) {
      const values = k < 3 ? fromByte : FROM_BYTE.data;
      const above = (1 - across) * values[data[upper + a + k]] + across * values[data[upper + b + k]];
      const below = (1 - across) * values[data[lower + a + k]] + across * values[data[lower + b + k]];
      texel[k] = above + down * (below - above);
    }
  }

  private halved(finer: Raster): Raster {
    const [width, height] = [finer.width, finer.height].map((count) => Math.ceil(count / 2));
    const data = new Uint8Array(4 * width * height);
    const clamped: TextureUse['wrap'] = ['clamp', 'clamp'];
    for (let y = 0, at = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        this.sample(finer, (x + 0.5) / width, 1 - (y + 0.5) / height, clamped, false);
        for (let k = 0; k < 4; k++) data[at++] = toByte(this.texel[k], this.isColor && k < 3);
      }
    }
    return { width, height, data };
  }
}
