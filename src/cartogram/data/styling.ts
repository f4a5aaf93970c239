// The colours, labels and insets that a table or a map's properties ask for.

import { paletteNamed } from '../../io/figure/palettes.ts';
import { kindOf } from '../../io/table/column-kinds.ts';
import { readNumbers } from '../../io/table/numbers.ts';
import type { Table } from '../../io/table/table.ts';
import { type DecimalMark, isMissing } from '../../io/text/numerals.ts';
import { EquimapError, invalidOption, quote, quoteAll } from '../../messages.ts';
import { amountScale, breaksByArea, type ColorScale, categoryScale } from '../draw/color-scales.ts';
import { parseColor, UNKNOWN_COLOR } from '../draw/colors.ts';
import type { GeoMap } from '../geography/geo-map.ts';
import type { CartogramOptions, ColorKey, InsetSide } from '../types.ts';
import type { Field, KeyedMap } from './fields.ts';
import { atRows, featureColumns, fieldNamed, findField, looseKey, propertyNumbers } from './fields.ts';

/** Where a feature's texts can be looked up. */
export interface Attributes {
  map: KeyedMap;
  table?: Table;
  /** For each feature, its row. A series has all the features once for each year. */
  rowOf: Int32Array;
}

const SIDES = new Map<string, InsetSide>(
  (['left', 'right', 'top', 'bottom'] as const).flatMap((side) => [
    [side, side],
    [side[0], side],
  ]),
);
/** Fields that may hold the short form of a name, the likeliest first. */
const SHORT_NAMES = [/^(stusps|(state)?abbr(eviation)?)$/, /^(postal|code|geo)$/];
/** What a newspaper calls the countries whose official names are long. Readers do not know ISO's codes. */
const COUNTRY_LABELS: Record<string, string[]> = {
  AE: ['UAE'],
  BO: ['Bolivia'],
  CD: ['DR Congo'],
  GB: ['United Kingdom', 'UK'],
  IR: ['Iran'],
  KP: ['North Korea'],
  KR: ['South Korea'],
  LA: ['Laos'],
  RU: ['Russia'],
  SY: ['Syria'],
  TW: ['Taiwan'],
  TZ: ['Tanzania'],
  US: ['United States', 'US'],
  VE: ['Venezuela'],
  VN: ['Vietnam'],
};
const CATEGORY =
  /(^|[^a-z])(dep|dept|d[ée]partement|reg|region|state|province|district|zone|class|category|type|group|cluster)$|fp$|cd$/i;
/** From this many, regions are coloured by the larger units that they make up. */
const MANY_REGIONS = 150;

/** A column or a property, and where each feature's cell is in it. */
type Attribute = { field: Field; rows: Int32Array; isColumn: boolean };

/** A column of that name or, failing that, a property. */
function attributeNamed({ map, table, rowOf }: Attributes, name: string): Attribute {
  const column = table && findField(table.columns, name);
  if (column) return { field: column, rows: rowOf, isColumn: true };
  const fields = [...(table?.columns ?? []), ...map.properties];
  const field =
    findField(map.properties, name) ??
    fieldNamed(fields, name, table?.name ?? map.name, table ? 'column' : 'property');
  return { field, rows: rowOf.map((_, i) => i % map.features.length), isColumn: false };
}

/** From a column named Color, or from go-cart's three named Color.R, Color.G and Color.B. */
function rowColors(table: Table, warnings: string[]): (string | undefined)[] {
  const named = (suffix: string): Field | undefined =>
    table.columns.find(({ name }) => looseKey(name).replace('colour', 'color') === `color${suffix}`);
  const channels = ['r', 'g', 'b'].map(named);
  const mixed = (row: number): string => channels.map((each) => each?.cells[row].replace(',', '.')).join(' ');
  const whole = named('');
  const texts = table.lines.map((_, row) => whole?.cells[row] || mixed(row).trim());
  const colors = texts.map((text) => (text ? parseColor(text) : undefined));
  const unknown = texts.filter((text, row) => !isMissing(text) && !colors[row]);
  if (unknown.length > 0)
    warnings.push(`${table.name}: left out colours that are not known: ${quoteAll([...new Set(unknown)])}`);
  return colors;
}

