import type { Frame, Quality, Stage } from '../../../engine/vocabulary.ts';
import type { Cut } from '../model/cut.ts';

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
export interface Snapshot extends Pick<Frame, 'step' | 'backend' | 'error' | 'warnings'> {
  /** A run that goes on from the last map begins with `previous`. `result` is an answer that is no step's. */
  stage: Stage | 'previous' | 'result' | 'conformal' | 'unwrap' | 'sketch';
  /** Set on an answer: where its flow ran, whose steps may not have been shown. */
  flowBackend?: Frame['backend'];
  /** Time spent computing since the run began. */
  seconds: number;
  quality: Quality;
  /** The share of the triangles in each bin of density. */
  histogram: Float32Array;
  shares: RegionShare[];
  cut: Cut;
  /** x, y for the cut's vertices and then the sea's. */
  points: Float32Array;
  /** On the sphere, z for each. */
  depths?: Float32Array;
  /** A point's u, v is `middle` plus its x, y over `scale`. */
  frame: { middle: number[]; scale: number };
  /** While the diffusion is watched, the diffused density at each point. */
  diffused?: Float32Array;
  /** Half the width and height of the map without its sea, or of an atlas's square. */
  halfSize: [number, number];
  seaTriangles: Uint32Array;
  /** For each triangle of the surface. */
  densities: Float32Array;
  stretches: Float32Array;
}

/** As a worker sends it: without the cut, where that is the model's own. */
export type SentSnapshot = Omit<Snapshot, 'cut'> & { cut?: Cut };
