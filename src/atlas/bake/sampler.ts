// Reads textures: bilinear, with their wrap modes, and from mipmaps that are made on demand, in linear light.

import { LinearToSRGB, SRGBToLinear } from 'three/src/math/ColorManagement.js';
import type { Asset, TextureUse, Wrap } from '../../io/asset.ts';
import { decodeImage } from '../../io/image/decode.ts';
import type { Raster } from '../../io/image/raster.ts';
import type { Warn } from '../../io/writing/losses.ts';
import { signedArea } from '../../mesh/geometry.ts';
import { quote } from '../../support/messages.ts';

const LINEAR_STEPS = 1 << 14;
/** A source that has this many pixels along a texel loses detail, whose light must then be averaged. */
const MINIFIED = 1.9;
const COLOR_VALUES = Float32Array.from({ length: 256 }, (_, i) => SRGBToLinear(i / 255));
const DATA_VALUES = Float32Array.from({ length: 256 }, (_, i) => i / 255);
const LIGHTS = Float32Array.from({ length: 16 * 255 + 1 }, (_, i) => SRGBToLinear(i / (16 * 255)));
const SRGB_LEVELS = Float32Array.from(
  { length: LINEAR_STEPS + 1 },
  (_, i) => 255 * LinearToSRGB(i / LINEAR_STEPS),
);

/** Writes r, g, b, a from 0 to 1 as an image stores them, from 0 to 255 and with light as sRGB, but not rounded. */
export function toLevels(values: Float64Array, isColor: boolean, levels: Float64Array, at: number): void {
  for (let k = 0; k < 4; k++) {
    const value = values[k] > 0 ? Math.min(values[k], 1) : 0;
    levels[at + k] = isColor && k < 3 ? SRGB_LEVELS[(value * LINEAR_STEPS + 0.5) | 0] : 255 * value;
  }
}

/** `uvs` are for each corner of all triangles. */
export const uvArea = (uvs: Float64Array, t: number): number =>
  Math.abs(signedArea(uvs, 3 * t, 3 * t + 1, 3 * t + 2));

/** The pixel that stands for one that is at most a period away from the image. */
function wrapped(index: number, count: number, wrap: Wrap): number {
  if (index >= 0 && index < count) return index;
  return index < 0 === (wrap === 'repeat') ? count - 1 : 0;
}

function folded(place: number, wrap: Wrap): number {
  if (wrap === 'repeat') return place - Math.floor(place);
  if (wrap === 'clamp') return place > 0 ? Math.min(place, 1) : 0;
  return 1 - Math.abs(place - 2 * Math.floor(place / 2) - 1);
}

/** Values from 0 to 1, between the pixels of one level. The `place` runs from 0 to 1, across and down from the top left. */
function interpolate(
  { width, height, data }: Raster,
  wrap: TextureUse['wrap'],
  colors: Float32Array,
  place: Float64Array,
  out: Float64Array,
): void {
  const x = place[0] * width - 0.5;
  const y = place[1] * height - 0.5;
  const left = Math.floor(x) | 0;
  const top = Math.floor(y) | 0;
  const s = x - left;
  const t = y - top;
  const a = 4 * wrapped(left, width, wrap[0]);
  const b = 4 * wrapped(left + 1, width, wrap[0]);
  const upper = 4 * width * wrapped(top, height, wrap[1]);
  const lower = 4 * width * wrapped(top + 1, height, wrap[1]);
  for (let k = 0; k < 4; k++) {
    const values = k < 3 ? colors : DATA_VALUES;
    const above = (1 - s) * values[data[upper + a + k]] + s * values[data[upper + b + k]];
    const below = (1 - s) * values[data[lower + a + k]] + s * values[data[lower + b + k]];
    out[k] = above + t * (below - above);
  }
}

function halved(finer: Raster, kind: TextureUse['kind']): Raster {
  const [width, height] = [finer.width, finer.height].map((count) => Math.ceil(count / 2));
  const [data, mean, place] = [new Uint8Array(4 * width * height), new Float64Array(4), new Float64Array(2)];
  const wrap: TextureUse['wrap'] = ['clamp', 'clamp'];
  const colors = kind === 'color' ? COLOR_VALUES : DATA_VALUES;
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      place[0] = (x + 0.5) / width;
      place[1] = (y + 0.5) / height;
      interpolate(finer, wrap, colors, place, mean);
      toLevels(mean, kind === 'color', mean, 0);
      for (let k = 0; k < 4; k++) data[at++] = mean[k] + 0.5;
    }
  }
  return { width, height, data };
}

/** They last as long as their image does. */
const mipmaps = { color: new WeakMap<Raster, Raster[]>(), data: new WeakMap<Raster, Raster[]>() };

