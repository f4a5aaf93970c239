// The values that a table gives to the features, and what is lost on the way.

import { EquimapError } from '../../errors.ts';
import { rowName } from '../../io/table/naming.ts';
import { readNumbers } from '../../io/table/numbers.ts';
import type { Table } from '../../io/table/types.ts';
import type { DecimalMark } from '../../io/text/numerals.ts';
import { counted, quote, quoteAll } from '../../support/messages.ts';
import { type FieldOptions, fieldNamed, findField, rowNameField } from './columns.ts';
import { type Joined, joinTable, keyColumns } from './join/join.ts';
import type { CountryOf } from './join/keyings.ts';
import { type Field, looseKey } from './join/loose-key.ts';
import { nearMisses } from './join/near-misses.ts';
import { checkTotals, chooseValueField, withoutYear } from './value-column.ts';
import { checkOneRowEach, prepared, rowsWhere, type Where } from './where.ts';

const MOST_OFFERS = 6;
/** Rows that tables of countries have for groups of them. None is a country that was misspelt. */
const AGGREGATE =
  /\b(world|africa|americas?|asia|europe|euro|oceania|caribbean|pacific|middle east|[mp]\w+nesia|income|union|states|countries|international|total|area)\b/i;
/** Columns in which statistical offices repeat, on every row, what was measured. */
const MEASURE = /^(indicator|series|variable|measure)(name)?$/;

export interface TableValues extends Joined {
  /** The rows that `where` has picked. */
  table: Table;
  column: Field;
  /** One for each row. */
  numbers: Float64Array;
}

export function checkValue(value: number, describe: () => string): number {
  if (Number.isNaN(value) || (value >= 0 && value < Infinity)) return value;
  throw new EquimapError(
    'INVALID_VALUES',
    `${describe()} is ${value}; an area must be finite and cannot be negative`,
  );
}

export interface TableValueOptions extends FieldOptions {
  /** Picks the rows that have these values in these columns, such as `{ Year: 2021 }`. */
  where?: Where;
  /** The decimal mark of numbers written as text. Default: the one that they show. */
  decimal?: DecimalMark;
  /** Values are densities, such as percentages: each region's area is multiplied by its value. */
  density?: boolean;
}

export function tableValues(
  mapName: string,
  properties: Field[],
  given: Table,
  options: TableValueOptions,
  countryOf: CountryOf,
): TableValues {
  // Reading adds to a table's warnings, and the caller may use it again.
  const whole = prepared(given, properties);
  const table = { ...rowsWhere(whole, options.where), warnings: [...whole.warnings] };
  const joined = joinTable(mapName, properties, table, options, countryOf);
  const { join } = joined.passes[0];
  checkOneRowEach(table, join);
  const column =
    options.value === undefined
      ? chooseValueField(
          table.columns,
          table.name,
          [join.column, ...keyColumns(table, joined)],
          table.warnings,
        )
      : fieldNamed(table.columns, options.value, table.name, 'column');
  const used = new Set(joined.rowOf);
  const numbers = readNumbers(table, column, options.decimal).map((value, row) =>
    used.has(row)
      ? checkValue(
          value,
          () =>
            `${table.name}, ${rowName(table, row)}: ${quote(column.name)} of ${quote(join.column.cells[row])}`,
        )
      : value,
  );
  if (!options.density) checkTotals(column, numbers, table.name, table.warnings);
  return { ...joined, table, column, numbers };
}

/** What a file is called, in words: "co2_per-state.csv" is "co2 per state". */
export const fileWords = (path: string): string =>
  path.replace(/^.*[/\\]|(\.\w+)+$/g, '').replace(/[_-]+/g, ' ');

