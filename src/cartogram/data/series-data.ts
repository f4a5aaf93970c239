// The values of each year, from a table with a row or a column for each. It is joined once, so that a region has the
// same row, name and scale of colours in all of them.

import { EquimapError } from '../../errors.ts';
import { rowName } from '../../io/table/naming.ts';
import { readNumbers } from '../../io/table/numbers.ts';
import type { Table } from '../../io/table/types.ts';
import { quote, quoteAll } from '../../support/messages.ts';
import type { GeoMap } from '../geography/geo-map.ts';
import { fieldNamed, findField, nameField, propertyFields, propertyNumbers } from './columns.ts';
import { joinTable, keyColumns } from './join/join.ts';
import type { CountryOf } from './join/keyings.ts';
import type { Field } from './join/loose-key.ts';
import { type DataOptions, type MapData, mapData } from './map-data.ts';
import { featureColors } from './styling.ts';
import { checkValue } from './table-values.ts';
import { chooseValueField, valueFields, withoutYear, yearColumns } from './value-column.ts';
import { prepared, rowsWhere, selectorOf } from './where.ts';

export interface SeriesOptions {
  /** The column that tells a region's rows apart. Where the years are columns instead, any name will do. Default `Year`. */
  series?: string;
  /** The years to take, singly or as ranges such as `1950..2020` and, for every tenth, `1950..2020/10`. Default: all. */
  years?: (string | number)[];
}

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
  return Float64Array.from(rowOf, (row) =>
    checkValue(
      numbers[row] ?? Number.NaN,
      () => `${table.name}, ${rowName(table, row)}: ${quote(column.name)}`,
    ),
  );
}

function fromRows(
  map: GeoMap,
  table: Table,
  times: Field,
  options: DataOptions,
  countryOf: CountryOf,
): Slices {
  const columns = table.columns.filter((column) => column !== times);
  const joined = joinTable(map.name, propertyFields(map), { ...table, columns }, options, countryOf);
  const { join } = joined.passes[0];
  const column =
    options.value === undefined
      ? chooseValueField(columns, table.name, [join.column, ...keyColumns(table, joined)], table.warnings)
      : fieldNamed(columns, options.value, table.name, 'column');
  const names = nameField(columns)?.cells;
  const placeOf = (row: number): string =>
    join.rowKeys[row] || join.column.cells[row] || (names?.[row] ?? '');
  // A table of each place's last row is joined as any other, with its later passes and its warnings.
  const last = [...new Map(table.lines.map((_, row) => [placeOf(row), row])).values()];
  const places = {
    ...table,
    undecoded: undefined,
    lines: last.map((row) => table.lines[row]),
    columns: columns.map((each) => ({ ...each, cells: last.map((row) => each.cells[row]) })),
  };
  const base = mapData(map, { ...options, ...PLAIN, table: places, value: column.name }, countryOf);
  const used = new Set(Array.from(base.groups, (group) => (group < 0 ? '' : placeOf(last[group]))));
  const rows = new Map<string, number>();
  for (const [row, time] of times.cells.entries()) {
    if (!placeOf(row) || !used.has(placeOf(row))) continue;
    const earlier = rows.get(`${time}\n${placeOf(row)}`);
    rows.set(`${time}\n${placeOf(row)}`, row);
    if (earlier === undefined) continue;
    // That year by itself gives the better message, which offers the columns to pick rows by.
    mapData(map, { ...options, where: { ...options.where, [times.name]: time } }, countryOf);
    const cause = `${quote(join.column.cells[row])} has ${quote(time)} on ${rowName(table, earlier)} too`;
    throw new EquimapError(
      'INVALID_VALUES',
      `${table.name}, ${rowName(table, row)}: ${cause}; keep one row for each`,
    );
  }
  const numbers = readNumbers({ ...table, warnings: base.warnings }, column, options.decimal);
  const slices = selectorOf({ ...times, cells: times.cells.filter(Boolean) }).values.map((time): Slice => {
    const rowOf = base.groups.map((group) =>
      group < 0 ? -1 : (rows.get(`${time}\n${placeOf(last[group])}`) ?? -1),
    );
    return { time, value: column.name, rowOf, values: checkedValues(table, column, numbers, rowOf) };
  });
  return { base: { ...base, measure: base.caption }, slices };
}

