import type { Snapshot } from '../playback/snapshot.ts';
import type { Coloring, MapKind } from '../state/settings.ts';

export const MAP_LABELS: Record<MapKind, { label: string; hint: string }> = {
  initial: { label: 'Initial', hint: 'The map that the flow starts from' },
  paper: { label: 'Paper', hint: 'The flow as Choi and Rycroft published it; it can fold' },
  diffusion: { label: 'Diffusion', hint: 'The guarded flow, which never folds' },
  refined: { label: 'Refined', hint: 'The guarded flow, then refinement: the most exact areas' },
  conformal: { label: 'Conformal', hint: 'A free-boundary map that keeps angles and ignores the painting' },
};

export const COLORING_LABELS: Record<Coloring, string> = {
  population: 'Population',
  density: 'Density error',
  stretch: 'Stretch',
  curvature: 'Mean curvature',
  shading: 'Shading',
};

export const STAGES: Record<Snapshot['stage'], { label: string; color: string }> = {
  initial: { label: 'Initial map', color: '#9ba7b8' },
  previous: { label: 'Previous map', color: '#9ba7b8' },
  result: { label: 'Result', color: '#62d2a2' },
  conformal: { label: 'Conformal map', color: '#9ba7b8' },
  flow: { label: 'Flow', color: '#5cb8ff' },
  refine: { label: 'Refinement', color: '#f5bd5b' },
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
