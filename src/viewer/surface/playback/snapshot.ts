import type { Frame, Quality, Stage } from '../../../engine/vocabulary.ts';

/** The histograms have this many bins, evenly spread over the densities from 0 up to `HISTOGRAM_END`. */
export const HISTOGRAM_BINS = 51;
/** An odd number of bins puts density 1 in the middle of one. The last bin also takes all beyond it. */
export const HISTOGRAM_END = 2;

/** Shares of the whole, from 0 to 1, for the faces that a painting enlarges or shrinks. */
export interface RegionShare {
  region: 'Enlarged' | 'Shrunk';
  onSurface: number;
  asked: number;
  reached: number;
}

/** An iteration as the page shows it: measured in the worker, in view units, and centred on the origin. */
export interface Snapshot extends Pick<Frame, 'step' | 'backend' | 'error'> {
  /** A run that goes on from the last map begins with `previous`. `result` ends one whose last step is not its answer. */
  stage: Stage | 'previous' | 'result' | 'conformal';
  /** Time spent computing since the run began. */
  seconds: number;
  quality: Quality;
  /** The share of the triangles in each bin of density. */
  histogram: Float32Array;
  shares: RegionShare[];
  /** x, y for the surface's vertices and then the sea's. */
  points: Float32Array;
  /** Half the width and height of the map, without its sea. */
  halfSize: [number, number];
  seaTriangles: Uint32Array;
  /** For each triangle of the surface. */
  densities: Float32Array;
  stretches: Float32Array;
}
