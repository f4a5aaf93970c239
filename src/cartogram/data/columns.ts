// The properties of a map and the columns of a table: finding them by name, and reading a property's numbers.

import { EquimapError } from '../../errors.ts';
import { isYear } from '../../io/table/column-kinds.ts';
import { isNumberColumn } from '../../io/table/read-table.ts';
import { type DecimalMark, isMissing, readNumeral } from '../../io/text/numerals.ts';
import { quote, quoteAll } from '../../support/messages.ts';
import type { GeoMap } from '../geography/geo-map.ts';
import { type Field, looseKey } from './join/loose-key.ts';

export interface FieldOptions {
  /** The feature property that the table's keys refer to; `id` is the feature's own id. */
  property?: string;
  /** The table's column of keys. */
  key?: string;
  /** The table's column of values or, without a table, the feature property that holds them. */
  value?: string;
}

export const namesOf = (fields: Field[]): string => quoteAll(fields.map(({ name }) => name));
const asText = (value: unknown): string =>
  typeof value === 'object' || value === undefined ? '' : String(value);

/** The features' properties, and their ids as one more. */
export function propertyFields({ features }: GeoMap): Field[] {
  const names = new Set(features.flatMap(({ properties }) => Object.keys(properties ?? {})));
  const fields = [...names].map((name) => ({
    name,
    cells: features.map(({ properties }) =>
      Object.hasOwn(properties ?? {}, name) ? asText(properties?.[name]) : '',
    ),
  }));
  const ids = { name: names.has('id') ? 'feature id' : 'id', cells: features.map(({ id }) => asText(id)) };
  return ids.cells.some(Boolean) ? [...fields, ids] : fields;
}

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
  throw new EquimapError(
    'INVALID_OPTION',
    `${owner}: there is no ${kind} ${quote(String(name))}; ${choices}`,
  );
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

/** The column that names each feature's row, with a cell for each feature. */
export const rowNameField = (columns: Field[], rowOf: Int32Array): Field | undefined =>
  nameField(
    columns
      .filter(({ name }) => !isYear(name))
      .map((column) => ({ ...column, cells: Array.from(rowOf, (row) => column.cells[row] ?? '') }))
      .filter(({ cells }) => new Set(cells).size > cells.filter(Boolean).length / 2),
  );

export function toNumber(given: unknown, decimal: DecimalMark | undefined, describe: () => string): number {
  if (typeof given === 'number') return given;
  const text = String(given ?? '').trim();
  if (isMissing(text)) return Number.NaN;
  const value = readNumeral(text)?.[decimal ?? 'point'] ?? Number.NaN;
  if (!Number.isNaN(value)) return value;
  throw new EquimapError(
    'INVALID_VALUES',
    `${describe()} is ${quote(text)}, which is not a number with a decimal ${decimal ?? 'point'}`,
  );
}

export function propertyNumbers(
  { features }: GeoMap,
  { name, cells }: Field,
  decimal: DecimalMark | undefined,
  describe: (feature: number) => string,
): Float64Array {
  return Float64Array.from(features, ({ properties, id }, f) =>
    toNumber(cells[f] && (properties?.[name] ?? id), decimal, () => describe(f)),
  );
}
