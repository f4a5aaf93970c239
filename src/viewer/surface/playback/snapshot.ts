import { signal } from '@preact/signals-core';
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

export const isInRegion = (region: RegionShare['region'], weight: number): boolean =>
  (region === 'Enlarged' ? weight - 1 : 1 - weight) > 1e-9;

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
  /** A point's u, v is `middle` plus its x, y over `scale`. See `isInUnitSquare` for the flag. */
  frame: { middle: number[]; scale: number; isUnit?: boolean };
  /** While the diffusion is watched, the density at each point; in the paper's flow, the sea's too. */
  diffused?: Float32Array;
  /** With the detail preset, its factor on the weight of each face. */
  detail?: Float64Array;
  /** Half the width and height of the map without its sea, or of an atlas's square. */
  halfSize: number[];
  seaTriangles: Uint32Array;
  /** For each triangle of the surface. */
  densities: Float32Array;
  stretches: Float32Array;
}

/** As a worker sends it: without the cut, where that is the model's own. */
export type SentSnapshot = Omit<Snapshot, 'cut'> & { cut?: Cut };

const BUDGET_BYTES = 96 * 2 ** 20;

const LARGE_FIELDS = ['points', 'depths', 'diffused', 'densities', 'stretches', 'seaTriangles'] as const;

function bytesOf(snapshots: Snapshot[]): number {
  const arrays = new Set(snapshots.flatMap((snapshot) => LARGE_FIELDS.map((field) => snapshot[field])));
  return [...arrays].reduce((total, array) => total + (array?.byteLength ?? 0), 0);
}

/** The iterations of one run. Past its budget it keeps the first, the last and an even spread between. */
export class Timeline {
  /** In order of their steps. */
  readonly snapshots = signal<readonly Snapshot[]>([]);
  /** Every iteration's figures, whether or not its snapshot is kept. */
  readonly errors: Pick<Snapshot, 'step' | 'stage' | 'error' | 'backend' | 'seconds' | 'quality'>[] = [];

  constructor(private readonly budgetBytes = BUDGET_BYTES) {}

  /** It takes the place of any with the same step. */
  add(snapshot: Snapshot): void {
    const { step, stage, error, backend, seconds, quality } = snapshot;
    if (this.errors.at(-1)?.step === step) this.errors.pop();
    this.errors.push({ step, stage, error, backend, seconds, quality });
    const kept = [...this.snapshots.peek().filter((each) => each.step !== step), snapshot];
    while (kept.length > 2 && bytesOf(kept) > this.budgetBytes) {
      const gaps = kept.slice(2).map((after, i) => after.step - kept[i].step);
      kept.splice(1 + gaps.indexOf(Math.min(...gaps)), 1);
    }
    this.snapshots.value = kept;
  }
}
