// A table of text, the names of its rows and columns, and how large it may be.

import { errorAt, grouped } from '../../messages.ts';

/** What stands between cells. A space stands for any run of them, and a new line for one cell a line. */
export type Delimiter = '\t' | ';' | '|' | ',' | ' ' | '\n';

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

/** Where a row is in its file, for messages. */
export const rowName = ({ counting, lines }: Table, row: number): string =>
  `${counting ?? 'line'} ${lines[row]}`;

export const rowPlace = (table: Table, row: number): string => `${table.name}, ${rowName(table, row)}`;

export function nameColumns(header: string[], width: number): string[] {
  const taken = new Set<string>();
  return Array.from({ length: width }, (_, c) => {
    const given = header[c]?.replace(/\s+/g, ' ') || `column ${c + 1}`;
    const name = taken.has(given) ? `${given} (column ${c + 1})` : given;
    taken.add(name);
    return name;
  });
}

/** A cell that has a type, as text. A third decimal gets a fourth, or 1.234 could be read as a thousand. */
export function cellText(value: unknown): string {
  if (typeof value === 'number') return String(value).replace(/\.\d{3}$/, '$&0');
  if (value instanceof Date)
    return Number.isNaN(value.getTime()) ? '' : value.toISOString().replace(/T00:00:00.000Z$/, '');
  return value === null || value === undefined ? '' : String(value).trim();
}

/** Every cell becomes a string, and these keep a table within a JavaScript heap of 2 GB. */
export const TABLE_LIMITS = {
  bytes: 400_000_000,
  /** Enough for a weight at each vertex of the largest mesh. */
  lines: 20_000_000,
  columns: 1_000_000,
  cells: 25_000_000,
} as const;

type Limited = keyof typeof TABLE_LIMITS;

export function checkTableSize(name: string, counts: Partial<Record<Limited, number>>): void {
  for (const [what, count] of Object.entries(counts) as [Limited, number][]) {
    if (count <= TABLE_LIMITS[what]) continue;
    const cause = `the table has more than the limit of ${grouped(TABLE_LIMITS[what])} ${what}`;
    const fix = 'keep only the rows and columns that you need';
    throw errorAt(name, `${cause}; ${fix}`, 'LIMIT_EXCEEDED');
  }
}