/** What the values are, and the rows picked. A column's name such as "2021" or "Value" is not enough. */
export function captionOf({ table, column }: TableValues, where: Where = {}): string {
  const isConstant = ({ cells }: Field): boolean => cells.every((cell) => cell === cells[0]);
  const measure = table.columns.find((other) => MEASURE.test(looseKey(other.name)) && isConstant(other))
    ?.cells[0];
  const isBland = (text: string): boolean =>
    /^((obs)?value|(region)?data|total|column\d+|)$/.test(looseKey(text));
  const { name, description } = column;
  const own =
    description && !name.includes(description) && withoutYear(name)
      ? description.replace(/:?!!/g, ': ')
      : [...new Set([name, description].join(', ').split(', '))].filter(Boolean).join(', ');
  // Census offices head their stacked rows with what they cross, as in "Year x Sex", and say what is counted above.
  const isCrossed = / x /.test(name) && description !== undefined;
  const title = table.title?.replace(/^table \S+ *[-–:.]? */i, '') || fileWords(table.name);
  const picked = Object.keys(where).map((key) => findField(table.columns, key)?.cells[0]);
  const words = [
    measure ?? ((isCrossed || isBland(withoutYear(own))) && title),
    !isBland(own) && own.replaceAll('_', ' '),
    ...picked,
  ];
  return [...new Set(words.filter(Boolean))].join(', ');
}

/** The keys of the rows that no feature has, and warnings that name the largest first. `names` are the features'. */
export function describeLosses(
  { table, rowOf, passes, numbers }: TableValues,
  mapName: string,
  names: string[],
  countryOf: CountryOf,
): { unmatchedRows: string[]; warnings: string[] } {
  const [{ join }, ...later] = passes;
  const keyOf = (row: number): string => join.column.cells[row] || rowName(table, row);
  const rowNames = rowNameField(table.columns, Int32Array.from(table.lines.keys()))?.cells;
  const nameOf = (row: number): string => rowNames?.[row] || keyOf(row);
  const used = new Set(rowOf);
  const unmatched = [...table.lines.keys()].filter((row) => !used.has(row));
  const largestFirst = unmatched.toSorted((a, b) => (numbers[b] || 0) - (numbers[a] || 0));
  // Among countries, "World" and "Euro area" are no loss, and would hide the ones that are.
  const isCountry = (row: number): boolean => Boolean(countryOf(keyOf(row)) || countryOf(nameOf(row)));
  const isOfCountries =
    passes[0].features.filter((f) => countryOf(names[f])).length > 0.65 * passes[0].features.length;
  const countries = isOfCountries ? largestFirst.filter(isCountry) : [];
  const others = largestFirst.filter((row) => !countries.includes(row));
  const warnings: string[] = [];
  if (countries.length > 0)
    warnings.push(
      `${table.name}: left out ${counted(countries.length, 'country', 'countries')} that the map lacks: ${quoteAll(countries.map(nameOf))}`,
    );
  if (others.length > 0)
    warnings.push(
      `${table.name}: left out ${counted(others.length, 'row')} matching no region: ${quoteAll(others.map(nameOf))}`,
    );
  const offers = nearMisses(
    others.map(nameOf).filter((name) => !(isOfCountries && AGGREGATE.test(name))),
    names.filter((_, f) => rowOf[f] < 0),
  )
    .slice(0, MOST_OFFERS)
    .map(([row, region]) => `${quote(row)} may be ${quote(region)}`);
  if (offers.length > 0)
    warnings.push(`${table.name}: ${offers.join(', ')}; if so, give it the map's name or code`);
  for (const pass of later) {
    const by = `${quote(pass.join.column.name)} with ${quote(pass.join.property.name)}`;
    warnings.push(
      `${table.name}: joined ${counted(pass.features.length, 'more region')} by ${by}: ${quoteAll(pass.features.map((f) => names[f]))}`,
    );
  }
  const shared = new Set(join.property.cells.filter((_, f) => rowOf[f] >= 0 && !used.delete(rowOf[f])));
  if (shared.size > 0)
    warnings.push(`${mapName}: features that share a key are sized as one region: ${quoteAll([...shared])}`);
  return { unmatchedRows: unmatched.map(keyOf), warnings };
}
