// What the page and its worker say to one another.
import type {
  CartogramIteration,
  CartogramOptions,
  CartogramRegion,
  CartogramReport,
  Choices,
} from '../../engine/vocabulary.ts';
import type { Outlines } from './outlines.ts';

export type Settings = Pick<
  CartogramOptions,
  'property' | 'key' | 'value' | 'object' | 'projection' | 'density' | 'decimal'
> & {
  encoding?: string;
};

export interface Job {
  map: File;
  table?: File;
  settings: Settings;
}

export interface Frame extends Pick<CartogramIteration, 'stage' | 'step' | 'error'> {
  outlines: Outlines;
  /** For each feature, its area error, or NaN. */
  errors: Float32Array;
}

export interface Result {
  report: CartogramReport;
  /** The length on the map of one unit of the outlines. */
  unit: number;
  geojson: Blob;
  svg: Blob;
}

export type Reply =
  /** The files cannot be read. Whatever ran before goes on. */
  | { type: 'refused'; message: string }
  /** The job has taken over. With an `obstacle`, there is only the map to show, and nothing follows. */
  | {
      type: 'opened';
      job: Job;
      choices: Choices;
      regions: CartogramRegion[];
      frame: Frame;
      obstacle?: string;
    }
  | { type: 'frame'; frame: Frame }
  | { type: 'done'; result: Result }
  | { type: 'failed'; message: string };
