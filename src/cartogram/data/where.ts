// Tables with several rows for each region: picking some, and saying which could be picked.

import { kindOf } from '../../io/table/column-kinds.ts';
import { readTable } from '../../io/table/read-table.ts';
import { rowName, rowPlace, type Table } from '../../io/table/table.ts';
import { invalidOption, invalidValues, quote, quoteAll } from '../../messages.ts';
import { greatest, indicesOf } from '../../support/arrays.ts';
import { ENCODINGS, type Where } from '../types.ts';
import { atRows, type Field, fieldNamed, findField, type KeyedMap, looseKey, mapDistinct } from './fields.ts';
import { cellParts, type Join } from './join/candidates.ts';

/** A column that tells a region's rows apart. */
export interface Selector {
  name: string;
  /** Years and dates in order, and others as the table has them. */
  values: string[];
  isTime: boolean;
}

const TIME = /^(1[6-9]|2[01])\d\d($|[-/.]\d|[- ]?[QMSW]\d)/;

/** Eurostat packs several columns into one, under a name such as "unit,geo\time". They are added as columns. */
function unpacked(table: Table): Table {
  const [packed] = table.columns;
  const names = packed.name
    .split('\\')[0]
    .trim()
    .split(/\s*,\s*/);
  const parts = names.length > 1 ? cellParts(packed.cells) : [];
  if (parts.length !== names.length || names.some((name) => findField(table.columns, name))) return table;
  return { ...table, columns: [...parts.map((cells, p) => ({ name: names[p], cells })), ...table.columns] };
}

/** A table that is not UTF-8, in the encoding that spells the most of the map's names. */
function redecoded(table: Table, properties: Field[]): Table {
  const { undecoded, name } = table;
  if (!undecoded) return table;
  const accented = properties.flatMap(({ cells }) => cells.filter((cell) => /\P{ASCII}/u.test(cell)));
  const names = [...new Set(accented)].slice(0, 500);
  const encoding = greatest(ENCODINGS, (tried) => {
    const text = new TextDecoder(tried).decode(undecoded.subarray(0, 1 << 18), { stream: true });
    return text.slice(0, -1).includes('\ufffd') ? 0 : names.filter((each) => text.includes(each)).length;
  });
  if (encoding === ENCODINGS[0]) return table;
  const read = readTable(undecoded, name, { encoding });
  read.warnings.push(`${name}: not UTF-8, and read as ${encoding}, in which its names are the map's`);
  return read;
}

/** The table as it is joined to this map. */
export const prepared = (table: Table, map: KeyedMap): Table => unpacked(redecoded(table, map.properties));

export function selectorOf({ name, cells }: Field): Selector {
  const values = [...new Set(cells)];
  const isTime = values.every((value) => TIME.test(value));
  return { name, values: isTime ? values.sort() : values, isTime };
}

const describe = ({ values, isTime }: Selector): string =>
  isTime && values.length > 4
    ? `${quote(values[0])} to ${quote(values[values.length - 1])}`
    : quoteAll(values);

/** What is taken when nobody has chosen: the latest time, or else the first. */
export const likeliest = ({ values, isTime }: Selector): string => values[isTime ? values.length - 1 : 0];

export const withRows = (table: Table, rows: number[]): Table => ({
  ...table,
  columns: table.columns.map((column) => atRows(column, rows)),
  lines: rows.map((row) => table.lines[row]),
});

/** The rows that `where` picks. Reading adds to a table's warnings and the caller may use it again, so those are copied. */
export function rowsWhere(given: Table, where: Where = {}): Table {
  if (typeof where !== 'object' || where === null)
    throw invalidOption('where must be columns with their values, such as { Year: 2021 }');
  let table = { ...given, warnings: [...given.warnings] };
  for (const [name, value] of Object.entries(where)) {
    const column = fieldNamed(table.columns, name, table.name, 'column');
    const wanted = String(value).trim();
    const key = looseKey(wanted);
    const isWanted = column.cells.includes(wanted)
      ? column.cells.map((cell) => cell === wanted)
      : mapDistinct(column.cells, (cell) => looseKey(cell) === key);
    if (!isWanted.includes(true)) {
      const cause = `no row has ${quote(wanted)} in ${quote(column.name)}; the choices are ${describe(selectorOf(column))}`;
      throw invalidOption(`${table.name}: ${cause}`);
    }
    table = withRows(table, indicesOf(isWanted, Boolean));
  }
  return table;
}

const matchedRows = ({ featureKeys, rowKeys }: Join): number[] => {
  const known = new Set(featureKeys);
  return indicesOf(rowKeys, (key) => key && known.has(key));
};

/** The columns that it takes to tell apart the rows with one key. None if keys repeat only by mistake. */
export function findSelectors({ columns }: Table, join: Join): Selector[] {
  const rows = matchedRows(join);
  let keys = rows.map((row) => join.rowKeys[row]);
  if (rows.length < 1.2 * join.matches) return [];
  const isCandidate = (column: Field): boolean =>
    column !== join.column &&
    2 * new Set(rows.map((row) => column.cells[row])).size <= rows.length &&
    (kindOf(column) !== 'amounts' || selectorOf(column).isTime || /^(age|sex)/i.test(column.name));
  const candidates = columns.filter(isCandidate);
  const selectors: Selector[] = [];
  for (let count = join.matches; count < rows.length; ) {
    const [best] = candidates
      .map((column) => {
        const finer = rows.map((row, i) => `${keys[i]}\n${column.cells[row]}`);
        return { column, finer, count: new Set(finer).size, isPacked: Number(column.name.includes(',')) };
      })
      .filter((split) => split.count >= 1.2 * count)
      .sort((a, b) => a.isPacked - b.isPacked || b.count - a.count);
    if (!best) break;
    selectors.push(selectorOf(atRows(best.column, rows)));
    [keys, count] = [best.finer, best.count];
  }
  return selectors;
}

/** Throws if a region has more than one row. */
export function checkOneRowEach(table: Table, join: Join): void {
  const firstRow = new Map<string, number>();
  for (const row of matchedRows(join)) {
    const first = firstRow.get(join.rowKeys[row]);
    firstRow.set(join.rowKeys[row], row);
    if (first === undefined) continue;
    const offers = findSelectors(table, join).map((selector) => {
      const condition = `${selector.name}=${likeliest(selector)}`;
      return `use where ${/^[\w=.-]+$/.test(condition) ? condition : JSON.stringify(condition)} (the choices are ${describe(selector)})`;
    });
    const fix =
      offers.length > 0
        ? `to pick one row for each region, ${offers.join(' and ')}`
        : 'keep one row for each region';
    const cause = `the key ${quote(join.column.cells[row])} is on ${rowName(table, first)} too`;
    throw invalidValues(rowPlace(table, row), `${cause}; ${fix}`);
  }
}
