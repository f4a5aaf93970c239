// The loop that every bake shares: samples each triangle, fits the texels to the samples, bleeds them into the padding,
// encodes the images and measures their error.

import type { TextureUse } from '../../io/asset.ts';
import { decodeImage } from '../../io/image/decode.ts';
import { type Encoding, encodeImage } from '../../io/image/encode.ts';
import type { Raster } from '../../io/image/raster.ts';
import { sum } from '../../support/arrays.ts';
import { type Watching, watch } from '../../support/drain.ts';
import { Fitter } from '../wasm/fitter.generated.js';
import { clamp, Sampler, toLevels } from './sampler.ts';

/** The most texels that are fitted at once, over all images. A larger texture is done in bands, which overlap. */
const MOST_FITTED = 2 ** 23;
const OVERLAP = 6;
/** So many samples go to the fit at once. */
const BATCH = 4096;
/** Colour is bled at least this far, so that the first mipmaps stay clean. */
const LEAST_BLEED = 16;
/** In texels: even a triangle without area gets its colour. */
const LEAST_AREA = 1e-6;
const MOST_PROBES = 30_000;
/** The error, in dB, of a bake that has none. */
const EXACT = 99;

export interface Canvas extends Watching {
  size: number;
  padding: number;
  /** The new u, v of each triangle corner. */
  uvs: Float64Array;
}

/** How some triangles will read an image. With `isTransparent`, what is hidden must not fringe what is seen. */
export type Reading = Pick<TextureUse, 'kind' | 'isNearest'> & { isTransparent: boolean };

export interface Brush {
  /** Turns to a triangle, and gives the distance in texels that its samples should have. Unless `isFiltered`, they are exact. */
  begin(t: number, isFiltered: boolean): number;
  /** Writes r, g, b, a from 0 to 255 for each image, from `at` on, at a point with these barycentric coordinates. */
  paint(weights: Float64Array, levels: Float32Array, at: number): void;
}

/** Triangles that are painted from the same sources, which are loaded only for as long as that takes. */
export interface Coat {
  triangles: ArrayLike<number> & Iterable<number>;
  /** One for each image. */
  readings: Reading[];
  load(): Promise<Brush | undefined>;
}

/** Points spread over the triangles by some measure, and what the brush gives there. */
class Probes {
  /** For each coat: a point's triangle and its levels, and so on for the next. */
  private readonly found = new Map<Coat, number[]>();
  private readonly step: number;
  private count = 0;
  private due = 0.5;

  constructor(
    private readonly measure: Float64Array,
    coats: Coat[],
    count: number,
  ) {
    this.step =
      sum(coats.map(({ triangles }) => sum(Float64Array.from(triangles, (t) => measure[t])))) / count;
  }

  take(coat: Coat, brush: Brush): void {
    const found: number[] = [];
    const [weights, levels] = [new Float64Array(3), new Float32Array(4 * coat.readings.length)];
    for (const t of coat.triangles) {
      this.due -= this.measure[t] / this.step || 0;
      if (this.due < 0) brush.begin(t, false);
      for (; this.due < 0; this.due++) {
        brush.paint(spreadPoint(this.count++, weights), levels, 0);
        found.push(t);
        for (let k = 0; k < levels.length; k++) found.push(levels[k]);
      }
    }
    this.found.set(coat, found);
  }

  /** The peak signal-to-noise ratio of one of the images, in dB. */
  psnr(raster: Raster, image: number, uvs: Float64Array): number {
    const [weights, read] = [new Float64Array(3), new Float32Array(4)];
    let [squares, count] = [0, 0];
    for (const [{ readings }, found] of this.found) {
      const { kind, isNearest, isTransparent } = readings[image];
      const sampler = new Sampler(raster, { kind, isNearest, wrap: ['clamp', 'clamp'] }, uvs);
      for (let at = 0; at < found.length; at += 1 + 4 * readings.length) {
        sampler.aim(found[at], 0);
        sampler.sampleAt(spreadPoint(count++, weights));
        toLevels(sampler.value, kind === 'color', read, 0);
        const due = at + 1 + 4 * image;
        const alpha = isTransparent ? read[3] / 255 : 1;
        const dueAlpha = isTransparent ? found[due + 3] / 255 : 1;
        for (let k = 0; k < 3; k++) squares += (alpha * read[k] - dueAlpha * found[due + k]) ** 2;
      }
    }
    return decibels(squares / (3 * this.count));
  }
}

