// What the page and its worker say to one another.
import type { ColorKey, SvgOptions } from '../../../engine/cartogram-vocabulary.ts';
import type {
  CartogramIteration,
  CartogramOptions,
  CartogramRegion,
  CartogramReport,
  Choices,
} from '../../../engine/vocabulary.ts';
import type { Outlines } from '../view/outlines.ts';

export interface Settings
  extends Pick<
      CartogramOptions,
      | 'property'
      | 'key'
      | 'value'
      | 'object'
      | 'projection'
      | 'density'
      | 'decimal'
      | 'where'
      | 'missing'
      | 'color'
      | 'label'
      | 'layers'
    >,
    SvgOptions {
  encoding?: string;
  sheet?: string;
}

/** Values typed in for some features, by their place in the map's file. Null is no value. */
export type Edits = Record<number, number | null>;

export interface Job {
  map: File;
  table?: File;
  overlays: File[];
  settings: Settings;
  /** For each set of files, column and rows that has been edited. Switching to another loses none. */
  edits: Record<string, Edits>;
}

export interface Frame extends Pick<CartogramIteration, 'stage' | 'step' | 'error'> {
  outlines: Outlines;
  /** For each feature, its area error, or NaN. */
  errors: Float32Array;
}

/** A line of the table of values. */
export interface ValueRow {
  feature: number;
  name: string;
  value: number | null;
  isEdited: boolean;
}

/** The job has taken over. With an `obstacle`, there is only the map to show, and nothing follows. */
export interface Opened {
  choices: Choices;
  sheets: string[];
  /** Which of the job's edits apply. */
  scope: string;
  rows: ValueRow[];
  regions: CartogramRegion[];
  caption?: string;
  colorKey?: ColorKey;
  frame: Frame;
  obstacle?: string;
}

export type Progress = { opened: Opened } | { frame: Frame };

export interface Result {
  report: CartogramReport;
  caption?: string;
  /** The length on the map of one unit of the outlines. */
  unit: number;
}

export type ExportFormat = 'svg' | 'geojson' | 'degrees';

export const signatureOf = (file: File | undefined): string =>
  file ? `${file.name} ${file.size} ${file.lastModified}` : '';