/** One texture, as the triangles that show it read it. */
export class Sampler {
  /** r, g, b, a of the last sample, from 0 to 1, with colours in linear light. */
  readonly value = new Float64Array(4);
  /** u, v for the next `sample`. */
  readonly place = new Float64Array(2);
  private readonly levels: Raster[];
  /** In pixels, the height of each corner of the triangle over the opposite side. */
  private readonly heights = new Float64Array(3);
  private triangle = 0;
  private depth = 0;
  private isMinified = false;

  /** `uvs` are u, v in the image, with v up, for each corner of all triangles. */
  constructor(
    readonly image: Raster,
    readonly use: Pick<TextureUse, 'kind' | 'wrap' | 'isNearest'>,
    readonly uvs: Float64Array,
  ) {
    const known = mipmaps[use.kind === 'color' ? 'color' : 'data'];
    this.levels = known.get(image) ?? [image];
    known.set(image, this.levels);
  }

  /** The area of a triangle in the image. */
  pixelsIn(t: number): number {
    return uvArea(this.uvs, t) * this.image.width * this.image.height;
  }

  /** Turns to a triangle whose new texels are `reach` pixels wide. With 0, samples are exact. */
  aim(t: number, reach: number): void {
    const { uvs, image, heights } = this;
    this.triangle = t;
    this.isMinified = reach > MINIFIED;
    // The mipmap has at least two pixels along a texel.
    this.depth = reach >= 4 ? 30 - Math.clz32(Math.min(reach, 2 ** 16)) : 0;
    if (this.depth < 2) return;
    const area = this.pixelsIn(t);
    for (let k = 0; k < 3; k++) {
      const [a, b] = [6 * t + 2 * ((k + 1) % 3), 6 * t + 2 * ((k + 2) % 3)];
      heights[k] =
        (2 * area) / Math.hypot((uvs[a] - uvs[b]) * image.width, (uvs[a + 1] - uvs[b + 1]) * image.height);
    }
  }

  sample(depth = 0): void {
    const { levels, use, place, value } = this;
    while (levels.length <= depth) levels.push(halved(levels[levels.length - 1], use.kind));
    const level = levels[depth];
    place[0] = folded(place[0], use.wrap[0]) || 0;
    place[1] = folded(1 - place[1], use.wrap[1]) || 0;
    if (use.isNearest && depth === 0) {
      place[0] = (Math.floor(place[0] * level.width) + 0.5) / level.width;
      place[1] = (Math.floor(place[1] * level.height) + 0.5) / level.height;
    }
    // Unless this is what averages away their detail, colours are blended as they are stored. A renderer blends the new texels in linear light,
    // and to do that here too would brighten every edge twice.
    const isLight = use.kind === 'color' && this.isMinified && depth === 0;
    interpolate(level, use.wrap, isLight ? COLOR_VALUES : DATA_VALUES, place, value);
    for (let k = 0; k < 3 && use.kind === 'color' && !isLight; k++)
      value[k] = LIGHTS[(16 * 255 * value[k] + 0.5) | 0];
  }

  /** At the point of the triangle that has these barycentric coordinates. */
  sampleAt(weights: Float64Array): void {
    const { uvs, heights, place, triangle: t } = this;
    const second = weights[1];
    const third = weights[2];
    const first = 1 - second - third;
    let { depth } = this;
    if (depth > 1) {
      // Beyond its triangle the image may hold anything, so a sample near an edge takes a finer mipmap.
      const room = Math.min(first * heights[0], second * heights[1], third * heights[2]);
      depth = Math.max(1, depth - 3, Math.min(depth, 31 - Math.clz32(Math.max(0, room) / 1.5)));
    }
    place[0] = first * uvs[6 * t] + second * uvs[6 * t + 2] + third * uvs[6 * t + 4];
    place[1] = first * uvs[6 * t + 1] + second * uvs[6 * t + 3] + third * uvs[6 * t + 5];
    this.sample(depth);
  }
}

export type ReadImage = (image: number) => Promise<Raster | undefined>;

/**
 * Decodes the asset's images, and holds on to the last one alone, since each may take hundreds of megabytes. Gives
 * undefined, with a warning, for one that is missing or cannot be decoded.
 */
export function imageReader({ images, gltf }: Asset, warn: Warn): ReadImage {
  const failed = new Set<number>();
  let last: { image: number; raster: Raster } | undefined;
  return async (image) => {
    if (failed.has(image)) return undefined;
    if (last?.image === image) return last.raster;
    const { name, bytes } = images[image];
    last = undefined;
    try {
      if (bytes) last = { image, raster: await decodeImage(bytes, name) };
      else warn(`left out the texture ${quote(name)}, which was not found beside the model`, 'left-out');
    } catch (error) {
      const fate = gltf?.parts.length ? 'stays on the old UVs, as a further set' : 'was left out';
      warn(`${(error as Error).message}, so it was not baked, and ${fate}`, 'left-out');
    }
    if (!last) failed.add(image);
    return last?.raster;
  };
}