export const decibels = (meanSquare: number): number =>
  meanSquare > 0 ? Math.min(EXACT, 10 * Math.log10(255 ** 2 / meanSquare)) : EXACT;

/** Writes the barycentric coordinates of the nth of a sequence of points that covers a triangle evenly, however long it is. */
export function spreadPoint(n: number, weights: Float64Array): Float64Array {
  const [s, t] = [(0.5 + n * 0.7548776662) % 1, (0.5 + n * 0.569840291) % 1];
  [weights[1], weights[2]] = s + t > 1 ? [1 - s, 1 - t] : [s, t];
  weights[0] = 1 - weights[1] - weights[2];
  return weights;
}

/** Rows of the images, from `top` up to `bottom`. */
class Band {
  readonly fitter = new Fitter(0);
  /** Those that the fitter has yet to get: x, y, a weight, and four levels for each image. */
  private readonly samples: Float32Array;
  private readonly shares = new Float64Array(3);
  private length = 0;

  constructor(
    private readonly canvas: Canvas,
    images: number,
    private readonly top: number,
    private readonly bottom: number,
  ) {
    this.fitter.startBand({ images, size: canvas.size, first: top, end: bottom });
    this.samples = new Float32Array(BATCH * (3 + 4 * images));
  }

  /**
   * Samples lie on lines across the triangle's longest side, and each counts for its share of the area. So a face
   * thinner than a texel gets as much of every texel along it, where a grid of samples would hit and miss it.
   */
  *paint(t: number, brush: Brush, readings: Reading[]): Generator<void> {
    const { size, uvs } = this.canvas;
    const xs = [0, 2, 4].map((k) => size * uvs[6 * t + k] - 0.5);
    const ys = [1, 3, 5].map((k) => size * (1 - uvs[6 * t + k]) - 0.5);
    if (Math.max(...ys) < this.top - 1 || Math.min(...ys) > this.bottom) return;
    const sides = [0, 1, 2].map((k) => Math.hypot(xs[(k + 1) % 3] - xs[k], ys[(k + 1) % 3] - ys[k]));
    const a = sides.indexOf(Math.max(...sides));
    const [b, c, base] = [(a + 1) % 3, (a + 2) % 3, sides[a] || 1];
    const [ux, uy, vx, vy] = [xs[b] - xs[a], ys[b] - ys[a], xs[c] - xs[a], ys[c] - ys[a]];
    const apex = Math.min(1, Math.max(0, (ux * vx + uy * vy) / base ** 2));
    const height = Math.max(LEAST_AREA, Math.abs(ux * vy - uy * vx) / base);
    const spacing = brush.begin(t, true);
    const lines = Math.max(2, Math.ceil(base / spacing));
    const { samples, shares, top, bottom } = this;
    const [x0, y0] = [xs[a], ys[a]];
    const paintLine = (line: number): void => {
      const along = (line + 0.5) / lines;
      const rise = along < apex ? along / apex : (1 - along) / (1 - apex);
      const count = Math.ceil((rise * height) / spacing);
      const weight = (base * rise * height) / (lines * count);
      for (let i = 0; i < count; i++) {
        shares[c] = (rise * (i + 0.5)) / count;
        shares[b] = along - apex * shares[c];
        shares[a] = 1 - shares[b] - shares[c];
        const y = clamp(y0 + shares[b] * uy + shares[c] * vy, size - 1);
        if (y < top || y > bottom - 1) continue;
        samples[this.length] = clamp(x0 + shares[b] * ux + shares[c] * vx, size - 1);
        samples[this.length + 1] = y;
        samples[this.length + 2] = weight;
        brush.paint(shares, samples, this.length + 3);
        this.length += 3 + 4 * readings.length;
        if (this.length === samples.length) this.flush(readings);
      }
    };
    for (let line = 0; line < lines; line++) {
      paintLine(line);
      if (line % 64 === 63) yield;
    }
  }

