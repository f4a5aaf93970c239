import { EquimapError } from '../../errors.ts';
import { readNumbers } from '../../io/table/numbers.ts';
import type { Table } from '../../io/table/types.ts';
import { type DecimalMark, isMissing, readNumeral } from '../../io/text/numerals.ts';
import { counted, quote, quoteAll } from '../../support/messages.ts';
import { parseColor } from '../draw/colors.ts';
import type { GeoMap } from '../geography/geo-map.ts';
import type { FeatureData } from '../geography/regions.ts';
import type { CartogramReport } from '../types.ts';
import { chooseJoin, type FieldOptions, fieldNamed, nameField, propertyFields } from './columns.ts';
import { type Field, type Join, looseKey } from './join.ts';
import { checkTotals, chooseValueField } from './value-column.ts';

/** Where the values come from: `table`, `values` or, with neither, a property of the features. */
export interface DataOptions extends FieldOptions {
  table?: Table;
  /** One for each feature, in order. Null, undefined and NaN are missing values. */
  values?: ArrayLike<number | null | undefined>;
  /** The decimal mark of numbers written as text. Default: the one that they show. */
  decimal?: DecimalMark;
  /** Values are densities, such as percentages: each region's area is multiplied by its value. */
  density?: boolean;
}

export interface MapData
  extends FeatureData,
    Pick<CartogramReport, 'property' | 'key' | 'value' | 'unmatchedRows' | 'warnings'> {
  /** The file that the values come from, for messages. */
  source: string;
}

function checkValue(value: number, describe: () => string): number {
  if (Number.isNaN(value) || (value >= 0 && value < Infinity)) return value;
  throw new EquimapError(
    'INVALID_VALUES',
    `${describe()} is ${value}; an area must be finite and cannot be negative`,
  );
}

function checkKeys(table: Table, { column, rowKeys }: Join): void {
  const firstRow = new Map<string, number>();
  rowKeys.forEach((key, row) => {
    const first = firstRow.get(key);
    if (key && first !== undefined) {
      const cause = `the key ${quote(column.cells[row])} is on line ${table.lines[first]} too; keep one row for each region`;
      throw new EquimapError('INVALID_VALUES', `${table.name}, line ${table.lines[row]}: ${cause}`);
    }
    firstRow.set(key, row);
  });
}

/** From a column named Color, or from go-cart's three named Color.R, Color.G and Color.B. */
function rowColors(table: Table): (string | undefined)[] {
  const named = (suffix: string): Field | undefined =>
    table.columns.find(({ name }) => looseKey(name).replace('colour', 'color') === `color${suffix}`);
  const channels = ['r', 'g', 'b'].map(named);
  const texts = table.lines.map(
    (_, row) =>
      named('')?.cells[row] ||
      channels
        .map((channel) => channel?.cells[row].replace(',', '.'))
        .join(' ')
        .trim(),
  );
  const colors = texts.map((text) => (text ? parseColor(text) : undefined));
  const unknown = texts.filter((text, row) => !isMissing(text) && !colors[row]);
  if (unknown.length > 0)
    table.warnings.push(
      `${table.name}: left out colours that are not known: ${quoteAll([...new Set(unknown)])}`,
    );
  return colors;
}

function featureNames(map: GeoMap, ...sources: (string[] | undefined)[]): string[] {
  return map.features.map((_, f) => sources.find((cells) => cells?.[f])?.[f] ?? `feature ${f + 1}`);
}

