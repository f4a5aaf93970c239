import type { MapSource } from '../../io/map/read-map.ts';
import type { Table } from '../../io/table/table.ts';
import { attempt, EquimapError } from '../../messages.ts';
import { objectNames } from '../geography/geo-map.ts';
import type { CartogramOptions } from '../types.ts';
import { type Field, findField, type KeyedMap } from './fields.ts';
import { joinTable, keyColumns } from './join/join.ts';
import { valueField, valueFields, yearColumns } from './value-column.ts';
import { findSelectors, likeliest, prepared, type Selector } from './where.ts';

const FIELD_SETTINGS = ['property', 'key', 'value', 'color', 'label'] as const;

/** What the files offer for each setting, and what was taken. */
export interface Choices {
  offered: Record<'property' | 'key' | 'value' | 'object' | 'attribute', string[]>;
  /** The columns that tell a region's rows apart. */
  selectors: Selector[];
  /** The columns of values that are years, in order. */
  years: string[];
  taken: Pick<CartogramOptions, 'property' | 'key' | 'value' | 'object' | 'where'>;
}

/** Undefined where the library cannot choose. The run itself then says why. */
const chosen = <Choice>(choose: () => Choice): Choice | undefined => attempt(choose, EquimapError);

/** Each name once. What a join has `taken` may be two fields as one. */
function namesOf(fields: Field[], taken?: Field): string[] {
  return [...new Set([fields, taken ?? []].flat().map(({ name }) => name))];
}

/** Settings that were made for an earlier copy of the files, without those that name a field which has gone. */
export function withKnownFields(settings: CartogramOptions, map: KeyedMap, table?: Table): CartogramOptions {
  const fields = [...(table ? prepared(table, map).columns : []), ...map.properties];
  const isGone = (name?: string): boolean =>
    name !== undefined &&
    !findField(fields, name) &&
    !name.split('+').every((half) => findField(fields, half));
  const gone = FIELD_SETTINGS.filter((setting) => isGone(settings[setting]));
  return { ...settings, ...Object.fromEntries(gone.map((setting) => [setting, undefined])) };
}

/**
 * Where several of a table's columns or rows could be the values, the latest year or else the first is taken, since the
 * page shows which and can switch. Not so with a map's own properties: they are mostly codes, and its table is
 * probably on its way.
 */
export function findChoices(source: MapSource, map: KeyedMap, settings: CartogramOptions): Choices {
  const { properties } = map;
  const table = settings.table && prepared(settings.table, map);
  const joined = table && chosen(() => joinTable(map, table, settings));
  const join = joined?.passes[0].join;
  const selectors = table && join ? findSelectors(table, join) : [];
  const where = Object.fromEntries(
    selectors.map((selector) => {
      const asked = selector.values.find((value) => value === settings.where?.[selector.name]);
      return [selector.name, asked ?? likeliest(selector)];
    }),
  );
  const fields = table?.columns ?? properties;
  const keys = table && joined ? keyColumns(table, joined) : [];
  const candidates = valueFields(fields, [
    ...keys,
    ...fields.filter(({ name }) => Object.hasOwn(where, name)),
  ]);
  const years = yearColumns(candidates.likely, settings.value).map(({ field }) => field.name);
  const only =
    join || !table
      ? chosen(() => valueField({ name: map.name, columns: fields, warnings: [] }, keys))
      : undefined;
  const first =
    join && candidates.likely.length > 1 ? (years.at(-1) ?? candidates.likely[0].name) : undefined;
  const attributes = [...(table?.columns ?? []), ...properties].filter(({ cells }) => cells.some(Boolean));
  return {
    offered: {
      property: table ? namesOf(properties, join?.property) : [],
      key: namesOf(table?.columns ?? [], join?.column),
      value: namesOf(candidates.all),
      object: objectNames(source),
      attribute: namesOf(attributes),
    },
    selectors,
    years,
    taken: {
      property: join?.property.name ?? settings.property,
      key: join?.column.name ?? settings.key,
      value: settings.value ?? only?.name ?? first,
      object: map.object,
      where,
    },
  };
}
