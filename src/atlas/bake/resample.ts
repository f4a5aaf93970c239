import type { TextureUse } from '../../io/asset.ts';
import type { Canvas } from './canvas.ts';
import { barycentricOf } from './canvas.ts';
import type { Frames } from './frames.ts';
import { decodeNormal, encodeNormal, frameAt } from './frames.ts';
import type { Sampler } from './sampler.ts';
import { toByte } from './sampler.ts';

/** The most samples along one side of a texel. A texel that covers more of the source reads a mipmap. */
const MOST_SAMPLES = 4;

/** One material's texture, as the triangles that show it read it. */
export interface Source {
  use: TextureUse;
  sampler: Sampler;
  /** u, v in the image for each corner of all triangles. */
  uvs: Float64Array;
  /** Colour counts by its alpha, so that what is hidden does not fringe what is seen. */
  isTransparent: boolean;
  /** For a normal map that has to be turned. */
  frames?: { from: Frames; to: Frames };
}

/** Paints each texel with the mean of its triangle's source over it. */
export function resample(canvas: Canvas, sourceOf: (t: number) => Source): void {
  const { size, owners, corners } = canvas;
  const { data } = canvas.raster;
  const [lines, total, frame] = [new Float64Array(6), new Float64Array(4), new Float64Array(9)];
  for (let start = 0, end = 1; start < owners.length; start = end++) {
    const t = owners[start];
    while (end % size > 0 && owners[end] === t) end++;
    if (t < 0) continue;
    const { use, sampler, uvs, isTransparent, frames } = sourceOf(t);
    const { texel, image } = sampler;
    barycentricOf(corners, t, lines);
    const [u0, v0] = [uvs[6 * t], uvs[6 * t + 1]];
    const [u1, v1, u2, v2] = [
      uvs[6 * t + 2] - u0,
      uvs[6 * t + 3] - v0,
      uvs[6 * t + 4] - u0,
      uvs[6 * t + 5] - v0,
    ];
    // In the source's pixels, how far a step of one texel goes, and how far the whole triangle does.
    const most =
      Math.max(Math.abs(u1), Math.abs(u2), Math.abs(u2 - u1)) * image.width +
      Math.max(Math.abs(v1), Math.abs(v2), Math.abs(v2 - v1)) * image.height;
    const reachOf = (k: number): number =>
      Math.min(
        most,
        Math.hypot(
          (u1 * lines[k] + u2 * lines[3 + k]) * image.width,
          (v1 * lines[k] + v2 * lines[3 + k]) * image.height,
        ),
      );
    const [reachX, reachY] = [reachOf(0), reachOf(1)];
    const depth = Math.min(15, Math.max(0, Math.ceil(Math.log2(Math.max(reachX, reachY) / MOST_SAMPLES))));
    const level = sampler.level(depth);
    const isNearest = use.isNearest && depth === 0;
    const samplesFor = (reach: number): number =>
      Math.min(MOST_SAMPLES, Math.max(isNearest ? 2 : 1, Math.ceil(reach / 2 ** depth - 0.2)));
    const [columns, rows] = [samplesFor(reachX), samplesFor(reachY)];
    for (let i = start; i < end; i++) {
      total.fill(0);
      let [weights, second, third] = [0, 0, 0];
      for (let sample = 0; sample < columns * rows; sample++) {
        const x = (i % size) + ((sample % columns) + 0.5) / columns;
        const y = Math.floor(i / size) + (Math.floor(sample / columns) + 0.5) / rows;
        // A sample stays inside its triangle: beyond it, the source may hold anything.
        const s = lines[0] * x + lines[1] * y + lines[2];
        const r = lines[3] * x + lines[4] * y + lines[5];
        const whole = Math.max(0, s) + Math.max(0, r) + Math.max(0, 1 - s - r);
        second = Math.max(0, s) / whole;
        third = Math.max(0, r) / whole;
        sampler.sample(
          level,
          u0 + second * u1 + third * u2,
          v0 + second * v1 + third * v2,
          use.wrap,
          isNearest,
        );
        const weight = isTransparent ? texel[3] + 1e-6 : 1;
        for (let k = 0; k < 3; k++) total[k] += weight * texel[k];
        total[3] += texel[3];
        weights += weight;
      }
      for (let k = 0; k < 3; k++) total[k] /= weights;
      if (frames) {
        frameAt(frames.from, t, second, third, frame);
        decodeNormal(total, frame, use.scale || 1);
        frameAt(frames.to, t, second, third, frame);
        encodeNormal(total, frame, use.scale || 1);
      }
      for (let k = 0; k < 3; k++) data[4 * i + k] = toByte(total[k], sampler.isColor);
      data[4 * i + 3] = toByte(total[3] / (columns * rows), false);
    }
  }
}
