// The properties of a map and the columns of a table: comparing their texts, finding them by name, and reading numbers.

import { isNumberColumn, isYear } from '../../io/table/column-kinds.ts';
import type { Column } from '../../io/table/table.ts';
import { type DecimalMark, isMissing, readNumeral } from '../../io/text/numerals.ts';
import { EquimapError, invalidOption, quote, quoteAll } from '../../messages.ts';
import type { GeoMap } from '../geography/geo-map.ts';

/** A property or a column: a name, and a text for each feature or row. */
export type Field = Column;

/** The code of the country that a text names, or an empty string. */
export type CountryOf = (text: string) => string;

/** A map with what it takes to join a table to it. */
export interface KeyedMap extends GeoMap {
  /** The features' properties, and their ids as one more. */
  properties: Field[];
  countryOf: CountryOf;
}

/** Letters that Unicode does not count as accented, though people type them without the stroke. */
const PLAIN_LETTERS: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ð: 'd',
  ı: 'i',
};

/** Text without its case, accents, spaces, punctuation and leading zeros. */
export function looseKey(text: string): string {
  const trimmed = text.trim();
  if (/^-?\d+(\.\d+)?$/.test(trimmed)) return trimmed.replace(/^0+(?=\d)/, '').replace(/\.0+$/, '');
  return trimmed
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\u0300-\u036f\p{P}\p{Z}\p{Cf}\s`]/gu, '')
    .replace(/[ßæœøłđðı]/g, (letter) => PLAIN_LETTERS[letter])
    .replace(/^0+(?=\d)/, '');
}

/** Applies `change` once for each different cell. */
export function mapDistinct<Changed>(cells: string[], change: (cell: string) => Changed): Changed[] {
  const known = new Map<string, Changed>();
  return cells.map((cell) => {
    if (!known.has(cell)) known.set(cell, change(cell));
    return known.get(cell) as Changed;
  });
}

/** The words of a name, each as a loose key. */
export const wordsOf = (text: string): string[] =>
  text
    .split(/[\s,/()-]+/)
    .map(looseKey)
    .filter(Boolean);

export const namesOf = (fields: Field[]): string => quoteAll(fields.map(({ name }) => name));
const asText = (value: unknown): string =>
  typeof value === 'object' || value === undefined ? '' : String(value);

export function keyedMap(map: GeoMap, countryOf: CountryOf = () => ''): KeyedMap {
  const { features } = map;
  const names = new Set(features.flatMap(({ properties }) => Object.keys(properties ?? {})));
  const fields = [...names].map((name) => ({
    name,
    cells: features.map(({ properties }) =>
      Object.hasOwn(properties ?? {}, name) ? asText(properties?.[name]) : '',
    ),
  }));
  const ids = { name: names.has('id') ? 'feature id' : 'id', cells: features.map(({ id }) => asText(id)) };
  return { ...map, countryOf, properties: ids.cells.some(Boolean) ? [...fields, ids] : fields };
}

/** A field with its cells at `rows`. A row of -1 gives an empty one. */
export const atRows = (field: Field, rows: ArrayLike<number>): Field => ({
  ...field,
  cells: Array.from(rows, (row) => field.cells[row] ?? ''),
});

/** The field of that name, spelled exactly or loosely, or with that description. */
export function findField(fields: Field[], name: string): Field | undefined {
  const alike = fields.filter((field) =>
    [field.name, field.description, ...(field.description?.split(', ') ?? [])].some(
      (text) => text && looseKey(text) === looseKey(String(name)),
    ),
  );
  return fields.find((field) => field.name === name) ?? (alike.length === 1 ? alike[0] : undefined);
}

/** As `findField`, but it must be there. `owner` and `kind` are for the message. */
export function fieldNamed(fields: Field[], name: string, owner: string, kind: 'column' | 'property'): Field {
  const found = findField(fields, name);
  if (found) return found;
  const choices = fields.length > 0 ? `the choices are ${namesOf(fields)}` : 'it has none';
  throw invalidOption(`${owner}: there is no ${kind} ${quote(String(name))}; ${choices}`);
}

const NAME_HEADER =
  /name|^\w+\d\dnm$|^(nom|nome|nombre|naam|navn|gen|libelle|region|country|state|county|province|entity|place)$/;
/** Texts that read as words, though they name no region. */
const NEVER_NAMES = /colou?r|note|comment|remark|source|descr|capital|party|winner|candidate/;
/** "Aichi", "North Rhine-Westphalia" and "北町", but not "DE-BW", "USA" or "E06000001". */
const WORDS = /^(?=.*(\p{Lu}\p{Ll}|\p{Ll}{3}|\p{Lu}{4}|\p{Lo}))(?!.*(\d{3}|[_#]|:\/\/)).{2,60}$/u;

/** How well a field serves as the regions' names: not at all (0), by its header alone (1), or better (2 and 3). */
export function nameMerit(field: Field | undefined): number {
  const given = field?.cells.filter(Boolean).slice(0, 1000) ?? [];
  if (!field || given.length === 0 || isNumberColumn(field)) return 0;
  const isHeaded = NAME_HEADER.test(looseKey(field.name));
  const readsAsNames = new Set(given.filter((cell) => WORDS.test(cell))).size > given.length / 2;
  return Number(isHeaded) + (readsAsNames && !NEVER_NAMES.test(looseKey(field.name)) ? 2 : 0);
}

/** The field that best serves people as the name of a region. */
export function nameField(fields: Field[]): Field | undefined {
  const ranked = fields.map((field) => ({
    field,
    merit: nameMerit(field),
    count: new Set(field.cells).size * (/^(shape|region)?name$/.test(looseKey(field.name)) ? 2 : 1),
  }));
  return ranked.filter(({ merit }) => merit > 0).sort((a, b) => b.merit - a.merit || b.count - a.count)[0]
    ?.field;
}

/** The columns that may say something of a region, with a cell for each feature. */
export const featureColumns = (columns: Field[], rowOf: ArrayLike<number>): Field[] =>
  columns.filter(({ name }) => !isYear(name)).map((column) => atRows(column, rowOf));

/** The column that names each feature's row, with a cell for each feature. */
export function rowNameField(columns: Field[], rowOf: ArrayLike<number>): Field | undefined {
  const isVaried = ({ cells }: Field): boolean => new Set(cells).size > cells.filter(Boolean).length / 2;
  return nameField(featureColumns(columns, rowOf).filter(isVaried));
}

export function toNumber(given: unknown, describe: () => string, decimal?: DecimalMark): number {
  if (typeof given === 'number') return given;
  const text = String(given ?? '').trim();
  if (isMissing(text)) return Number.NaN;
  const value = readNumeral(text)?.[decimal ?? 'point'] ?? Number.NaN;
  if (!Number.isNaN(value)) return value;
  const cause = `is ${quote(text)}, which is not a number with a decimal ${decimal ?? 'point'}`;
  throw new EquimapError('INVALID_VALUES', `${describe()} ${cause}`);
}

/** Where a feature's property is, for messages. */
export const propertyPlace = (map: GeoMap, { name }: Field, feature: number): string =>
  `${map.name}, feature ${feature + 1}: ${quote(name)}`;

/** A feature's property as it was given, which may be a number already. */
export const propertyAt = ({ features }: GeoMap, { name, cells }: Field, f: number): unknown =>
  cells[f] && (features[f].properties?.[name] ?? features[f].id);

export const propertyNumbers = (map: GeoMap, field: Field, decimal?: DecimalMark): Float64Array =>
  Float64Array.from(map.features, (_, f) =>
    toNumber(propertyAt(map, field, f), () => propertyPlace(map, field, f), decimal),
  );
