// The colour scales, and which of them colours the triangles.

import { computed, type ReadonlySignal } from '@preact/signals-core';
import { interpolateBrBG, interpolateBuPu, interpolateRdBu } from 'd3-scale-chromatic';
import { Color } from 'three';
import type { ColorOptions, FigureOptions } from '../../../engine/data-engine.ts';
import { colorScale, type SurfaceData, underlayLevel } from '../../../engine/vocabulary.ts';
import { meshVertexAt } from '../model/drawn-mesh.ts';
import type { Model } from '../model/model.ts';
import type { History } from '../painting/history.ts';
import { maskedFaces } from '../painting/marks.ts';
import type { Player } from '../playback/player.ts';
import { rounded } from '../ui/labels.ts';
import { app, settings } from './app.ts';
import type { Recipe } from './recipe.ts';
import { COLORINGS, type Coloring } from './settings.ts';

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

/** The smallest power of two, at least 4, that covers all of `weights` and their inverses. */
function weightSpread(weights: ArrayLike<number>): number {
  let spread = 4;
  for (let i = 0; i < weights.length; i++)
    while (spread < 128 && (weights[i] > spread || weights[i] * spread < 1)) spread *= 2;
  return spread;
}

const populationScale = (spread: number): ColorScale => ({
  title: 'Population per area',
  ramp: blueToRed,
  logarithmic: true,
  range: [1 / spread, spread],
  ticks: [`÷${spread}`, '×1', `×${spread}`],
});