function fromColumns(
  map: GeoMap,
  table: Table | undefined,
  dated: ReturnType<typeof yearColumns>,
  options: DataOptions,
  countryOf: CountryOf,
): Slices {
  const latest = dated[dated.length - 1];
  const base = mapData(map, { ...options, ...PLAIN, value: latest.field.name }, countryOf);
  const slices = dated.map(({ field, time }): Slice => {
    const describe = (f: number): string => `${map.name}, feature ${f + 1}: ${quote(field.name)}`;
    const values = table
      ? checkedValues(
          table,
          field,
          readNumbers(
            { ...table, warnings: field === latest.field ? [] : base.warnings },
            field,
            options.decimal,
          ),
          base.groups,
        )
      : propertyNumbers(map, field, options.decimal, describe).map((value, f) =>
          checkValue(value, () => describe(f)),
        );
    return { time, value: field.name, rowOf: base.groups, values };
  });
  return {
    base: { ...base, measure: base.caption?.split(', ').map(withoutYear).filter(Boolean).join(', ') },
    slices,
  };
}

function picked(slices: Slice[], years: SeriesOptions['years'], source: string): Slice[] {
  if (years === undefined) return slices;
  const matches = [years].flat().map((asked) => {
    const [, from, to, step = 1] =
      /^(\d+)(?:\.\.|-(?=\d{4}))(\d+)(?:\/(\d+))?$/
        .exec(String(asked).trim())
        ?.map((part) => part && Number(part)) ?? [];
    const found = slices.filter(({ time }) => {
      const year = Number.parseInt(time, 10);
      return (
        time === String(asked).trim() ||
        (year >= Number(from) && year <= Number(to) && (year - Number(from)) % Number(step) === 0)
      );
    });
    if (found.length > 0) return found;
    const [first, final] = [slices[0], slices[slices.length - 1]].map(({ time }) => quote(time));
    throw new EquimapError(
      'INVALID_OPTION',
      `${source}: there are no values for ${quote(String(asked))}; they run from ${first} to ${final}`,
    );
  });
  return slices.filter((slice) => matches.flat().includes(slice));
}

/** The data of each year that has any. */
export function seriesData(
  map: GeoMap,
  options: DataOptions & SeriesOptions,
  countryOf: CountryOf = () => '',
): MapData[] {
  const { series = 'Year', years, value } = options;
  if (options.values)
    throw new EquimapError('INVALID_OPTION', 'a series takes a table or properties, and not values');
  const properties = propertyFields(map);
  const whole = options.table && prepared(options.table, properties);
  const table = whole && { ...rowsWhere(whole, options.where), warnings: [...whole.warnings] };
  const fields = table?.columns ?? properties;
  const times = table && findField(fields, series);
  const dated = times ? [] : yearColumns(valueFields(fields, []).likely, value);
  if (!times && dated.length < 2) {
    const cause = `there is no column ${quote(String(series))}, and no ${table ? 'columns' : 'properties'} named for years`;
    throw new EquimapError(
      'INVALID_OPTION',
      `${table?.name ?? map.name}: ${cause}; it has ${quoteAll(fields.map(({ name }) => name))}`,
    );
  }
  const { base, slices: all } =
    table && times
      ? fromRows(map, table, times, options, countryOf)
      : fromColumns(map, table, dated, options, countryOf);
  const asked = picked(all, years, base.source);
  const slices = asked.filter(({ values }) => values.some((each) => each > 0));
  if (slices.length === 0)
    throw new EquimapError('INVALID_VALUES', `${base.source}: no region has a value above 0`);
  if (slices.length < asked.length)
    base.warnings.push(
      `${base.source}: left out ${quoteAll(asked.filter((slice) => !slices.includes(slice)).map(({ time }) => time))}, with no value above 0`,
    );
  // One scale of colours is fitted to all the years together.
  const together = (part: 'rowOf' | 'values'): number[] => slices.flatMap((slice) => [...slice[part]]);
  const { colors, ...key } = featureColors(
    { map, properties, table, rowOf: Int32Array.from(together('rowOf')) },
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
