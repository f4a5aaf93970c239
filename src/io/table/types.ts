import type { Delimiter } from './rows.ts';

export interface Column {
  /** From the header; "column 3" and so on where there is none. Unique within the table. */
  name: string;
  /** From the lower rows of the header. */
  description?: string;
  /** Trimmed text, one for each row. */
  cells: string[];
}

export interface Table {
  /** The file's name, for messages. */
  name: string;
  columns: Column[];
  /** For each row, the line of the file that it starts on. */
  lines: number[];
  /** What `lines` counts, if not lines: a sheet's rows, or JSON's records. */
  counting?: 'row' | 'record';
  /** A workbook's sheets, with the one that was read first. */
  sheets?: string[];
  /** The line above the header, if there is one. */
  title?: string;
  /** The file, kept if its encoding had to be guessed, since a map's names may tell the right one. */
  undecoded?: Uint8Array;
  hasHeader: boolean;
  delimiter: Delimiter;
  /** What had to be assumed. `readNumbers` adds to these. */
  warnings: string[];
}
