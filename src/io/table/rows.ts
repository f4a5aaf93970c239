import Papa from 'papaparse';
import { errorAt } from '../../messages.ts';
import { GrowingArray } from '../../support/arrays.ts';
import { readNumeral } from '../text/numerals.ts';
import { checkTableSize, type Delimiter } from './table.ts';

export interface Row {
  /** The line of the file that the row starts on, from 1. */
  line: number;
  /** Trimmed, without the empty cells at the end. Never empty itself. */
  cells: string[];
}

/** Rows in one list of cells: an object and an array for each would take five times the memory. */
export class Rows {
  private readonly cells: string[] = [];
  private readonly ends = new GrowingArray(Uint32Array);
  private readonly lines = new GrowingArray(Uint32Array);

  get length(): number {
    return this.lines.length;
  }

  /** Leaves out the empty cells at the end, and so the row itself if it is blank. */
  add(line: number, cells: string[]): void {
    while (cells.at(-1) === '') cells.pop();
    if (cells.length === 0) return;
    for (const cell of cells) this.cells.push(cell);
    this.ends.push(this.cells.length);
    this.lines.push(line);
  }

  lineOf(row: number): number {
    return this.lines.items[row];
  }

  widthOf(row: number): number {
    return this.ends.items[row] - this.startOf(row);
  }

  cell(row: number, column: number): string {
    return column < this.widthOf(row) ? this.cells[this.startOf(row) + column] : '';
  }

  at(row: number): Row {
    return { line: this.lineOf(row), cells: this.cells.slice(this.startOf(row), this.ends.items[row]) };
  }

  slice(from = 0, to: number = this.length): Row[] {
    return Array.from({ length: Math.min(to, this.length) - from }, (_, i) => this.at(from + i));
  }

  private startOf(row: number): number {
    return row > 0 ? this.ends.items[row - 1] : 0;
  }
}

/** One cell a line. */
const LIST = '\n';

const SAMPLE_LINES = 200;
/** A hash that starts a colour, a spreadsheet's error value or a column named "#" starts no comment. */
const COMMENT = /^[ \t]*(?:#(?![,;\t|]|[\da-f]{6}[,;\t|]|N\/A|[A-Z/0]+[!?])|\/\/|% |```).*$/gim;
const TRAILING_COMMENT = /[ \t]#[ \t].*$/gm;

function tidy(cell: string): string {
  const trimmed = cell.trim();
  // Quotes survive parsing after a space, and in the ="007" that keeps a spreadsheet from dropping zeros.
  return trimmed.endsWith('"') ? trimmed.replace(/^=?"([^"]*)"$/, '$1').trim() : trimmed;
}

function count(sign: string, text: string, from = 0, to: number = text.length): number {
  const code = sign.charCodeAt(0);
  let found = 0;
  for (let at = from; at < to; at++) if (text.charCodeAt(at) === code) found++;
  return found;
}

function parseList(text: string): Rows {
  const rows = new Rows();
  for (let start = 0, line = 1; start < text.length; line++) {
    const end = (text.indexOf('\n', start) + 1 || text.length + 1) - 1;
    rows.add(line, [tidy(text.slice(start, end))]);
    start = end + 1;
  }
  return rows;
}

/** Stops at the first row whose quotes do not close, and gives its line. */
function parse(text: string, delimiter: Delimiter, name: string): { rows: Rows; brokenLine?: number } {
  if (delimiter === LIST) return { rows: parseList(text) };
  const source = delimiter === ' ' ? text.replace(/[^\S\n]{2,}|[^\S\n ]/g, ' ').replace(/^ /gm, '') : text;
  checkTableSize(name, { cells: count(delimiter, source) + count('\n', source) });
  const rows = new Rows();
  let brokenLine: number | undefined;
  let line = 1;
  let start = 0;
  Papa.parse<string[]>(source, {
    delimiter,
    newline: '\n',
    // The fast mode begins by making a string of every line.
    fastMode: false,
    step({ data, errors, meta }, parser): void {
      if (errors.length > 0) {
        brokenLine = line;
        parser.abort();
        return;
      }
      rows.add(line, data.map(tidy));
      line += count('\n', source, start, meta.cursor);
      start = meta.cursor;
    },
  });
  return { rows, brokenLine };
}

const shareOf = (rows: Row[], test: (row: Row) => boolean): number =>
  rows.filter(test).length / Math.max(1, rows.length);

/** Whether the rows are "0,5", "1,7", "2,5": a running number and a value, not decimal fractions. */
function isNumbered(rows: Row[]): boolean {
  const numbers = rows.filter((row) => /^\d/.test(row.cells[0])).map((row) => row.cells[0].split(/[, ]/));
  const first = Number(numbers[0]?.[0]);
  return (
    numbers.length > 2 && numbers.every((parts, i) => parts.length === 2 && Number(parts[0]) === first + i)
  );
}

function chooseDelimiter(text: string, name: string, allowList: boolean): Delimiter {
  const sampled: string[] = [];
  for (const [line] of text.matchAll(/[^\n]+/g))
    if (line.trim() && sampled.push(line) === SAMPLE_LINES) break;
  const sample = sampled.join('\n');
  if (allowList) {
    const rows = parseList(sample).slice();
    const isValue = (row: Row): boolean => readNumeral(row.cells[0]) !== undefined;
    const firstValue = rows.findIndex(isValue);
    const hasNames = firstValue > 0 && /^[^,]*,[^, ][^,]*$/.test(rows[firstValue - 1].cells[0]);
    if (shareOf(rows, isValue) >= 0.5 && !hasNames && !isNumbered(rows)) return LIST;
  }
  // Commas and spaces come last because they also occur inside names and numbers.
  const delimiters = ['\t', ';', '|', ',', ' '] as const;
  const splits = (delimiter: Delimiter): boolean => {
    const rows = parse(sample, delimiter, name).rows.slice();
    return shareOf(rows, (row) => row.cells.length > 1) >= 0.5;
  };
  const occurs = (delimiter: Delimiter): boolean => {
    const lines = sample.trim().split('\n');
    return delimiter !== ' ' && lines.filter((line) => line.includes(delimiter)).length > lines.length / 2;
  };
  return delimiters.slice(0, -1).find(splits) ?? delimiters.find(occurs) ?? (splits(' ') ? ' ' : LIST);
}

/** Splits text into rows of cells, leaving out blank rows and comments. */
export function splitRows(
  text: string,
  name: string,
  allowList: boolean,
): { rows: Rows; delimiter: Delimiter } {
  checkTableSize(name, { lines: count('\n', text) || count('\r', text) });
  const unified = text.replace(/\r\r\n|\r\n?/g, '\n').replace(/[\u200b\u200e\u200f\ufeff]/g, '');
  const declaration = /^"?sep=([\t;|,])"?.*/i.exec(unified);
  let body = unified.slice(declaration?.[0].length).replace(COMMENT, '');
  if (allowList) body = body.replace(TRAILING_COMMENT, '');
  const delimiter = (declaration?.[1] as Delimiter | undefined) ?? chooseDelimiter(body, name, allowList);
  const { rows, brokenLine } = parse(body, delimiter, name);
  if (brokenLine === undefined) return { rows, delimiter };
  throw errorAt(`${name}, line ${brokenLine}`, 'a quoted cell is not closed properly');
}
