import type { Delimiter } from './rows.ts';

export interface Column {
  /** From the header; "column 3" and so on where there is none. Unique within the table. */
  name: string;
  /** Trimmed text, one for each row. */
  cells: string[];
}

export interface Table {
  /** The file's name, for messages. */
  name: string;
  columns: Column[];
  /** For each row, the line of the file that it starts on. */
  lines: number[];
  hasHeader: boolean;
  delimiter: Delimiter;
  /** What had to be assumed. `readNumbers` adds to these. */
  warnings: string[];
}
