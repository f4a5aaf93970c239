import { interpolateBrBG, interpolateBuPu, interpolateRdBu } from 'd3-scale-chromatic';
import { Color } from 'three';

/** Turns values into colours. All the ramps can be read with any common colour-vision deficiency. */
export interface ColorScale {
  title: string;
  /** A CSS colour for each place from 0 to 1. */
  ramp: (place: number) => string;
  logarithmic?: boolean;
  /** The values at places 0 and 1. */
  range: [number, number];
  /** Labels for places 0, 0.5 and 1. A scale of labels has none. */
  ticks?: string[];
}

export const NEUTRAL_COLOR = '#f2efee';
export const RAMP_LENGTH = 256;
/** Values that stand for a triangle without data, and for one that is masked. morph-mesh.vert knows them too. */
export const [NOT_DRAWN, MASKED] = [-(2 ** 126), -(2 ** 127)];

// The ends of this ramp are too dark to be shaded.
const blueToRed = (place: number): string => interpolateRdBu(0.92 - 0.84 * place);
const tealToBrown = (place: number): string => interpolateBrBG(0.92 - 0.84 * place);

export const rounded = (value: number, digits = 3): string => String(Number(value.toPrecision(digits)));

/** The smallest power of two, at least 4, that covers all of `weights` and their inverses. */
export function weightSpread(weights: ArrayLike<number>): number {
  let spread = 4;
  for (let i = 0; i < weights.length; i++) {
    while (spread < 128 && (weights[i] > spread || weights[i] * spread < 1)) spread *= 2;
  }
  return spread;
}

export const populationScale = (spread: number): ColorScale => ({
  title: 'Population per area',
  ramp: blueToRed,
  logarithmic: true,
  range: [1 / spread, spread],
  ticks: [`÷${spread}`, '×1', `×${spread}`],
});

/** One scale for all maps, so that they can be compared. A dense face has too little area. */
export const DENSITY_SCALE: ColorScale = {
  title: 'Density error',
  ramp: blueToRed,
  logarithmic: true,
  range: [0.8, 1.25],
  ticks: ['25% too large', 'exact', '20% too small'],
};

/** It is laid over the paint, so it shares no hue with that. morph-mesh.frag has the same ends. */
export const DIFFUSED_SCALE: ColorScale = {
  title: 'Diffusing density',
  ramp: (place) =>
    new Color(NEUTRAL_COLOR)
      .lerp(new Color(place < 0.5 ? '#7a5cd6' : '#ffb800'), Math.abs(2 * place - 1) ** 0.5)
      .getStyle(),
  logarithmic: true,
  range: [1 / 3, 3],
  ticks: ['sparse', 'even', 'crowded'],
};

export const STRETCH_SCALE: ColorScale = {
  title: 'Stretch: 1 keeps angles',
  ramp: (place) => interpolateBuPu(0.92 * place),
  logarithmic: true,
  range: [1, 4],
  ticks: ['1', '2', '4 or more'],
};

export const curvatureScale = (span: number): ColorScale => ({
  title: 'Mean curvature',
  ramp: tealToBrown,
  range: [-span, span],
  ticks: [`−${rounded(span, 2)} concave`, '0', `${rounded(span, 2)} convex`],
});

/** A value for each triangle, and how to colour it. */
export interface Coloration {
  scale: ColorScale;
  values: Float32Array;
  /** A grey from 0 to 1 for each triangle, and how much of it the colours hide. */
  underlay?: { greys: Float32Array; opacity: number };
}

/** The scale's range after taking logarithms, if it does. */
export function linearRange({ logarithmic, range }: ColorScale): number[] {
  return logarithmic ? range.map(Math.log) : range;
}

/** The CSS colour at the middle of each entry of a ramp. */
export const rampColors = ({ ramp }: ColorScale): string[] =>
  Array.from({ length: RAMP_LENGTH }, (_, i) => ramp((i + 0.5) / RAMP_LENGTH));

/** Where on the ramp each value falls, from 0 to 1. morph-mesh.vert does the same. */
export function placeOn(scale: ColorScale): (value: number) => number {
  const [low, high] = linearRange(scale);
  return (value) => {
    const linear = scale.logarithmic ? Math.log(Math.max(value, 1e-30)) : value;
    return Math.min(1, Math.max(0, (linear - low) / (high - low)));
  };
}
