// Tables as JSON: the shapes that pandas, d3 and statistical offices write.

import { errorAt } from '../../messages.ts';
import { extensionOf } from '../signatures.ts';
import { isRecord, parseJson } from '../text/json.ts';
import { isMissing, readNumeral } from '../text/numerals.ts';
import { isYear } from './column-kinds.ts';
import { cellText, checkTableSize, nameColumns, type Table } from './table.ts';

type Fields = Record<string, unknown>;
interface Grid {
  header: string[];
  rows: unknown[][];
}

const DEEPEST = 4;

const isScalar = (value: unknown): boolean => typeof value !== 'object' || value === null;
const isListOf = (value: unknown, test: (item: unknown) => boolean): value is unknown[] =>
  Array.isArray(value) && value.length > 0 && value.every(test);
const isRow = (value: unknown): boolean => isListOf(value, isScalar);

/** Nested fields get names such as "country.id". */
function flattened(record: Fields, prefix = '', depth = 0): [string, unknown][] {
  return Object.entries(record).flatMap(([key, value]): [string, unknown][] => {
    if (isScalar(value)) return [[prefix + key, value]];
    return isRecord(value) && depth < DEEPEST ? flattened(value, `${prefix}${key}.`, depth + 1) : [];
  });
}

function fromRecords(records: Fields[], name: string): Grid {
  const flat = records.map((record) => new Map(flattened(record)));
  const header = [...new Set(flat.flatMap((record) => [...record.keys()]))];
  checkTableSize(name, { columns: header.length, cells: header.length * flat.length });
  return { header, rows: flat.map((record) => header.map((key) => record.get(key))) };
}

/** A grid with one more column in front. */
function withKeys(name: string, keys: unknown[], { header, rows }: Grid): Grid {
  return { header: [name, ...header], rows: rows.map((row, r) => [keys[r], ...row]) };
}

/** An object of objects has its regions along whichever way is not made of years, or else is the longer. */
function fromNested(outer: Record<string, Fields>, name: string): Grid {
  const [keys, records] = [Object.keys(outer), Object.values(outer)];
  const inner = [...new Set(records.flatMap(Object.keys))];
  const isOneType = (values: unknown[]): boolean =>
    new Set(values.filter((value) => !isMissing(cellText(value))).map((value) => typeof value)).size <= 1;
  const hasMixedRows = records.some((record) => !isOneType(Object.values(record)));
  const hasMixedColumns = inner.slice(0, 10).some((key) => !isOneType(records.map((record) => record[key])));
  const isByColumn =
    !hasMixedRows &&
    !inner.every(isYear) &&
    (hasMixedColumns || keys.every(isYear) || inner.length > keys.length);
  checkTableSize(name, { cells: inner.length * keys.length });
  if (!isByColumn) return withKeys('key', keys, fromRecords(records, name));
  const rows = inner.map((key) => records.map((column) => column[key]));
  return withKeys('key', inner, { header: keys, rows });
}

function gridOf(json: unknown, name: string, depth = 0): Grid | undefined {
  if (isListOf(json, isRecord)) return fromRecords(json as Fields[], name);
  if (isListOf(json, isRow)) {
    const [first, ...rest] = json as unknown[][];
    const isHeader = first.every((cell) => typeof cell === 'string' && (isYear(cell) || !readNumeral(cell)));
    return isHeader
      ? { header: first as string[], rows: rest }
      : { header: first.map(() => ''), rows: [first, ...rest] };
  }
  if (isScalar(json) || depth > DEEPEST) return undefined;
  const entries = Object.entries(json as Fields);
  const values = entries.map(([, value]) => value);
  if (isRecord(json)) {
    if (isRow(json.columns) && isListOf(json.data, isRow)) {
      const grid = { header: (json.columns as unknown[]).map(String), rows: json.data as unknown[][] };
      return Array.isArray(json.index) ? withKeys('index', json.index, grid) : grid;
    }
    if (isListOf(values, isScalar)) return { header: ['key', 'value'], rows: entries };
    if (isListOf(values, isRow)) {
      const columns = values as unknown[][];
      if (columns.some(({ length }) => length !== columns[0].length)) return undefined;
      const rows = columns[0].map((_, r) => columns.map((column) => column[r]));
      return { header: Object.keys(json), rows };
    }
    const isFlat = (value: unknown): boolean => isRecord(value) && Object.values(value).every(isScalar);
    if (isListOf(values, isFlat)) return fromNested(json as Record<string, Fields>, name);
  }
  // The table is wrapped, with notes on it beside it.
  return values
    .flatMap((value) => gridOf(value, name, depth + 1) ?? [])
    .sort((a, b) => b.rows.length - a.rows.length)[0];
}

/** Undefined if the text is not JSON. One record a line is read too. */
export function readJsonTable(text: string, name: string, warnings: string[]): Table | undefined {
  if (!/^\s*(\{\s*"|\[\s*[[{])/.test(text) && extensionOf(name) !== 'json') return undefined;
  const lines = text.trim().split(/\s*\n\s*/, 2);
  const isByLine = lines.length > 1 && lines.every((line) => /^\{.*\}$/.test(line));
  const json = parseJson(isByLine ? `[${text.trim().replace(/\}(?=\s*\n)/g, '},')}]` : text, name, 'JSON');
  const isMap = isRecord(json) && /^(FeatureCollection|Topology)$/.test(String(json.type));
  const grid = isMap ? undefined : gridOf(json, name);
  if (!grid || grid.rows.length === 0 || grid.header.length === 0) {
    const cause = isMap
      ? 'this is a map, where a table is wanted'
      : 'the JSON holds no table; give a list of records, a list of rows, or keys with their values';
    throw errorAt(name, cause);
  }
  const { header, rows } = grid;
  checkTableSize(name, { columns: header.length, cells: header.length * rows.length });
  return {
    name,
    columns: nameColumns(header, header.length).map((columnName, c) => ({
      name: columnName,
      cells: rows.map((row) => cellText(row[c])),
    })),
    lines: rows.map((_, r) => r + 1),
    counting: 'record',
    hasHeader: header.some(Boolean),
    delimiter: ',',
    warnings,
  };
}
