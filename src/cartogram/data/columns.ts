// Which property, key column and value column a cartogram is made from, when the user has not said.

import { EquimapError } from '../../errors.ts';
import { kindOf } from '../../io/table/column-kinds.ts';
import { isNumberColumn } from '../../io/table/read-table.ts';
import type { Table } from '../../io/table/types.ts';
import { quote, quoteAll } from '../../support/messages.ts';
import type { GeoMap } from '../geography/geo-map.ts';
import { type Field, fittingJoins, type Join, looseKey, possibleJoins } from './join.ts';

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

/** The field of that name, spelled exactly or loosely. `owner` and `kind` are for the message. */
export function fieldNamed(fields: Field[], name: string, owner: string, kind: 'column' | 'property'): Field {
  const alike = fields.filter((field) => looseKey(field.name) === looseKey(String(name)));
  const found = fields.find((field) => field.name === name) ?? (alike.length === 1 ? alike[0] : undefined);
  if (found) return found;
  const choices = fields.length > 0 ? `the choices are ${namesOf(fields)}` : 'it has none';
  throw new EquimapError(
    'INVALID_OPTION',
    `${owner}: there is no ${kind} ${quote(String(name))}; ${choices}`,
  );
}

export function chooseJoin(map: GeoMap, allProperties: Field[], table: Table, options: FieldOptions): Join {
  const { property, key, value } = options;
  const properties =
    property === undefined ? allProperties : [fieldNamed(allProperties, property, map.name, 'property')];
  const numbers = table.columns.filter(isNumberColumn);
  const valueColumn =
    value === undefined
      ? numbers.length === 1 && kindOf(numbers[0]) === 'amounts'
        ? numbers[0]
        : undefined
      : fieldNamed(table.columns, value, table.name, 'column');
  const columns =
    key === undefined
      ? table.columns.filter((column) => column !== valueColumn)
      : [fieldNamed(table.columns, key, table.name, 'column')];
  const joins = possibleJoins(properties, columns);
  const fitting = property !== undefined && key !== undefined ? joins : fittingJoins(joins);
  if (fitting.length === 1) return fitting[0];
  const pairs = (fitting.length > 0 ? fitting : joins)
    .slice(0, 6)
    .map((join) => `${quote(join.property.name)} with ${quote(join.column.name)} (${join.matches} match)`);
  const choices = `set property to one of ${namesOf(allProperties) || 'its properties, of which it has none,'} and key to one of ${namesOf(table.columns)}`;
  const cause =
    fitting.length > 0
      ? `it joins ${map.name} in more than one way: ${pairs.join(', ')}; set property and key`
      : `${pairs.length > 0 ? `few rows match the regions of ${map.name}, at best by ${pairs[0]}` : `no row matches a region of ${map.name}`}; ${choices}`;
  throw new EquimapError('INVALID_VALUES', `${table.name}: ${cause}`);
}

/** The field that best serves people as the name of a region. */
export function nameField(fields: Field[]): Field | undefined {
  const rank = ({ name, cells }: Field): number =>
    new Set(cells).size * (/^(shape|region)?name$/.test(looseKey(name)) ? 2 : 1);
  const isName = (field: Field): boolean =>
    /name|^(nom|nombre|region|country|state)$/.test(looseKey(field.name)) &&
    field.cells.some(Boolean) &&
    !isNumberColumn(field);
  return fields.filter(isName).sort((a, b) => rank(b) - rank(a))[0];
}
