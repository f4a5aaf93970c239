import { counted, errorAt, quote } from '../../messages.ts';
import { checkByteCount } from '../signatures.ts';
import { decodeText } from '../text/decode.ts';
import { isMissing } from '../text/numerals.ts';
import { isNumber, isYear, mostly } from './column-kinds.ts';
import { readJsonTable } from './json-table.ts';
import { type Row, type Rows, splitRows } from './rows.ts';
import { checkTableSize, type Delimiter, nameColumns, TABLE_LIMITS, type Table } from './table.ts';

export interface TableOptions {
  /** A WHATWG label such as `windows-1250`, for text that is neither UTF-8 nor UTF-16. */
  encoding?: string;
  /** The file may be a bare list of numbers, in which "1,5" is one number and not two cells. */
  allowList?: boolean;
}

const SAMPLE_ROWS = 200;
const MOST_HEADER_ROWS = 6;
const BAD_VALUE = /^([-+]?inf(inity)?|#[A-Z/0]+[!?]|(?=.*\d)[-+.,\de]+)$/i;
const KEY_NAME =
  /^((country|region|state|county|area) ?)?(name|code|id)$|^(country|region|state|county|geo|geography)$/i;
const TOTAL = /^(grand total|totals?|totale|totaal|sum|summe|gesamt|insgesamt):?$/i;

const filled = (row: Row): number => row.cells.filter((cell) => cell !== '').length;

/** A header has words or years above numbers, or no numbers at all. */
function isHeader(rows: Row[], at: number): boolean {
  const { cells } = rows[at];
  const below = rows.slice(at + 1, at + SAMPLE_ROWS);
  const hasWords = cells.some((cell) => !isNumber(cell));
  let numberColumns = 0;
  for (const [c, cell] of cells.entries()) {
    const column = below.map((row) => row.cells[c] ?? '');
    if (!mostly(column, isNumber)) continue;
    numberColumns++;
    if (!isMissing(cell) && !isNumber(cell) && !BAD_VALUE.test(cell)) return true;
    if (hasWords && isYear(cell) && !mostly(column, isYear)) return true;
  }
  // pandas leaves the corner empty and numbers the columns that have no name.
  if (cells[0] === '' && below.every((row) => row.cells[0] !== '')) return true;
  return numberColumns === 0 && !cells.some(isNumber) && !isMissing(cells[0]);
}

/** The first row of the table proper. Titles above it are narrower than the table or its header, or set off by a gap. */
function findTop(rows: Row[], width: number): number {
  const needed = Math.min(width, Math.max(2, Math.ceil(width / 2)));
  const last = Math.min(rows.length - 1, SAMPLE_ROWS);
  for (let top = 0; top < last; top++) {
    const row = rows[top];
    const namesAllButFirst = row.cells[0] === '' && row.cells.length >= width;
    const isNarrow = filled(row) < needed && !namesAllButFirst && !isNumber(row.cells[0]);
    const next = rows[top + 1];
    const isSetOff = width === 1 || next.line > row.line + 1 || next.cells.length > row.cells.length;
    if (!isNarrow && !(isSetOff && isHeader(rows, top) && isHeader(rows, top + 1))) return top;
  }
  return 0;
}

/** One past the last row of the table proper: notes after a gap and a row of totals are not data. */
function findBottom(rows: Rows, top: number, name: string, warnings: string[]): number {
  const isNote = (row: Row): boolean => row.cells.length === 1 && /^\P{L}*\p{L}.*[ :]/u.test(row.cells[0]);
  let bottom = rows.length;
  while (bottom > top + 1 && isNote(rows.at(bottom - 1))) bottom--;
  while (bottom < rows.length && rows.lineOf(bottom) === rows.lineOf(bottom - 1) + 1) bottom++;
  const last = rows.at(bottom - 1);
  const label = last.cells.find((cell) => TOTAL.test(cell));
  if (label === undefined || bottom <= top + 2) return bottom;
  warnings.push(`${name}, line ${last.line}: left out the row ${quote(label)}`);
  return bottom - 1;
}

/** A second row of the header, such as "-, [km], (people)". */
const isUnits = ({ cells }: Row): boolean =>
  cells.length > 1 && cells.every((cell) => /^(-?|%|\[.*\]|\(\D.*\))$/.test(cell));

/**
 * A second row of names, as the Census Bureau's tables have. One word above numbers is more likely a mistyped value,
 * so it must stand out in two columns.
 */
function isSecondHeader(rows: Row[], at: number): boolean {
  const below = rows.slice(at + 1, at + SAMPLE_ROWS);
  const hasDigit = (cell: string): boolean => /\d/.test(cell);
  let standsOut = 0;
  for (let c = 0; c < rows[at].cells.length; c++) {
    const [cell, column] = [rows[at].cells[c], below.map((row) => row.cells[c] ?? '')];
    if (mostly(column, isNumber)) {
      if (isMissing(cell) || isNumber(cell) || BAD_VALUE.test(cell)) return false;
      standsOut++;
    } else if (KEY_NAME.test(cell)) standsOut++;
    else if (c === 0 && column.every(Boolean) && (cell === '' || cell === rows[at - 1].cells[0])) standsOut++;
    else if (/\p{L}{4}/u.test(cell) && !hasDigit(cell) && column.length > 0 && column.every(hasDigit))
      standsOut++;
  }
  return standsOut > 1;
}

/** A further row of a header that is stacked: it has nothing over the keys, and words or years over the numbers. */
function isStacked(rows: Row[], at: number): boolean {
  const below = rows.slice(at + 1, at + SAMPLE_ROWS);
  const width = Math.max(...below.map(filled));
  const data = below.filter(
    (row) => 2 * filled(row) > width && row.cells.some((cell) => isNumber(cell) && !isYear(cell)),
  );
  const columnAt = (c: number): string[] => data.map((row) => row.cells[c] ?? '');
  const { cells } = rows[at];
  const isHeading = (cell: string, c: number): boolean =>
    mostly(columnAt(c), isNumber) &&
    !isMissing(cell) &&
    (isNumber(cell) ? isYear(cell) && !mostly(columnAt(c), isYear) : !BAD_VALUE.test(cell));
  const lacksKey = data[0]?.cells.some((_, c) => !cells[c] && columnAt(c).every(Boolean)) ?? false;
  return lacksKey && cells.every((cell, c) => cell === '' || isHeading(cell, c));
}

/** The upper rows of a stacked header are narrow, and so pass for titles. Only one of two such rows names the keys. */
function stackTop(rows: Row[], top: number): number {
  const isAbove = (upper: Row, lower: Row): boolean => {
    const blanks = [upper, lower].filter(({ cells }) => cells[0] === '').length;
    return upper.line + 1 === lower.line && blanks + Number(filled(upper) > 1) > 1;
  };
  let first = top;
  while (first > 0 && rows.at(-1)?.cells[0] && isAbove(rows[first - 1], rows[first])) first--;
  return first;
}

/**
 * The name and description of each column under several rows of header. A heading spans the empty cells to its right,
 * as a merged cell does. Where the top row does not tell a column from the others, all its headings are its name.
 */
function stackedNames(stack: string[][]): { header: string[]; descriptions: string[] } {
  const width = Math.max(...stack.map(({ length }) => length));
  const headings: string[][] = [];
  for (let c = 0; c < width; c++) {
    const own = stack.findIndex((cells) => cells[c]);
    headings.push(stack.map((cells, r) => (r < own ? (headings[c - 1]?.[r] ?? '') : (cells[c] ?? ''))));
  }
  const joined = (parts: string[]): string => [...new Set(parts.filter(Boolean))].join(', ');
  const tops = headings.map(([top]) => top);
  return {
    header: headings.map((parts) =>
      parts[0] && tops.indexOf(parts[0]) === tops.lastIndexOf(parts[0]) ? parts[0] : joined(parts),
    ),
    descriptions: headings.map((parts) => joined(parts.slice(1))),
  };
}

function typicalWidth(rows: Row[]): number {
  const counts = rows.slice(0, SAMPLE_ROWS).map(filled);
  return counts.sort((a, b) => a - b)[Math.floor(0.75 * counts.length)];
}

/** The number of columns. A row that sticks out usually has a delimiter in an unquoted name or number. */
function checkWidth(header: string[], rows: Rows, first: number, bottom: number, name: string): number {
  const lengths = rows.slice(first, Math.min(bottom, first + SAMPLE_ROWS)).map((row) => row.cells.length);
  const width = header.length || lengths.sort((a, b) => a - b)[lengths.length >> 1];
  for (let row = first; row < bottom; row++) {
    if (rows.widthOf(row) <= width) continue;
    const wide = rows.at(row);
    const cause = `${counted(wide.cells.length, 'cell')} in a table of ${counted(width, 'column')}`;
    const fix = 'put quotes round cells that hold the separator, and name every column';
    throw errorAt(`${name}, line ${wide.line}`, `${cause}; ${fix}`);
  }
  checkTableSize(name, { columns: width, cells: width * (bottom - first) });
  return width;
}

/** Reads CSV, TSV, JSON or aligned text as spreadsheets and people save it. Cells stay text: see `readNumbers`. */
export function readTable(bytes: Uint8Array, name: string, options: TableOptions = {}): Table {
  const warnings: string[] = [];
  checkByteCount(bytes.length, name, TABLE_LIMITS.bytes);
  const text = decodeText(bytes, name, options.encoding, warnings);
  const undecoded = warnings.length > 0 && !options.allowList ? { undecoded: bytes } : {};
  const json = options.allowList ? undefined : readJsonTable(text, name, warnings);
  if (json) return { ...json, ...undecoded };
  const { rows, delimiter } = splitRows(text, name, options.allowList ?? false);
  return { ...tableFromRows(rows, delimiter, name, warnings), ...undecoded };
}

/** Finds the table proper among the rows of a text or a sheet: its header, and what is above and below it. */
export function tableFromRows(rows: Rows, delimiter: Delimiter, name: string, warnings: string[]): Table {
  if (rows.length === 0) throw errorAt(name, 'the file is empty');
  const head = rows.slice(0, 2 * SAMPLE_ROWS + 2);
  const top = findTop(head, typicalWidth(head));
  const hasHeader = isHeader(head, top);
  const bottom = findBottom(rows, top, name, warnings);
  let first = hasHeader ? top + 1 : top;
  const stack = hasHeader ? head.slice(stackTop(head, top), top + 1).map(({ cells }) => cells) : [];
  for (; hasHeader && first < bottom && first < top + MOST_HEADER_ROWS; first++) {
    if (isUnits(head[first])) continue;
    if (!(first + 1 < bottom && (isSecondHeader(head, first) || isStacked(head, first)))) break;
    stack.push(head[first].cells);
  }
  const { header, descriptions } =
    stack.length > 1 ? stackedNames(stack) : { header: stack[0] ?? [], descriptions: [] };
  if (stack.length > 1) {
    const rest = stack.length > 2 ? `the last of ${stack.length} rows` : 'a second row';
    warnings.push(`${name}, line ${head[first - 1].line}: taken for ${rest} of the header`);
  }
  const title =
    top > 0 && filled(head[0]) === 1 && head[0].cells !== stack[0] ? { title: head[0].cells.at(-1) } : {};
  if (first >= bottom) throw errorAt(name, `no rows of values follow line ${head[top].line}`);
  const forEachRow = <Item>(item: (row: number) => Item): Item[] =>
    Array.from({ length: bottom - first }, (_, row) => item(first + row));
  const columns = nameColumns(header, checkWidth(header, rows, first, bottom, name)).map((columnName, c) => ({
    name: columnName,
    ...(descriptions[c] ? { description: descriptions[c] } : {}),
    cells: forEachRow((row) => rows.cell(row, c)),
  }));
  const lines = forEachRow((row) => rows.lineOf(row));
  return { name, columns, lines, hasHeader, delimiter, warnings, ...title };
}