/** Whole numbers that name things: their header says so, or the map has them as texts of one length. */
function isCodes({ name, cells }: Field, map: GeoMap | undefined): boolean {
  const given = cells.filter((cell) => !isMissing(cell));
  const isText = map?.features.every(({ properties }) => typeof properties?.[name] !== 'number');
  return (
    given.every((cell) => /^\d{1,9}$/.test(cell)) &&
    (CATEGORY.test(name) || (isText === true && given.every(({ length }) => length === given[0].length)))
  );
}

/** NaN where there is none. Undefined if the field is taken as categories. `isScale` is what the user has said. */
function amountsOf(
  { map, table }: Attributes,
  { field, rows, isColumn }: Attribute,
  isScale: boolean | undefined,
  warnings: string[],
  decimal?: DecimalMark,
): number[] | undefined {
  const kind = kindOf(field);
  if (isScale === false || !(kind === 'amounts' || (isScale && kind === 'labels'))) return undefined;
  if (!isScale && isCodes(field, isColumn ? undefined : map)) {
    warnings.push(
      `${quote(field.name)} was taken as codes, with a colour for each; if it holds amounts, set breaks`,
    );
    return undefined;
  }
  const numbers =
    table && isColumn
      ? readNumbers({ ...table, warnings }, field, decimal)
      : propertyNumbers(map, field, decimal);
  return Array.from(rows, (row) => numbers[row] ?? Number.NaN);
}

function checkedBreaks(breaks: number[] | undefined): number[] | undefined {
  const rises = (limit: number, k: number, all: number[]): boolean =>
    Number.isFinite(limit) && !(limit <= all[k - 1]);
  if (breaks === undefined || (Array.isArray(breaks) && breaks.length > 0 && breaks.every(rises)))
    return breaks;
  throw invalidOption('the breaks must be numbers in rising order, such as 10, 50, 100');
}

