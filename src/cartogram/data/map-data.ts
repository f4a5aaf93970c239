import { readNumbers } from '../../io/table/numbers.ts';
import { rowPlace, type Table } from '../../io/table/table.ts';
import { counted, invalidOption, invalidValues, quote } from '../../messages.ts';
import type { GeoMap } from '../geography/geo-map.ts';
import type { FeatureData } from '../geography/regions.ts';
import type { CartogramOptions, CartogramReport, ColorKey } from '../types.ts';
import { type KeyedMap, nameField, nameMerit, propertyAt, rowNameField, toNumber } from './fields.ts';
import { joinTable, keyColumns } from './join/join.ts';
import { describeLosses } from './join/losses.ts';
import { featureColors, featureLabels, featureSides, unitCandidates } from './styling.ts';
import { captionOf, checkTotals, checkValue, fileWords, valueField, withoutYear } from './value-column.ts';
import { checkOneRowEach, prepared, rowsWhere } from './where.ts';

export interface MapData
  extends FeatureData,
    Pick<CartogramReport, 'property' | 'key' | 'joins' | 'value' | 'unmatchedRows' | 'warnings'> {
  /** The file that the values come from, for messages. */
  source: string;
  caption?: string;
  colorKey?: ColorKey;
  missingRegions?: string[];
  /** In a series: the year, and what the values are in every year. */
  time?: string;
  measure?: string;
}

/** The data of some of the features. */
export function keptData(data: MapData, isKept: (_: unknown, feature: number) => boolean): MapData {
  return {
    ...data,
    names: data.names.filter(isKept),
    values: data.values.filter(isKept),
    colors: data.colors.filter(isKept),
    labels: data.labels.filter(isKept),
    sides: data.sides.filter(isKept),
    groups: data.groups.filter(isKept),
    units: data.units.map((cells) => cells.filter(isKept)),
  };
}

/** What the values' source settles. Its `names` may have gaps. */
type Valued = Omit<MapData, 'colors' | 'labels' | 'sides' | 'units' | 'valueProperty'> & { table?: Table };

const firstGiven = ({ features }: GeoMap, ...sources: (string[] | undefined)[]): string[] =>
  features.map((_, f) => sources.find((cells) => cells?.[f])?.[f] ?? '');
const numbered = (names: string[]): string[] => names.map((name, f) => name || `feature ${f + 1}`);

function fromTable(map: KeyedMap, given: Table, options: CartogramOptions): Valued {
  const table = rowsWhere(prepared(given, map), options.where);
  const joined = joinTable(map, table, options);
  const { rowOf, passes } = joined;
  const { join: first } = passes[0];
  checkOneRowEach(table, first);
  const column = valueField(table, keyColumns(table, joined), options.value);
  const numbers = readNumbers(table, column, options.decimal);
  const placeOf = (row: number): string =>
    `${rowPlace(table, row)}: ${quote(column.name)} of ${quote(first.column.cells[row])}`;
  for (const row of rowOf.toSorted()) if (row >= 0) checkValue(numbers[row], () => placeOf(row));
  if (!options.density) checkTotals(column, numbers, table.name, table.warnings);
  const joins = passes.map(({ join, features }) => ({
    property: join.property.name,
    key: join.column.name,
    features: features.length,
  }));
  const named = [nameField(map.properties), rowNameField(table.columns, rowOf)];
  named.sort((a, b) => nameMerit(b) - nameMerit(a));
  const names = firstGiven(map, ...named.map((field) => field?.cells), first.property.cells);
  const { unmatchedRows, warnings } = describeLosses(map, table, joined, numbers, numbered(names));
  return {
    table,
    names,
    values: Float64Array.from(rowOf, (row) => (row < 0 ? Number.NaN : numbers[row])),
    groups: rowOf,
    source: table.name,
    property: joins[0].property,
    key: joins[0].key,
    joins,
    value: column.name,
    caption: captionOf(table, column, options.where),
    unmatchedRows,
    warnings: [...table.warnings, ...warnings],
  };
}

function fromFeatures(map: KeyedMap, options: CartogramOptions): Valued {
  const { name, features, properties } = map;
  const { values, decimal } = options;
  if (values && values.length !== features.length) {
    const cause = `${counted(values.length, 'value')} for ${counted(features.length, 'feature')}`;
    throw invalidValues(name, cause);
  }
  // With no table to join, `property` can only mean the values.
  const asked = options.value ?? options.property;
  const warnings: string[] = [];
  const field = values ? undefined : valueField({ name, columns: properties, warnings }, [], asked);
  const ids = features.map(({ id }) => String(id ?? ''));
  const names = firstGiven(map, nameField(properties)?.cells, ids);
  const describe = (f: number): string =>
    `${name}, feature ${f + 1}: ${field ? quote(field.name) : 'the value'} of ${quote(numbered(names)[f])}`;
  const numbers = Float64Array.from(names, (_, f) =>
    toNumber(field ? propertyAt(map, field, f) : values?.[f], () => describe(f), decimal),
  );
  for (const [f, number] of numbers.entries()) checkValue(number, () => describe(f));
  if (field && !options.density) checkTotals(field, numbers, name, warnings);
  const captionFor = (text: string): string =>
    withoutYear(text) ? text.replaceAll('_', ' ') : `${fileWords(name)}, ${text}`;
  return {
    names,
    values: numbers,
    groups: new Int32Array(names.length).fill(-1),
    source: name,
    property: null,
    key: null,
    joins: [],
    value: field?.name ?? null,
    caption: field && captionFor(field.name),
    unmatchedRows: [],
    warnings,
  };
}

/** `value`, unless the features have one of their own that this would replace. */
function valuePropertyOf({ features, name }: GeoMap, { values, warnings }: Valued): string {
  const isTaken = features.some(
    ({ properties }, f) =>
      properties?.value !== undefined &&
      !('area_error' in properties) &&
      properties.value !== (Number.isNaN(values[f]) ? null : values[f]),
  );
  if (!isTaken) return 'value';
  warnings.push(`${name}: the features have a "value" already, so GeoJSON gets theirs as "cartogram_value"`);
  return 'cartogram_value';
}

/** Each feature's name, value, colour and label. */
export function mapData(map: KeyedMap, options: CartogramOptions): MapData {
  const { values, key, where = {} } = options;
  if (options.table && values) throw invalidOption('give either table or values, not both');
  if (options.table && !Array.isArray(options.table.columns))
    throw invalidOption('table must be what readTable returns');
  if (!options.table && (key !== undefined || Object.keys(where ?? {}).length > 0)) {
    const option = key === undefined ? 'where' : 'key';
    throw invalidOption(`${option} names a column of a table, and there is no table`);
  }
  const { table, ...valued } = options.table
    ? fromTable(map, options.table, options)
    : fromFeatures(map, options);
  const attributes = { map, table, rowOf: valued.groups };
  return {
    ...valued,
    ...featureColors(attributes, options, valued, valued.warnings),
    names: numbered(valued.names),
    labels: featureLabels(attributes, valued.names, options.label),
    units: unitCandidates(map),
    sides: featureSides(attributes, valued.warnings),
    valueProperty: valuePropertyOf(map, valued),
  };
}
