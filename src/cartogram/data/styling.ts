// The colours, labels and insets that a table or a map's properties ask for.

import { EquimapError } from '../../errors.ts';
import { isYear, kindOf } from '../../io/table/column-kinds.ts';
import { readNumbers } from '../../io/table/numbers.ts';
import type { Table } from '../../io/table/types.ts';
import type { DecimalMark } from '../../io/text/numerals.ts';
import { isMissing } from '../../io/text/numerals.ts';
import { quote, quoteAll } from '../../support/messages.ts';
import { amountScale, categoryScale } from '../draw/color-scales.ts';
import { parseColor, UNKNOWN_COLOR } from '../draw/colors.ts';
import type { GeoMap } from '../geography/geo-map.ts';
import type { ColorKey, InsetSide } from '../types.ts';
import { fieldNamed, findField, propertyNumbers } from './columns.ts';
import type { Field } from './join/loose-key.ts';
import { looseKey } from './join/loose-key.ts';

export interface StyleOptions {
  /** The column or property to colour by: numbers on a scale, or categories. Default: a column `Color`. */
  color?: string;
  /** The column or property to label the regions with. Default: a column `Label`, or else their names. */
  label?: string;
}

/** Where a feature's texts can be looked up. */
export interface Attributes {
  map: GeoMap;
  properties: Field[];
  table?: Table;
  rowOf: Int32Array;
}

const SIDES = new Map<string, InsetSide>(
  (['left', 'right', 'top', 'bottom'] as const).flatMap((side) => [
    [side, side],
    [side[0], side],
  ]),
);
/** Fields that may hold the short form of a name, the likeliest first. */
const SHORT_NAMES = [
  /^(stusps|(state)?abbr(eviation)?)$/,
  /^(iso.*3|adm0a3|(country)?code)$/,
  /^(postal|iso.*|geo)$/,
];

const perFeature = ({ cells }: Field, rowOf: Int32Array): string[] =>
  Array.from(rowOf, (row) => cells[row] ?? '');

/** A column of that name or, failing that, a property, with a text for each feature. */
function attributeNamed({ map, properties, table, rowOf }: Attributes, name: string): Field {
  const column = table && findField(table.columns, name);
  if (column) return { ...column, cells: perFeature(column, rowOf) };
  const fields = [...(table?.columns ?? []), ...properties];
  return (
    findField(properties, name) ??
    fieldNamed(fields, name, table?.name ?? map.name, table ? 'column' : 'property')
  );
}

/** From a column named Color, or from go-cart's three named Color.R, Color.G and Color.B. */
function rowColors(table: Table, warnings: string[]): (string | undefined)[] {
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
    warnings.push(`${table.name}: left out colours that are not known: ${quoteAll([...new Set(unknown)])}`);
  return colors;
}

/** NaN where there is none. Undefined if the field is not one of amounts. */
function amountsOf(
  attributes: Attributes,
  name: string,
  warnings: string[],
  decimal?: DecimalMark,
): number[] | undefined {
  const { map, table, rowOf } = attributes;
  const column = table && findField(table.columns, name);
  const field = column ?? attributeNamed(attributes, name);
  if (kindOf(field) !== 'amounts') return undefined;
  if (!column)
    return [
      ...propertyNumbers(map, field, decimal, (f) => `${map.name}, feature ${f + 1}: ${quote(field.name)}`),
    ];
  const numbers = readNumbers({ ...table, warnings }, column, decimal);
  return Array.from(rowOf, (row) => numbers[row] ?? Number.NaN);
}

/** `isDrawn` leaves out of the scale the features that will not be on the map. */
export function featureColors(
  attributes: Attributes,
  { color, decimal }: StyleOptions & { decimal?: DecimalMark },
  isDrawn: (feature: number) => boolean,
  warnings: string[],
): { colors: (string | undefined)[]; colorKey?: ColorKey } {
  const { table, rowOf } = attributes;
  if (color === undefined) {
    const colors = table ? rowColors(table, warnings) : [];
    return { colors: Array.from(rowOf, (row) => colors[row]) };
  }
  const { name, description, cells } = attributeNamed(attributes, color);
  const amounts = amountsOf(attributes, color, warnings, decimal)?.map((amount, f) =>
    isDrawn(f) ? amount : Number.NaN,
  );
  const texts = cells.map((cell, f) => (isDrawn(f) && !isMissing(cell) ? cell : ''));
  if (!texts.some(Boolean))
    throw new EquimapError(
      'INVALID_VALUES',
      `${table?.name ?? attributes.map.name}: ${quote(name)} is empty, so there is nothing to colour by`,
    );
  if (
    !amounts &&
    texts.every((text) => !text || parseColor(text)) &&
    texts.some((text) => /^(#|rgb)/.test(text) || /colou?r/i.test(name))
  )
    return { colors: texts.map((text) => parseColor(text) ?? UNKNOWN_COLOR) };
  const unit = texts.some((text) => text.endsWith('%')) ? '%' : '';
  const { colors, entries } = amounts ? amountScale(amounts, unit) : categoryScale(texts);
  if (colors.some((entry, f) => !entry && isDrawn(f)))
    entries.push({ color: UNKNOWN_COLOR, label: 'Not known' });
  return {
    colors: colors.map((entry) => entry ?? UNKNOWN_COLOR),
    colorKey: { title: description ?? name, entries },
  };
}

/** `names` may have gaps. A label that was asked for is used alone; a name falls back on a short code. */
export function featureLabels(
  attributes: Attributes,
  names: string[],
  label: string | undefined,
): string[][] {
  const { properties, table, rowOf } = attributes;
  const columns = (table?.columns ?? [])
    .filter(({ name }) => !isYear(name))
    .map((column) => ({ ...column, cells: perFeature(column, rowOf) }));
  const asked =
    label === undefined
      ? columns.find(({ name, cells }) => /^(region)?label$/.test(looseKey(name)) && cells.some(Boolean))
      : attributeNamed(attributes, label);
  if (asked) return asked.cells.map((cell) => (cell ? [cell] : []));
  const isCode = (cell: string): boolean => /^[A-Z]{2,3}$/.test(cell);
  const short = SHORT_NAMES.flatMap((pattern) =>
    [...columns, ...properties].filter(({ name }) => pattern.test(looseKey(name))),
  ).find(({ cells }) => new Set(cells.filter(isCode)).size > 0.8 * cells.filter(Boolean).length);
  return names.map((name, f) =>
    [name, isCode(short?.cells[f] ?? '') ? (short?.cells[f] ?? '') : ''].filter(Boolean),
  );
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
  return perFeature(column, rowOf).map((cell) => SIDES.get(cell.toLowerCase()));
}
