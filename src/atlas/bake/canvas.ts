import type { Raster } from '../../io/image/raster.ts';
import { boundsOf } from '../../mesh/geometry.ts';
import { scale } from '../../sparse/vectors.ts';

/** In texels: how far outside a triangle bilinear filtering still reads for it. */
const REACH = 1.5;
/** Colour is bled at least this far, so that the first mipmaps stay clean. */
const LEAST_BLEED = 16;

/** A triangle's barycentric coordinates as functions of a texel's place: s = [0] x + [1] y + [2], and t from [3] on. */
export function barycentricOf(corners: Float64Array, t: number, out: Float64Array): void {
  const at = 6 * t;
  const ux = corners[at + 2] - corners[at];
  const uy = corners[at + 3] - corners[at + 1];
  const vx = corners[at + 4] - corners[at];
  const vy = corners[at + 5] - corners[at + 1];
  const inverse = 1 / (ux * vy - uy * vx);
  out[0] = vy * inverse;
  out[1] = -vx * inverse;
  out[2] = -out[0] * corners[at] - out[1] * corners[at + 1];
  out[3] = -uy * inverse;
  out[4] = ux * inverse;
  out[5] = -out[3] * corners[at] - out[4] * corners[at + 1];
}

/** A square texture that triangles are painted on. Places are in texels, from the top left. */
export class Canvas {
  readonly raster: Raster;
  /** x, y for each triangle corner. */
  readonly corners: Float64Array;
  /** For each texel, the triangle that it shows or is nearest to, or -1. */
  readonly owners: Int32Array;

  /** `uvs` are u, v for each triangle corner. Only triangles that `isPainted` get texels. */
  constructor(
    readonly size: number,
    uvs: Float64Array,
    isPainted: (t: number) => boolean,
  ) {
    this.raster = { width: size, height: size, data: new Uint8Array(4 * size * size) };
    this.corners = uvs.map((value, i) => size * (i % 2 ? 1 - value : value));
    this.owners = new Int32Array(size * size).fill(-1);
    const distances = new Float32Array(size * size).fill(REACH);
    for (let t = 0; t < uvs.length / 6; t++) if (isPainted(t)) this.claim(t, distances);
  }

  /** Spreads the painted texels' colours outwards, and gives the rest their mean. */
  bleed(padding: number): void {
    const { size, owners } = this;
    const { data } = this.raster;
    const texels = new Uint32Array(data.buffer);
    const isSet = new Uint8Array(owners.length);
    const totals = [0, 0, 0, 0, 0];
    let front: number[] = [];
    for (let i = 0; i < owners.length; i++) {
      if (owners[i] < 0) continue;
      isSet[i] = 1;
      if (owners[i - 1] < 0 || owners[i + 1] < 0 || owners[i - size] < 0 || owners[i + size] < 0)
        front.push(i);
    }
    for (const i of front) for (let k = 0; k < 5; k++) totals[k] += k < 4 ? data[4 * i + k] : 1;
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
        if (i < owners.length - size) spread(i, i + size);
      }
      front = next;
    }
    const [mean] = new Uint32Array(
      Uint8Array.from(totals.slice(0, 4), (total) => Math.round(total / totals[4])).buffer,
    );
    for (let i = 0; i < texels.length; i++) if (!isSet[i]) texels[i] = mean;
  }

  private claim(t: number, distances: Float32Array): void {
    const { corners, owners, size } = this;
    const [left, top, right, bottom] = boundsOf(corners.subarray(6 * t, 6 * t + 6));
    const lines = new Float64Array(9);
    barycentricOf(corners, t, lines);
    if (!lines.every(Number.isFinite)) return;
    for (let k = 0; k < 3; k++) lines[6 + k] = Number(k === 2) - lines[k] - lines[3 + k];
    for (let at = 0; at < 9; at += 3)
      scale(lines.subarray(at, at + 3), -1 / Math.hypot(lines[at], lines[at + 1]));
    for (let row = Math.max(0, Math.floor(top - REACH)); row < Math.min(size, bottom + REACH); row++) {
      const y = row + 0.5;
      let [from, to] = [Math.max(0, left - REACH), Math.min(size, right + REACH)];
      for (let at = 0; at < 9; at += 3) {
        const end = (REACH - lines[at + 1] * y - lines[at + 2]) / lines[at];
        if (lines[at] > 0) to = Math.min(to, end);
        else if (lines[at] < 0) from = Math.max(from, end);
      }
      for (let x = Math.floor(from) + 0.5; x < to; x++) {
        const distance = Math.max(
          lines[0] * x + lines[1] * y + lines[2],
          lines[3] * x + lines[4] * y + lines[5],
          lines[6] * x + lines[7] * y + lines[8],
          left - x,
          x - right,
          top - y,
          y - bottom,
        );
        const texel = row * size + x - 0.5;
        if (distance >= distances[texel]) continue;
        distances[texel] = distance;
        owners[texel] = t;
      }
    }
  }
}
