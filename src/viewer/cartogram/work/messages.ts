// What the page and its worker say to one another.
import type { SvgOptions } from '../../../engine/cartogram-vocabulary.ts';
import type * as engine from '../../../engine/vocabulary.ts';
import type { Outlines } from '../view/outlines.ts';

type NotSettings = 'name' | 'table' | 'values' | 'overlays' | 'tolerance' | 'signal' | 'breaks';

export interface Settings extends Omit<engine.CartogramOptions, NotSettings>, SvgOptions {
  encoding?: string;
  sheet?: string;
  /** These two are as they were typed. */
  breaks?: string;
  years?: string;
}

/** Typed values, the latest last, each with its region's id or its feature's number. Null is no value. */
export type Edits = [region: string, value: number | null][];

export interface Job {
  map: File;
  table?: File;
  overlays: File[];
  settings: Settings;
}

export interface Frame extends Pick<engine.CartogramIteration, 'stage' | 'step' | 'error'> {
  outlines: Outlines;
  /** For each feature, its area error, or NaN. */
  errors: Float32Array;
}

/** A line of the table of values. */
export interface ValueRow {
  /** What its typed value is stored under. It stays when the files are saved again. */
  id: string;
  name: string;
  value: number | null;
  isEdited: boolean;
}

/** The job has taken over. With an `obstacle`, there is only the map to show, and nothing follows. */
export interface Opened {
  choices: engine.Choices;
  sheets: string[];
  /** The files, column and rows that values typed now belong to. */
  scope: string;
  /** The year, if it is one of several. */
  time?: string;
  rows: ValueRow[];
  regions: engine.CartogramRegion[];
  caption?: string;
  colorKey?: engine.ColorKey;
  frame: Frame;
  obstacle?: string;
}

export type Progress = { opened: Opened } | { frame: Frame };

export interface Result {
  report: engine.CartogramReport;
  caption?: string;
  /** The length on the map of one unit of the outlines. */
  unit: number;
}

export type ExportFormat = 'svg' | 'png' | 'geojson' | 'degrees' | 'csv' | 'zip' | 'gif';

export const signatureOf = (file: File | undefined): string =>
  file ? `${file.name} ${file.size} ${file.lastModified}` : '';

/** What stays of a signature when its file is saved or downloaded again: "people (1).xlsx 812 17…" is "people". */
export const stemOf = (signature: string): string =>
  signature.endsWith(' -1') ? '/sample' : signature.replace(/( ?\(\d+\))?(\.\w+)? \d+ -?\d+$/, '');

export const workName = ({ map, table }: Pick<Job, 'map' | 'table'>): string =>
  JSON.stringify([map, table].map((file) => stemOf(signatureOf(file))));