/** `sized` has a value for each entry of `rowOf`. Where there is none, no colour is drawn or counts for the scale. */
export function featureColors(
  attributes: Attributes,
  { color, decimal, missing, ...options }: CartogramOptions,
  sized: { values: Float64Array; value: string | null; caption?: string },
  warnings: string[],
): { colors: (string | undefined)[]; colorKey?: ColorKey; palette?: string[] } {
  const { table, rowOf } = attributes;
  const isDrawn = (f: number): boolean => missing === 'zero' || !Number.isNaN(sized.values[f]);
  const breaks = checkedBreaks(options.breaks);
  const palette = options.palette === undefined ? undefined : paletteNamed(options.palette);
  const isRamp = palette?.kind === 'sequential' || palette?.kind === 'diverging';
  const keyed = ({ colors, entries }: ColorScale, title: string) => {
    if (colors.some((entry, f) => !entry && isDrawn(f)))
      entries.push({ color: UNKNOWN_COLOR, label: 'Not known' });
    return { colors: colors.map((entry) => entry ?? UNKNOWN_COLOR), colorKey: { title, entries } };
  };
  if (color === undefined) {
    const values = [...sized.values];
    if (breaks || isRamp)
      return keyed(
        amountScale(values, '', palette, breaks ?? breaksByArea(values)),
        sized.caption ?? 'Value',
      );
    const colors = table && !palette ? rowColors(table, warnings) : [];
    return { colors: Array.from(rowOf, (row) => colors[row]), palette: palette?.colors };
  }
  const attribute = attributeNamed(attributes, color);
  const { name, description, cells } = atRows(attribute.field, attribute.rows);
  const isScale = breaks ? true : palette?.kind === 'categorical' ? false : name === sized.value || undefined;
  const amounts = amountsOf(attributes, attribute, isScale, warnings, decimal)?.map((amount, f) =>
    isDrawn(f) ? amount : Number.NaN,
  );
  const texts = cells.map((cell, f) => (isDrawn(f) && !isMissing(cell) ? cell : ''));
  const place = `${table?.name ?? attributes.map.name}: ${quote(name)}`;
  if (!texts.some(Boolean))
    throw new EquimapError('INVALID_VALUES', `${place} is empty, so there is nothing to colour by`);
  if (breaks && !amounts) throw invalidOption(`${place} holds no numbers, so it can have no breaks`);
  const isColors = texts.every((text) => !text || parseColor(text));
  const isMeant = /colou?r/i.test(name) || texts.some((text) => /^(#|rgb)/.test(text));
  if (!amounts && isColors && isMeant)
    return { colors: texts.map((text) => parseColor(text) ?? UNKNOWN_COLOR) };
  const unit = texts.some((text) => text.endsWith('%')) ? '%' : '';
  const scale = amounts ? amountScale(amounts, unit, palette, breaks) : categoryScale(texts, palette);
  return keyed(scale, description ?? name);
}

/** The properties that could name larger units, such as counties' states, the finest first. Ids may start with a unit's. */
export function unitCandidates({ properties, features }: KeyedMap): string[][] {
  const count = features.length;
  if (count < MANY_REGIONS) return [];
  const prefixes = properties
    .filter(({ name }) => /id$|fips|code/i.test(name))
    .map(({ cells }) => cells.map((cell) => cell.slice(0, 2)));
  return [...properties.map(({ cells }) => cells), ...prefixes]
    .map((cells) => ({ cells, units: new Set(cells).size }))
    .filter(({ units }) => units >= 4 && units <= Math.min(120, count / 10))
    .filter(({ cells }) =>
      cells.toSorted().every((cell, f, all) => cell !== all[f + Math.floor(0.4 * count)]),
    )
    .sort((a, b) => b.units - a.units)
    .map(({ cells }) => cells);
}

/** `names` may have gaps. A label that was asked for is used alone; a name that is no country's falls back on a short code. */
export function featureLabels(attributes: Attributes, names: string[], label?: string): string[][] {
  const { properties, countryOf } = attributes.map;
  const columns = featureColumns(attributes.table?.columns ?? [], attributes.rowOf);
  const named = label === undefined ? undefined : attributeNamed(attributes, label);
  const asked = named
    ? atRows(named.field, named.rows)
    : columns.find(({ name, cells }) => /^(region)?label$/.test(looseKey(name)) && cells.some(Boolean));
  if (asked) return asked.cells.map((cell) => (cell ? [cell] : []));
  const countries = names.slice(0, 400).map((name) => (name.length > 3 ? countryOf(name) : ''));
  if (countries.filter(Boolean).length > 0.65 * names.length)
    return names.map((name, f) => COUNTRY_LABELS[countries[f]] ?? [name].filter(Boolean));
  const isCode = (cell: string): boolean => /^[A-Z]{2,3}$/.test(cell);
  const short = SHORT_NAMES.flatMap((pattern) =>
    [...columns, ...properties].filter(({ name }) => pattern.test(looseKey(name))),
  ).find(({ cells }) => new Set(cells.filter(isCode)).size > 0.8 * cells.filter(Boolean).length);
  const codes = short?.cells.map((cell) => (isCode(cell) ? cell : '')) ?? [];
  return names.map((name, f) => [name, codes[f]].filter(Boolean));
}

/** From go-cart's column `Inset`: L, R, T, B, or C for the map itself. */
export function featureSides({ table, rowOf }: Attributes, warnings: string[]): (InsetSide | undefined)[] {
  const column = table?.columns.find(({ name }) => looseKey(name) === 'inset');
  if (!column) return [];
  const unknown = column.cells.filter(
    (cell) => !isMissing(cell) && !/^c(ent(re|er))?$/i.test(cell) && !SIDES.has(cell.toLowerCase()),
  );
  if (unknown.length > 0)
    warnings.push(
      `${table?.name}: left out insets that are none of L, R, T, B and C: ${quoteAll([...new Set(unknown)])}`,
    );
  return atRows(column, rowOf).cells.map((cell) => SIDES.get(cell.toLowerCase()));
}
