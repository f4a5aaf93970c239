// Fits texels to samples by least squares, so that a bilinear read of them comes nearest to the samples. An average of
// the samples would be blurred twice: once by the average, and again by the read.

/** The pull of each texel towards that average: by its weight, and by itself, which steadies those outside an island. */
const PULL = { relative: 0.01, absolute: 0.002 };
const SWEEPS = 3;

/** A texel's sums: its weight, its products with three neighbours, and r, g, b, a. Both diagonals of a cell are alike. */
const [WEIGHT, RIGHT, BELOW, DIAGONAL, LEVELS, SUMS] = [0, 1, 2, 3, 4, 8];

/** What becomes of a texel that a sample reaches. Where its samples hardly differ, their average is as good as a fit. */
const [AVERAGED, FITTED] = [1, 2];
const LEAST_RANGE = 2;

export interface Texels {
  /** r, g, b, a in one number. */
  texels: Uint32Array;
  isSet: Uint8Array;
}

/** The normal equations of some rows of a texture. Only the samples are known, so islands do not affect one another. */
export class TexelFit {
  private readonly stride: number;
  private readonly sums: Float32Array;
  /** For the cell below and right of each texel: the highest r, g, b, a of its samples, and 255 less the lowest. */
  private readonly ranges: Uint8Array;

  constructor(
    private readonly width: number,
    private readonly top: number,
    bottom: number,
  ) {
    // A frame of empty texels gives every texel all of its neighbours.
    this.stride = width + 2;
    this.sums = new Float32Array(SUMS * this.stride * (bottom - top + 2));
    this.ranges = new Uint8Array(8 * this.stride * (bottom - top + 2));
  }

  /** Adds four levels from `at` on. `sample` is x, y and a weight, and the texels' centres have whole x and y. */
  add(sample: Float64Array, levels: Float64Array, at: number): void {
    const { sums, ranges, stride } = this;
    const x = sample[0];
    const y = sample[1] - this.top;
    const weight = sample[2];
    const s = x - (x | 0);
    const t = y - (y | 0);
    const cell = ((y | 0) + 1) * stride + (x | 0) + 1;
    const upper = SUMS * cell;
    const lower = upper + SUMS * stride;
    const a = weight * (1 - s) * (1 - t);
    const b = weight * s * (1 - t);
    const c = weight * (1 - s) * t;
    const d = weight * s * t;
    sums[upper + WEIGHT] += a;
    sums[upper + SUMS + WEIGHT] += b;
    sums[lower + WEIGHT] += c;
    sums[lower + SUMS + WEIGHT] += d;
    sums[upper + RIGHT] += a * s * (1 - t);
    sums[lower + RIGHT] += c * s * t;
    sums[upper + BELOW] += a * (1 - s) * t;
    sums[upper + SUMS + BELOW] += b * s * t;
    sums[upper + DIAGONAL] += a * s * t;
    for (let k = 0; k < 4; k++) {
      const level = levels[at + k];
      sums[upper + LEVELS + k] += a * level;
      sums[upper + SUMS + LEVELS + k] += b * level;
      sums[lower + LEVELS + k] += c * level;
      sums[lower + SUMS + LEVELS + k] += d * level;
      const byte = (level + 0.5) | 0;
      if (byte > ranges[8 * cell + k]) ranges[8 * cell + k] = byte;
      if (255 - byte > ranges[8 * cell + 4 + k]) ranges[8 * cell + 4 + k] = 255 - byte;
    }
  }

  /** Sets the texels that a sample reaches in the rows from `first` up to `end`, all but their `keptBits`. */
  solve({ texels, isSet }: Texels, first: number, end: number, keptBits: number): void {
    const { sums, ranges, stride, width, top } = this;
    const fates = new Uint8Array(sums.length / SUMS);
    const bytes = new Uint8Array(4 * fates.length);
    const last = fates.length - stride - 2;
    // Backwards, each cell's range becomes that of the four cells round its texel.
    for (let i = last; i > stride; i--) {
      if (sums[SUMS * i] === 0) continue;
      for (let at = 8 * i, up = at - 8 * stride; at < 8 * i + 8; at++, up++)
        ranges[at] = Math.max(ranges[at], ranges[at - 8], ranges[up], ranges[up - 8]);
      fates[i] = AVERAGED;
      for (let k = 0; k < 4; k++) {
        bytes[4 * i + k] = sums[SUMS * i + LEVELS + k] / sums[SUMS * i] + 0.5;
        if (ranges[8 * i + k] - (255 - ranges[8 * i + 4 + k]) >= LEAST_RANGE) fates[i] = FITTED;
      }
    }
    for (let sweep = 0; sweep < SWEEPS; sweep++)
      for (let i = stride + 1; i <= last; i++) if (fates[i] === FITTED) this.relax(i, bytes);
    const solved = new Uint32Array(bytes.buffer);
    for (let y = first; y < end; y++) {
      for (let to = y * width, i = (y - top + 1) * stride + 1; to < (y + 1) * width; to++, i++) {
        if (fates[i] === 0) continue;
        texels[to] = (texels[to] & keptBits) | (solved[i] & ~keptBits);
        isSet[to] = 1;
      }
    }
  }

  /** A step of Gauss and Seidel's method. A texel stays within the range of its samples, so edges do not ring. */
  private relax(i: number, bytes: Uint8Array): void {
    const { sums, ranges } = this;
    const at = SUMS * i;
    const above = at - SUMS * this.stride;
    const east = sums[at + RIGHT];
    const west = sums[at - SUMS + RIGHT];
    const south = sums[at + BELOW];
    const north = sums[above + BELOW];
    const southEast = sums[at + DIAGONAL];
    const southWest = sums[at - SUMS + DIAGONAL];
    const northEast = sums[above + DIAGONAL];
    const northWest = sums[above - SUMS + DIAGONAL];
    const whole = (1 + PULL.relative) * sums[at] + PULL.absolute;
    const inverse = 1 / (whole - east - west - south - north - southEast - southWest - northEast - northWest);
    const gain = whole / sums[at];
    const row = 4 * this.stride;
    for (let k = 0, own = 4 * i; k < 4; k++, own++) {
      const highest = ranges[8 * i + k];
      const lowest = 255 - ranges[8 * i + 4 + k];
      if (highest - lowest < LEAST_RANGE) continue;
      const others =
        east * bytes[own + 4] +
        west * bytes[own - 4] +
        south * bytes[own + row] +
        north * bytes[own - row] +
        southEast * bytes[own + row + 4] +
        southWest * bytes[own + row - 4] +
        northEast * bytes[own - row + 4] +
        northWest * bytes[own - row - 4];
      const level = (gain * sums[at + LEVELS + k] - others) * inverse;
      bytes[own] = level > highest ? highest : level < lowest ? lowest : level + 0.5;
    }
  }
}