  flush(readings: Reading[]): void {
    this.fitter.addSamples({
      samples: this.samples.subarray(0, this.length),
      isNearest: Uint8Array.from(readings, ({ isNearest }) => Number(isNearest)),
      isTransparent: Uint8Array.from(readings, ({ isTransparent }) => Number(isTransparent)),
    });
    this.length = 0;
  }
}

/** Spreads the colours of the texels that are set outwards, and gives the rest the mean of those at the edges. */
function bleed(texels: Uint32Array, isSet: Uint8Array, { size, padding }: Canvas): void {
  let front: number[] = [];
  for (let i = 0; i < isSet.length; i++) {
    if (!isSet[i]) continue;
    if (isSet[i - 1] === 0 || isSet[i + 1] === 0 || isSet[i - size] === 0 || isSet[i + size] === 0)
      front.push(i);
  }
  const edges = new Uint8Array(Uint32Array.from(front, (i) => texels[i]).buffer);
  const mean = Uint8Array.of(0, 1, 2, 3).map(
    (k) => sum(edges.filter((_, i) => i % 4 === k)) / front.length + 0.5,
  );
  for (let ring = 0; ring < Math.max(LEAST_BLEED, 2 * padding); ring++) {
    const next: number[] = [];
    const spread = (from: number, to: number): void => {
      if (isSet[to] !== 0) return;
      isSet[to] = 1;
      texels[to] = texels[from];
      next.push(to);
    };
    for (const i of front) {
      if (i % size > 0) spread(i, i - 1);
      if (i % size < size - 1) spread(i, i + 1);
      if (i >= size) spread(i, i - size);
      if (i < isSet.length - size) spread(i, i + size);
    }
    front = next;
  }
  const [rest] = new Uint32Array(mean.buffer);
  for (let i = 0; i < texels.length; i++) if (!isSet[i]) texels[i] = rest;
}

export interface Painted {
  bytes: Uint8Array;
  /** In dB, as the image is read from those bytes: by each of the measures. */
  psnrs: number[];
}

/** An image for each encoding. `measures` say, for each triangle, how much its error counts. */
export async function paintImages(
  canvas: Canvas,
  coats: Coat[],
  encodings: Encoding[],
  measures: Float64Array[],
): Promise<Painted[]> {
  const { size, uvs } = canvas;
  const images = encodings.map(() => ({
    texels: new Uint32Array(size * size),
    isSet: new Uint8Array(size * size),
  }));
  const probes = measures.map((measure) => new Probes(measure, coats, Math.min(MOST_PROBES, size * size)));
  const rows = Math.ceil(size / Math.ceil((size * size * images.length) / MOST_FITTED));
  const total = Math.ceil(size / rows) * sum(coats.map(({ triangles }) => triangles.length));
  let done = 0;
  async function paintCoat(band: Band, coat: Coat, isProbed: boolean): Promise<void> {
    const brush = await coat.load();
    if (!brush) return;
    for (const each of isProbed ? probes : []) each.take(coat, brush);
    function* steps(brush: Brush): Generator<unknown> {
      for (const t of coat.triangles) {
        yield* band.paint(t, brush, coat.readings);
        if (++done % 64 === 0) yield done / total;
      }
    }
    await watch(steps(brush), canvas);
    band.flush(coat.readings);
  }
  for (let first = 0; first < size; first += rows) {
    const end = Math.min(size, first + rows);
    const band = new Band(canvas, images.length, Math.max(0, first - OVERLAP), Math.min(size, end + OVERLAP));
    for (const coat of coats) await paintCoat(band, coat, first === 0);
    const [from, to] = [first * size, end * size];
    for (const [image, { texels, isSet }] of images.entries())
      band.fitter.solve({ image, first, texels: texels.subarray(from, to), isSet: isSet.subarray(from, to) });
  }
  const painted: Painted[] = [];
  for (const [i, { texels, isSet }] of images.entries()) {
    bleed(texels, isSet, canvas);
    const raster = { width: size, height: size, data: new Uint8Array(texels.buffer) };
    const bytes = await encodeImage(raster, encodings[i]);
    const seen = encodings[i].format === 'png' ? raster : await decodeImage(bytes, 'the baked image');
    painted.push({ bytes, psnrs: probes.map((each) => each.psnr(seen, i, uvs)) });
  }
  return painted;
}
