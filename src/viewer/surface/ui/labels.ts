import type { Snapshot } from '../playback/snapshot.ts';
import type { Coloring, MapKind } from '../state/settings.ts';

export const MAP_LABELS: Record<MapKind, { label: string; hint: string }> = {
  initial: { label: 'Initial', hint: 'The map that the flow starts from' },
  paper: {
    label: 'Paper',
    hint: 'The flow as Choi and Rycroft published it: one diffusion carries the vertices along. It can fold',
  },
  diffusion: {
    label: 'Diffusion',
    hint: 'The guarded flow, which diffuses the true density afresh at each step and never folds',
  },
  refined: { label: 'Refined', hint: 'The guarded flow, then refinement: the most exact areas' },
  conformal: { label: 'Conformal', hint: 'A free-boundary map that keeps angles and ignores the painting' },
  unwrap: {
    label: 'Unwrap',
    hint: 'Islands of little stretch, packed for a texture, with more texels where you paint',
  },
};

export const COLORING_LABELS: Record<Coloring, string> = {
  population: 'Population',
  density: 'Density error',
  stretch: 'Stretch',
  curvature: 'Mean curvature',
  shading: 'Shading',
};

export const STAGES: Record<Snapshot['stage'], { label: string; color: string; line: string }> = {
  initial: {
    label: 'Initial map',
    color: '#9ba7b8',
    line: 'A first map without folds, in which the areas are still wrong.',
  },
  previous: { label: 'Previous map', color: '#9ba7b8', line: 'The map from before this change.' },
  result: { label: 'Result', color: '#62d2a2', line: 'The finished map. Reset shows how it is made.' },
  conformal: {
    label: 'Conformal map',
    color: '#9ba7b8',
    line: 'This map keeps angles, whatever that does to areas.',
  },
  unwrap: {
    label: 'Unwrap',
    color: '#62d2a2',
    line: 'Islands cut along the seams and packed in the unit square of a texture.',
  },
  sketch: {
    label: 'Sketch',
    color: '#5cb8ff',
    line: 'Quick steps follow the brush. The map settles when it is lifted.',
  },
  flow: {
    label: 'Flow',
    color: '#5cb8ff',
    line: 'Density diffuses from crowded parts to sparse ones, and carries the vertices along.',
  },
  refine: {
    label: 'Refinement',
    color: '#f5bd5b',
    line: "Newton's method makes the areas exact, with as little stretch as it can.",
  },
};

export const FIGURE_HINTS = {
  Median:
    "The middle density, where a face's density is its share of the population over its share of the map. 1 is exact.",
  IQR: 'The interquartile range of the density: the spread of the middle half of the faces. 0 is exact.',
  '99% within': 'All but one face in a hundred are this close to the area that they should have.',
  Stretch: 'How much longer than wide a small circle of the surface is drawn, in the median. 1 keeps angles.',
  Flips: 'Faces that are turned over in the map.',
};

/** A share as a percentage with about three digits. */
export function percent(share: number): string {
  if (!Number.isFinite(share)) return '∞';
  const value = 100 * share;
  return `${value.toFixed(value >= 99.95 ? 0 : value >= 9.995 ? 1 : 2)}%`;
}

/** Error messages begin in lower case, to follow a file's name. */
export const sentence = (message: string): string =>
  /^\S*[.:]/.test(message) ? message : message.charAt(0).toUpperCase() + message.slice(1);
