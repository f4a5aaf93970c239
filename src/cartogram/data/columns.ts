// The properties of a map and the columns of a table, by name.

import { EquimapError } from '../../errors.ts';
import { isNumberColumn } from '../../io/table/read-table.ts';
import { quote, quoteAll } from '../../support/messages.ts';
import type { GeoMap } from '../geography/geo-map.ts';
import type { Field } from './join/loose-key.ts';
import { looseKey } from './join/loose-key.ts';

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
    [field.name, field.description].some((text) => text && looseKey(text) === looseKey(String(name))),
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

/** The field that best serves people as the name of a region. */
export function nameField(fields: Field[]): Field | undefined {
  const rank = ({ name, cells }: Field): number =>
    new Set(cells).size * (/^(shape|region)?name$/.test(looseKey(name)) ? 2 : 1);
  const isName = (field: Field): boolean =>
    /name|^(nom|nombre|region|country|state|entity)$/.test(looseKey(field.name)) &&
    field.cells.some(Boolean) &&
    !isNumberColumn(field);
  return fields.filter(isName).sort((a, b) => rank(b) - rank(a))[0];
}
