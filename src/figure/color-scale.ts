// The colours of data on a surface, for figures and the viewer alike. The habits are nilearn's and pycortex's.

import { hsl, rgb } from 'd3-color';
import type { SurfaceData } from '../io/data/surface-data.ts';
import { paletteNamed } from '../io/figure/palettes.ts';
import { invalidOption, roundDown } from '../messages.ts';

/** Red, green and blue, from 0 to 255. */
export type Color = [number, number, number];

export interface ColorOptions {
  /** A scheme's name, or colours with commas. Default: viridis, red and blue for signed values, and labels' own colours. */
  palette?: string;
  /** The values at the two ends of the scale. Default: round ones that hold all but the outer 2% at each end. */
  range?: readonly [low: number, high: number];
  /** Values nearer to 0 than this are not drawn. */
  threshold?: number;
}

export interface ColorScale {
  /** Undefined for what is not drawn. */
  colorOf(value: number): Color | undefined;
  /** For values: the ends, round values between them, and whether some values lie beyond each end. */
  bar?: { low: number; high: number; ticks: number[]; isClipped: [below: boolean, above: boolean] };
}

const OUTLYING = 0.02;
const SHADES = 256;
const GOLDEN_ANGLE = 137.508;

function colorFrom(css: string): Color {
  const { r, g, b } = rgb(css);
  return [r, g, b];
}

export const hexOf = ([r, g, b]: Color): string => rgb(r, g, b).formatHex();

function automaticRange(sorted: Float64Array): [number, number] {
  const at = (share: number): number => sorted[Math.round(share * (sorted.length - 1))] ?? 0;
  let [low, high] = at(OUTLYING) < at(1 - OUTLYING) ? [at(OUTLYING), at(1 - OUTLYING)] : [at(0), at(1)];
  if (low < 0 && high > 0) [low, high] = [Math.min(low, -high), Math.max(high, -low)];
  if (low === high) return [low - 1, high + 1];
  const step = roundDown((high - low) / 5);
  return [step * Math.floor(low / step + 1e-9), step * Math.ceil(high / step - 1e-9)];
}

function valueScale(shown: Float64Array, { palette, range, threshold = 0 }: ColorOptions): ColorScale {
  if (range && !(range.length === 2 && range[0] < range[1] && Number.isFinite(range[1] - range[0])))
    throw invalidOption(`range is ${range}; it must be two numbers, the lower first`);
  if (!(threshold >= 0)) throw invalidOption(`threshold is ${threshold}; it must be 0 or more`);
  const sorted = shown.filter((value) => Number.isFinite(value) && Math.abs(value) >= threshold).sort();
  const [low, high] = range ?? automaticRange(sorted);
  const { at } = paletteNamed(palette ?? (low < 0 && high > 0 ? 'RdBu_r' : 'viridis'));
  const shades = Array.from({ length: SHADES }, (_, k) => colorFrom(at(k / (SHADES - 1))));
  // Without a palette of the user's, white stays at 0 even if the range is lopsided.
  const reach = palette === undefined && low < 0 && high > 0 ? Math.max(high, -low) : 0;
  const [from, to] = reach ? [-reach, reach] : [low, high];
  const step = roundDown((high - low) / 3);
  const first = Math.ceil(low / step - 1e-9);
  const ticks = Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, k) =>
    Number(((first + k) * step).toPrecision(12)),
  );
  return {
    colorOf: (value) =>
      Math.abs(value) >= threshold
        ? shades[Math.round(((SHADES - 1) * (Math.min(high, Math.max(low, value)) - from)) / (to - from))]
        : undefined,
    bar: { low, high, ticks, isClipped: [sorted[0] < low, sorted[sorted.length - 1] > high] },
  };
}

function labelScale(labels: NonNullable<SurfaceData['labels']>, { palette }: ColorOptions): ColorScale {
  const { kind, colors, at } = paletteNamed(palette ?? 'Tableau10');
  const picked = (i: number): string =>
    kind === 'sequential' || kind === 'diverging'
      ? at(i / Math.max(1, labels.size - 1))
      : (colors[i] ?? hsl(GOLDEN_ANGLE * i, 0.5, 0.5 + 0.12 * (i % 3)).formatHex());
  const colorOfKey = new Map<number, Color>();
  for (const [i, [key, { color }]] of [...labels].entries()) {
    const own: Color | undefined = color && [255 * color[0], 255 * color[1], 255 * color[2]];
    if (color?.[3] !== 0) colorOfKey.set(key, own && !palette ? own : colorFrom(picked(i)));
  }
  return { colorOf: (key) => colorOfKey.get(key) };
}

/** `shown` are the values that can be seen, which set the range: not those under a mask. */
export function colorScale({ labels }: SurfaceData, shown: Float64Array, options: ColorOptions): ColorScale {
  return labels ? labelScale(labels, options) : valueScale(shown, options);
}

/** An underlay is dark above this: 0, or the median if its `sorted` values have one sign. */
export function underlayLevel(sorted: ArrayLike<number>): number {
  const [low, median, high] = [0.02, 0.5, 0.98].map((share) => sorted[Math.floor(share * sorted.length)]);
  return low < 0 && high > 0 ? 0 : median;
}