/** One scale for all maps, so that they can be compared. A dense face has too little area. */
const DENSITY_SCALE: ColorScale = {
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

const STRETCH_SCALE: ColorScale = {
  title: 'Stretch: 1 keeps angles',
  ramp: (place) => interpolateBuPu(0.92 * place),
  logarithmic: true,
  range: [1, 4],
  ticks: ['1', '2', '4 or more'],
};

const curvatureScale = (span: number): ColorScale => ({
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
export const linearRange = ({ logarithmic, range }: ColorScale): number[] =>
  logarithmic ? range.map(Math.log) : range;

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

/** CSS colours, and an entry of those for each of `count` triangles. */
export function indexedColors(
  shown: Coloration | undefined,
  count: number,
): { palette: string[]; fills: Uint16Array } {
  if (!shown) return { palette: [NEUTRAL_COLOR], fills: new Uint16Array(count) };
  const place = placeOn(shown.scale);
  const entryOf = (value: number): number =>
    Math.min(RAMP_LENGTH, 1 + Math.floor(place(value) * RAMP_LENGTH));
  const fills = Uint16Array.from(shown.values, (value) => (value > NOT_DRAWN ? entryOf(value) : 0));
  return { palette: [NEUTRAL_COLOR, ...rampColors(shown.scale)], fills };
}

interface Inputs {
  model: Model;
  history: History;
  draft: ReadonlySignal<{ weights: Float64Array; isMasked?: Uint8Array } | undefined>;
  recipe: ReadonlySignal<Recipe>;
  player: Player;
}

export const shownData = ({ data }: Model): SurfaceData | undefined =>
  data.find(({ name }) => name === settings.data.value) ?? data[0];

/** The colourings that a mesh has. */
export const colorings = (model?: Model): Coloring[] =>
  COLORINGS.filter((each) => each !== 'data' || model?.data.length);

/** The data that are shown, while the faces are coloured by them. */
export const coloringData = (model: Model): SurfaceData | undefined =>
  settings.coloring.value === 'data' ? shownData(model) : undefined;

export const shownOutlines = ({ data }: Model): SurfaceData | undefined =>
  data.find(({ name, labels }) => labels && name === settings.outlines.value);

function shownUnderlay({ data }: Model): SurfaceData | 'curvature' | undefined {
  const chosen = settings.underlay.value;
  return chosen === 'curvature' ? chosen : data.find(({ name, labels }) => !labels && name === chosen);
}

const colorOptions = (): ColorOptions => ({
  range: settings.range.value ?? undefined,
  palette: settings.palette.value === 'auto' ? undefined : settings.palette.value,
  threshold: settings.threshold.value || undefined,
});

export const figureOptions = (model: Model): FigureOptions => ({
  ...colorOptions(),
  data: shownData(model),
  underlay: shownUnderlay(model),
  outlines: shownOutlines(model),
});

/** A triangle takes the mean of its corners' values, or the label that most of them have. */
export function datumOn({ surface }: Model, { per, values, labels }: SurfaceData, t: number): number {
  if (per === 'face') return values[surface.sourceFace[t]];
  const [a, b, c] = [0, 1, 2].map((k) => values[meshVertexAt(surface, 3 * t + k)]);
  return labels ? (b === c ? b : a) : (a + b + c) / 3;
}

/** The greys of the command's figures. */
function underlayOf(model: Model): Coloration['underlay'] {
  const underlay = shownUnderlay(model);
  if (!underlay) return undefined;
  const values = model.curvatures.map((curvature, t) =>
    underlay === 'curvature' ? -curvature : datumOn(model, underlay, t),
  );
  const level = underlayLevel(values.filter(Number.isFinite).sort());
  return {
    greys: values.map((value) => (value > level ? 0.55 : 0.78)),
    opacity: settings.threshold.value ? 1 : 0.75,
  };
}

/** In the colours of the command's figures. What is under the mask does not set the range. */
function dataColoration(model: Model, data: SurfaceData, isMasked?: Uint8Array): Coloration {
  const { sourceFace } = model.surface;
  const onTriangles = Float64Array.from(sourceFace, (_, t) => datumOn(model, data, t));
  const unmasked = onTriangles.filter((_, t) => !isMasked?.[sourceFace[t]]);
  const { colorOf, bar } = colorScale(data, unmasked, colorOptions());
  const css = (value: number): string =>
    colorOf(value) ? `rgb(${colorOf(value)?.map(Math.round)})` : NEUTRAL_COLOR;
  const drawn = (place: (value: number) => number): Float32Array =>
    Float32Array.from(onTriangles, (value) => (colorOf(value) ? place(value) : NOT_DRAWN));
  if (bar) {
    const { low, high } = bar;
    const ramp = (place: number): string => css(low + place * (high - low));
    const ticks = [low, (low + high) / 2, high].map((value) => rounded(value));
    return { scale: { title: data.name, ramp, range: [low, high], ticks }, values: drawn((value) => value) };
  }
  // Each label is read from the very middle of an entry of the ramp, so none is blended with the next.
  const keys = [...(data.labels?.keys() ?? [])];
  const entries = new Map(keys.map((key, i) => [key, (i % RAMP_LENGTH) + 0.5]));
  const ramp = (place: number): string => css(keys[Math.floor(place * RAMP_LENGTH)]);
  return {
    scale: { title: data.name, ramp, range: [0, RAMP_LENGTH] },
    values: drawn((key) => entries.get(key) ?? NOT_DRAWN),
  };
}

/** What the triangles are coloured by; undefined is plain shading. A stroke and a watched diffusion show the paint. */
export function colorationOf(inputs: Inputs): ReadonlySignal<Coloration | undefined> {
  const { model, history, draft, recipe, player } = inputs;
  const { sourceFace } = model.surface;
  const scale = computed(() => populationScale(weightSpread(history.weights.value)));
  const mask = computed(() => recipe.value.mask);
  const kept = computed(() => mask.value && maskedFaces(mask.value, history.weights.peek().length));
  const detail = computed(() => player.snapshot.value?.detail);
  const choice = computed(() => {
    if ((draft.value && !draft.value.isMasked) || player.isDiffusing.value) return 'population';
    return app.beside.value === 'baked' ? 'shading' : settings.coloring.value;
  });
  const unmasked = computed((): Coloration | undefined => {
    const [coloring, data] = [choice.value, shownData(model)];
    if (coloring === 'population') {
      const [weights, factors] = [draft.value?.weights ?? history.weights.value, detail.value];
      const values = new Float32Array(sourceFace.length);
      for (let t = 0; t < values.length; t++)
        values[t] = weights[sourceFace[t]] * (factors?.[sourceFace[t]] ?? 1);
      return { scale: factors ? { ...populationScale(8), title: 'Detail × paint' } : scale.value, values };
    }
    if (coloring === 'curvature')
      return { scale: curvatureScale(model.curvatureSpan), values: model.curvatures };
    if (coloring === 'data')
      return data && { ...dataColoration(model, data, kept.value), underlay: underlayOf(model) };
    const snapshot = coloring === 'shading' ? undefined : player.snapshot.value;
    if (!snapshot) return undefined;
    return coloring === 'density'
      ? { scale: DENSITY_SCALE, values: snapshot.densities }
      : { scale: STRETCH_SCALE, values: snapshot.stretches };
  });
  return computed(() => {
    const [shown, isMasked] = [unmasked.value, draft.value?.isMasked ?? kept.value];
    if (!isMasked) return shown;
    const values = Float32Array.from(sourceFace, (face, t) =>
      isMasked[face] ? MASKED : (shown?.values[t] ?? NOT_DRAWN),
    );
    return { ...shown, scale: shown?.scale ?? { ...scale.value, title: '' }, values };
  });
}
