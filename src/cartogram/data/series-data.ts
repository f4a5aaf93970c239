// The values of each year, from a table with a row or a column for each. It is joined once, so that a region has the
// same row, name and scale of colours in all of them.

import { readNumbers } from '../../io/table/numbers.ts';
import { rowName, rowPlace, type Table } from '../../io/table/table.ts';
import { invalidOption, invalidValues, quote, quoteAll } from '../../messages.ts';
import type { CartogramOptions, SeriesOptions } from '../types.ts';
import type { Field, KeyedMap } from './fields.ts';
import { findField, nameField, namesOf, propertyNumbers, propertyPlace } from './fields.ts';
import { joinTable, keyColumns } from './join/join.ts';
import { type MapData, mapData } from './map-data.ts';
import { featureColors } from './styling.ts';
import { checkValue, type Dated, valueField, valueFields, withoutYear, yearColumns } from './value-column.ts';
import { prepared, rowsWhere, selectorOf, withRows } from './where.ts';

/** One year: each feature's row in the table, and its value. */
interface Slice {
  time: string;
  value: string;
  rowOf: Int32Array;
  values: Float64Array;
}

/** All the years, and the data of one of them, for what they share. */
interface Slices {
  base: MapData;
  slices: Slice[];
}

const PLAIN = { color: undefined, palette: undefined, breaks: undefined };

function checkedValues(table: Table, column: Field, numbers: Float64Array, rowOf: Int32Array): Float64Array {
  const placeOf = (row: number): string => `${rowPlace(table, row)}: ${quote(column.name)}`;
  return Float64Array.from(rowOf, (row) => checkValue(numbers[row] ?? Number.NaN, () => placeOf(row)));
}

function fromRows(map: KeyedMap, given: Table, times: Field, options: CartogramOptions): Slices {
  const table = { ...given, columns: given.columns.filter((each) => each !== times) };
  const joined = joinTable(map, table, options);
  const { join } = joined.passes[0];
  const column = valueField(table, keyColumns(table, joined), options.value);
  const names = nameField(table.columns)?.cells;
  const placeOf = (row: number): string =>
    join.rowKeys[row] || join.column.cells[row] || (names?.[row] ?? '');
  // A table of each place's last row is joined as any other, with its later passes and its warnings.
  const last = [...new Map(table.lines.map((_, row) => [placeOf(row), row])).values()];
  const lastRows = { ...withRows(table, last), undecoded: undefined };
  const base = mapData(map, { ...options, ...PLAIN, table: lastRows, value: column.name });
  const places = Array.from(base.groups, (group) => (group < 0 ? '' : placeOf(last[group])));
  const used = new Set(places.filter(Boolean));
  const rows = new Map<string, number>();
  for (const [row, time] of times.cells.entries()) {
    if (!used.has(placeOf(row))) continue;
    const earlier = rows.get(`${time}\n${placeOf(row)}`);
    rows.set(`${time}\n${placeOf(row)}`, row);
    if (earlier === undefined) continue;
    // That year by itself gives the better message, which offers the columns to pick rows by.
    mapData(map, { ...options, where: { ...options.where, [times.name]: time } });
    const cause = `${quote(join.column.cells[row])} has ${quote(time)} on ${rowName(table, earlier)} too`;
    throw invalidValues(rowPlace(table, row), `${cause}; keep one row for each`);
  }
  const numbers = readNumbers({ ...given, warnings: base.warnings }, column, options.decimal);
  const slices = selectorOf({ ...times, cells: times.cells.filter(Boolean) }).values.map((time): Slice => {
    const rowOf = Int32Array.from(places, (place) => rows.get(`${time}\n${place}`) ?? -1);
    return { time, value: column.name, rowOf, values: checkedValues(table, column, numbers, rowOf) };
  });
  return { base: { ...base, measure: base.caption }, slices };
}

