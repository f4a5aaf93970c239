// Finds the row of a table that belongs to each feature.

import { EquimapError } from '../../../errors.ts';
import { isYear, kindOf } from '../../../io/table/column-kinds.ts';
import { isNumberColumn } from '../../../io/table/read-table.ts';
import type { Table } from '../../../io/table/types.ts';
import { quote } from '../../../support/messages.ts';
import { type FieldOptions, fieldNamed, findField, nameField, namesOf } from '../columns.ts';
import { type Join, possibleJoins, withoutMixUps } from './candidates.ts';
import { type CountryOf, keyingsOf } from './keyings.ts';
import type { Field } from './loose-key.ts';
import { fittingJoins, isNumberingAlone, joinInPasses, type Pass } from './passes.ts';

export interface Joined {
  /** For each feature, its row or -1. */
  rowOf: Int32Array;
  passes: Pass[];
}

/** The field of that name, or the two that "STATE+COUNTY" or "STATE,COUNTY" name. */
function fieldsNamed(fields: Field[], name: string, owner: string, kind: 'column' | 'property'): Field[] {
  const halves = String(name)
    .split(/[+,]/)
    .map((half) => findField(fields, half));
  const isPair = !fields.some((field) => field.name === name) && halves.length === 2 && halves.every(Boolean);
  return isPair ? (halves as Field[]) : [fieldNamed(fields, name, owner, kind)];
}

/** The column of values, as far as it is known before the join. It is no key. */
function knownValues(table: Table, value: string | undefined): Field | undefined {
  if (value !== undefined) return fieldNamed(table.columns, value, table.name, 'column');
  const numbers = table.columns.filter(isNumberColumn);
  return numbers.length === 1 && kindOf(numbers[0]) === 'amounts' ? numbers[0] : undefined;
}

/** Any table that numbers its rows fits any map that numbers its regions, so names on both sides must bear it out. */
function refuseOtherNames(
  { property, column, rowOf }: Join,
  names: Field,
  table: Table,
  mapName: string,
): void {
  const cells = nameField(table.columns)?.cells ?? [];
  const rowNames = Array.from(rowOf, (row) => cells[row]);
  const f = rowNames.findIndex((name, feature) => name && names.cells[feature]);
  if (f < 0) return;
  const cause = `only running numbers match ${mapName}, and the names do not: ${quote(names.cells[f])} would get the row of ${quote(rowNames[f])}`;
  const fix = `if the two do belong together, set property to ${quote(property.name)} and key to ${quote(column.name)}`;
  throw new EquimapError('INVALID_VALUES', `${table.name}: ${cause}; ${fix}`);
}

export function joinTable(
  mapName: string,
  allProperties: Field[],
  table: Table,
  options: FieldOptions,
  countryOf: CountryOf,
): Joined {
  const { property, key, value } = options;
  const properties =
    property === undefined ? allProperties : fieldsNamed(allProperties, property, mapName, 'property');
  const values = knownValues(table, value);
  const columns =
    key === undefined
      ? table.columns.filter((column) => column !== values && !isYear(column.name))
      : fieldsNamed(table.columns, key, table.name, 'column');
  const [ofMap, ofTable] = [properties, columns].map((fields) => keyingsOf(fields, countryOf));
  const names = nameField(allProperties);
  const nameKeyings = property === undefined ? ofMap.filter(({ field }) => field === names) : [];
  const joins = withoutMixUps(possibleJoins(ofMap, ofTable), nameKeyings, ofTable);
  const fitting = property !== undefined && key !== undefined ? joins.slice(0, 1) : fittingJoins(joins);
  if (fitting.length === 1) {
    const [first] = fitting;
    const others = joins.filter((join) => join !== first);
    if (property === undefined && key === undefined && names && isNumberingAlone(first, others))
      refuseOtherNames(first, names, table, mapName);
    return joinInPasses(first, others, (names ?? first.property).cells);
  }
  const pairs = (fitting.length > 0 ? fitting : joins)
    .slice(0, 6)
    .map((join) => `${quote(join.property.name)} with ${quote(join.column.name)} (${join.matches} match)`);
  const choices = `set property to one of ${namesOf(allProperties) || 'its properties, of which it has none,'} and key to one of ${namesOf(table.columns)}`;
  const cause =
    fitting.length > 0
      ? `it joins ${mapName} in more than one way: ${[...new Set(pairs)].join(', ')}; set property and key`
      : `${pairs.length > 0 ? `few rows match the regions of ${mapName}, at best by ${pairs[0]}` : `no row matches a region of ${mapName}`}; ${choices}`;
  const doubt = table.undecoded
    ? '; it is not UTF-8, so if its text looks wrong, set encoding to the right one, such as shift_jis'
    : '';
  throw new EquimapError('INVALID_VALUES', `${table.name}: ${cause}${doubt}`);
}

/** The table's columns that the join has used. */
export function keyColumns({ columns }: Table, { passes }: Joined): Field[] {
  const names = passes.flatMap(({ join }) => [join.column.name, ...join.column.name.split('+')]);
  return columns.filter(({ name }) => names.includes(name));
}