function fromTable(map: GeoMap, properties: Field[], given: Table, options: DataOptions): MapData {
  // Reading adds to a table's warnings, and the caller may use it again.
  const table = { ...given, warnings: [...given.warnings] };
  const join = chooseJoin(map, properties, table, options);
  const { property, column: key, rowOf } = join;
  checkKeys(table, join);
  const column =
    options.value === undefined
      ? chooseValueField(table.columns, table.name, [key], table.warnings)
      : fieldNamed(table.columns, options.value, table.name, 'column');
  const numbers = readNumbers(table, column, options.decimal).map((value, row) =>
    checkValue(
      value,
      () => `${table.name}, line ${table.lines[row]}: ${quote(column.name)} of ${quote(key.cells[row])}`,
    ),
  );
  if (!options.density) checkTotals(column, numbers, table.name, table.warnings);
  const colors = rowColors(table);
  const rowNames = nameField(table.columns)?.cells ?? [];
  const used = new Set(rowOf);
  const unmatchedRows = key.cells.flatMap((cell, row) =>
    used.has(row) ? [] : cell || `line ${table.lines[row]}`,
  );
  const shared = new Set(property.cells.filter((_, f) => rowOf[f] >= 0 && !used.delete(rowOf[f])));
  const { warnings } = table;
  if (unmatchedRows.length > 0) {
    warnings.push(
      `${table.name}: left out ${counted(unmatchedRows.length, 'row')} matching no region: ${quoteAll(unmatchedRows)}`,
    );
  }
  if (shared.size > 0)
    warnings.push(`${map.name}: features that share a key are sized as one region: ${quoteAll([...shared])}`);
  if (
    table.columns.some(
      ({ name, cells }) =>
        looseKey(name) === 'inset' && new Set(cells.map((cell) => cell.toUpperCase() || 'C')).size > 1,
    )
  ) {
    warnings.push(`${table.name}: insets are not drawn apart; every region stays where the map has it`);
  }
  return {
    names: featureNames(
      map,
      nameField(properties)?.cells,
      Array.from(rowOf, (row) => rowNames[row]),
      property.cells,
    ),
    values: Float64Array.from(rowOf, (row) => (row < 0 ? Number.NaN : numbers[row])),
    colors: Array.from(rowOf, (row) => colors[row]),
    groups: rowOf,
    source: table.name,
    property: property.name,
    key: key.name,
    value: column.name,
    unmatchedRows,
    warnings,
  };
}

function toNumber(given: unknown, decimal: DecimalMark, describe: () => string): number {
  if (typeof given === 'number') return checkValue(given, describe);
  const text = String(given ?? '').trim();
  if (isMissing(text)) return Number.NaN;
  const value = readNumeral(text)?.[decimal] ?? Number.NaN;
  if (!Number.isNaN(value)) return checkValue(value, describe);
  throw new EquimapError(
    'INVALID_VALUES',
    `${describe()} is ${quote(text)}, which is not a number with a decimal ${decimal}`,
  );
}

function fromFeatures(map: GeoMap, properties: Field[], options: DataOptions): MapData {
  const { values, decimal = 'point' } = options;
  if (values && values.length !== map.features.length) {
    throw new EquimapError(
      'INVALID_VALUES',
      `${map.name}: ${counted(values.length, 'value')} for ${counted(map.features.length, 'feature')}`,
    );
  }
  // With no table to join, `property` can only mean the values.
  const asked = options.value ?? options.property;
  const warnings: string[] = [];
  const chooseField = (): Field =>
    asked === undefined
      ? chooseValueField(properties, map.name, [], warnings)
      : fieldNamed(properties, asked, map.name, 'property');
  const field = values ? undefined : chooseField();
  const names = featureNames(
    map,
    nameField(properties)?.cells,
    map.features.map(({ id }) => String(id ?? '')),
  );
  const numbers = Float64Array.from(map.features, (feature, f) => {
    const given = field ? field.cells[f] && (feature.properties?.[field.name] ?? feature.id) : values?.[f];
    return toNumber(
      given,
      decimal,
      () => `${map.name}, feature ${f + 1}: ${field ? quote(field.name) : 'the value'} of ${quote(names[f])}`,
    );
  });
  if (field && !options.density) checkTotals(field, numbers, map.name, warnings);
  const groups = new Int32Array(names.length).fill(-1);
  const value = field?.name ?? null;
  return {
    names,
    values: numbers,
    colors: [],
    groups,
    source: map.name,
    property: null,
    key: null,
    value,
    unmatchedRows: [],
    warnings,
  };
}

/** Each feature's name, value and colour. */
export function mapData(map: GeoMap, options: DataOptions): MapData {
  const { table, values, key } = options;
  if (table && values) throw new EquimapError('INVALID_OPTION', 'give either table or values, not both');
  if (table && !Array.isArray(table.columns))
    throw new EquimapError('INVALID_OPTION', 'table must be what readTable returns');
  if (!table && key !== undefined)
    throw new EquimapError('INVALID_OPTION', 'key names a column of a table, and there is no table');
  const properties = propertyFields(map);
  return table ? fromTable(map, properties, table, options) : fromFeatures(map, properties, options);
}
