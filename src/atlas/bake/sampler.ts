// Reads textures: bilinear, with their wrap modes, and from mipmaps that are made on demand, in linear light.

import { LinearToSRGB, SRGBToLinear } from 'three/src/math/ColorManagement.js';
import type { Asset, TextureUse, Wrap } from '../../io/asset.ts';
import { decodeImage } from '../../io/image/decode.ts';
import type { Raster } from '../../io/image/raster.ts';
import type { Warn } from '../../io/writing/losses.ts';
import { signedArea } from '../../mesh/geometry.ts';
import { quote } from '../../messages.ts';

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

/** From 0 to `most`, and 0 for NaN. */
export const clamp = (value: number, most: number): number => (value > 0 ? Math.min(value, most) : 0);

/** Writes r, g, b, a from 0 to 1 as an image stores them, from 0 to 255 and with light as sRGB, but not rounded. */
export function toLevels(values: Float64Array, isColor: boolean, levels: Float32Array, at: number): void {
  if (isColor)
    for (let k = 0; k < 3; k++) levels[at + k] = SRGB_LEVELS[(clamp(values[k], 1) * LINEAR_STEPS + 0.5) | 0];
  else for (let k = 0; k < 3; k++) levels[at + k] = 255 * clamp(values[k], 1);
  levels[at + 3] = 255 * clamp(values[3], 1);
}

/** `uvs` are for each corner of all triangles. */
export const uvArea = (uvs: Float64Array, t: number): number =>
  Math.abs(signedArea(uvs, 3 * t, 3 * t + 1, 3 * t + 2));

/** Of a mipmap. */
interface Level {
  width: number;
  height: number;
  pixels: Int32Array;
}
const levelOf = ({ width, height, data }: Raster): Level => ({
  width,
  height,
  pixels: new Int32Array(data.buffer, data.byteOffset, width * height),
});

/** The pixel that stands for one that is at most a period away from the image. */
function wrapped(index: number, count: number, wrap: Wrap): number {
  if (index >= 0 && index < count) return index;
  return index < 0 === (wrap === 'repeat') ? count - 1 : 0;
}

function folded(place: number, wrap: Wrap): number {
  if (place >= 0 && place < 1) return place;
  if (wrap === 'repeat') return place - Math.floor(place) || 0;
  return wrap === 'clamp' ? clamp(place, 1) : 1 - Math.abs(place - 2 * Math.floor(place / 2) - 1) || 0;
}

const blend = (a: number, b: number, c: number, d: number, s: number, t: number): number =>
  (1 - t) * (a + s * (b - a)) + t * (c + s * (d - c));

/** Values from 0 to 1, between the pixels of one level. The `place` runs from 0 to 1, across and down from the top left. */
function interpolate(
  { width, height, pixels }: Level,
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
  const west = wrapped(left, width, wrap[0]);
  const east = wrapped(left + 1, width, wrap[0]);
  const upper = width * wrapped(top, height, wrap[1]);
  const lower = width * wrapped(top + 1, height, wrap[1]);
  const a = pixels[upper + west];
  const b = pixels[upper + east];
  const c = pixels[lower + west];
  const d = pixels[lower + east];
  out[0] = blend(colors[a & 255], colors[b & 255], colors[c & 255], colors[d & 255], s, t);
  out[1] = blend(
    colors[(a >> 8) & 255],
    colors[(b >> 8) & 255],
    colors[(c >> 8) & 255],
    colors[(d >> 8) & 255],
    s,
    t,
  );
  out[2] = blend(
    colors[(a >> 16) & 255],
    colors[(b >> 16) & 255],
    colors[(c >> 16) & 255],
    colors[(d >> 16) & 255],
    s,
    t,
  );
  out[3] = blend(a >>> 24, b >>> 24, c >>> 24, d >>> 24, s, t) * (1 / 255);
}

function halved(finer: Level, kind: TextureUse['kind']): Level {
  const [width, height] = [finer.width, finer.height].map((count) => Math.ceil(count / 2));
  const [data, mean, place] = [new Uint8Array(4 * width * height), new Float64Array(4), new Float64Array(2)];
  const [wrap, levels]: [TextureUse['wrap'], Float32Array] = [['clamp', 'clamp'], new Float32Array(4)];
  const colors = kind === 'color' ? COLOR_VALUES : DATA_VALUES;
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      place[0] = (x + 0.5) / width;
      place[1] = (y + 0.5) / height;
      interpolate(finer, wrap, colors, place, mean);
      toLevels(mean, kind === 'color', levels, 0);
      for (let k = 0; k < 4; k++) data[at++] = levels[k] + 0.5;
    }
  }
  return levelOf({ width, height, data });
}

/** They last as long as their image does. */
const mipmaps = { color: new WeakMap<Raster, Level[]>(), data: new WeakMap<Raster, Level[]>() };

/** One texture, as the triangles that show it read it. */
export class Sampler {
  /** r, g, b, a of the last sample, from 0 to 1, with colours in linear light. */
  readonly value = new Float64Array(4);
  /** u, v for the next `sample`. */
  readonly place = new Float64Array(2);
  private readonly levels: Level[];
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
    this.levels = known.get(image) ?? [levelOf(image)];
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
    place[0] = folded(place[0], use.wrap[0]);
    place[1] = folded(1 - place[1], use.wrap[1]);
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