function fromColumns(map: KeyedMap, dated: Dated[], options: CartogramOptions, table?: Table): Slices {
  const latest = dated[dated.length - 1].field;
  const base = mapData(map, { ...options, ...PLAIN, value: latest.name });
  const valuesOf = (field: Field): Float64Array => {
    if (!table)
      return propertyNumbers(map, field, options.decimal).map((value, f) =>
        checkValue(value, () => propertyPlace(map, field, f)),
      );
    const warnings = field === latest ? [] : base.warnings;
    const numbers = readNumbers({ ...table, warnings }, field, options.decimal);
    return checkedValues(table, field, numbers, base.groups);
  };
  const slices = dated.map(({ field, time }) => ({
    time,
    value: field.name,
    rowOf: base.groups,
    values: valuesOf(field),
  }));
  const measure = base.caption?.split(', ').map(withoutYear).filter(Boolean).join(', ');
  return { base: { ...base, measure }, slices };
}

/** Whether a time is the one that was asked for, or within that range. */
function isAsked(time: string, given: string): boolean {
  const asked = given.trim();
  const [, from, to, step = '1'] = /^(\d+)(?:\.\.|-(?=\d{4}))(\d+)(?:\/(\d+))?$/.exec(asked) ?? [];
  const year = Number.parseInt(time, 10);
  const isWithin = year >= Number(from) && year <= Number(to);
  return time === asked || (isWithin && (year - Number(from)) % Number(step) === 0);
}

function picked(slices: Slice[], years: SeriesOptions['years'], source: string): Slice[] {
  if (years === undefined) return slices;
  const wanted = [years].flat().map(String);
  const lacking = wanted.find((asked) => !slices.some(({ time }) => isAsked(time, asked)));
  if (lacking === undefined) return slices.filter(({ time }) => wanted.some((asked) => isAsked(time, asked)));
  const span = `they run from ${quote(slices[0].time)} to ${quote(slices[slices.length - 1].time)}`;
  throw invalidOption(`${source}: there are no values for ${quote(lacking)}; ${span}`);
}

/** The data of each year that has any. */
export function seriesData(map: KeyedMap, options: CartogramOptions & SeriesOptions): MapData[] {
  const { series = 'Year', years, value } = options;
  if (options.values) throw invalidOption('a series takes a table or properties, and not values');
  const table = options.table && rowsWhere(prepared(options.table, map), options.where);
  const fields = table?.columns ?? map.properties;
  const times = table && findField(fields, series);
  const dated = times ? [] : yearColumns(valueFields(fields, []).likely, value);
  if (!times && dated.length < 2) {
    const cause = `there is no column ${quote(String(series))}, and no ${table ? 'columns' : 'properties'} named for years`;
    throw invalidOption(`${table?.name ?? map.name}: ${cause}; it has ${namesOf(fields)}`);
  }
  const { base, slices: all } =
    table && times ? fromRows(map, table, times, options) : fromColumns(map, dated, options, table);
  const asked = picked(all, years, base.source);
  const slices = asked.filter(({ values }) => values.some((each) => each > 0));
  if (slices.length === 0) throw invalidValues(base.source, 'no region has a value above 0');
  const blank = asked.filter((slice) => !slices.includes(slice)).map(({ time }) => time);
  if (blank.length > 0)
    base.warnings.push(`${base.source}: left out ${quoteAll(blank)}, with no value above 0`);
  // One scale of colours is fitted to all the years together.
  const together = (part: 'rowOf' | 'values'): number[] => slices.flatMap((slice) => [...slice[part]]);
  const { colors, ...key } = featureColors(
    { map, table, rowOf: Int32Array.from(together('rowOf')) },
    options,
    { values: Float64Array.from(together('values')), value: base.value, caption: base.measure },
    base.warnings,
  );
  const count = map.features.length;
  const warnings = [...new Set(base.warnings)];
  return slices.map(({ time, value: name, values }, s) => ({
    ...base,
    ...key,
    time,
    value: name,
    values,
    warnings,
    caption: [base.measure, time].filter(Boolean).join(', '),
    colors: colors.slice(s * count, (s + 1) * count),
  }));
}
