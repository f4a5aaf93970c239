import { EquimapError } from '../../errors.ts';
import type { MapSource } from '../../io/map/read-map.ts';
import type { Table } from '../../io/table/types.ts';
import type { CartogramOptions } from '../cartogram.ts';
import { type GeoMap, objectNames } from '../geography/geo-map.ts';
import { findField, propertyFields } from './columns.ts';
import { joinTable, keyColumns } from './join/join.ts';
import type { CountryOf } from './join/keyings.ts';
import type { Field } from './join/loose-key.ts';
import { chooseValueField, valueFields, yearColumns } from './value-column.ts';
import { findSelectors, likeliest, prepared, type Selector } from './where.ts';

type Chosen = Pick<CartogramOptions, 'property' | 'key' | 'value' | 'object' | 'where'>;

/** What the files offer for each setting, and what was taken. */
export interface Choices {
  offered: Record<'property' | 'key' | 'value' | 'object' | 'attribute', string[]>;
  /** The columns that tell a region's rows apart. */
  selectors: Selector[];
  /** The columns of values that are years, in order. */
  years: string[];
  taken: Chosen;
}

/** Undefined where the library cannot choose. The run itself then says why. */
function attempt<Choice>(choose: () => Choice): Choice | undefined {
  try {
    return choose();
  } catch (error) {
    if (error instanceof EquimapError) return undefined;
    throw error;
  }
}

const namesOf = (fields: Field[]): string[] => fields.map(({ name }) => name);

/** Settings that were made for an earlier copy of the files, without those that name a field which has gone. */
export function withKnownFields<Settings extends CartogramOptions>(
  settings: Settings,
  map: GeoMap,
  table?: Table,
): Settings {
  const properties = propertyFields(map);
  const fields = [...(table ? prepared(table, properties).columns : []), ...properties];
  const isGone = (name?: string): boolean =>
    name !== undefined &&
    !findField(fields, name) &&
    !name.split('+').every((half) => findField(fields, half));
  const gone = (['property', 'key', 'value', 'color', 'label'] as const).filter((setting) =>
    isGone(settings[setting]),
  );
  return { ...settings, ...Object.fromEntries(gone.map((setting) => [setting, undefined])) };
}

/**
 * Where several of a table's columns or rows could be the values, the latest year or else the first is taken, since the
 * page shows which and can switch. Not so with a map's own properties: they are mostly codes, and its table is
 * probably on its way.
 */
export function findChoices(
  source: MapSource,
  map: GeoMap,
  given: Table | undefined,
  settings: Chosen,
  countryOf: CountryOf,
): Choices {
  const properties = propertyFields(map);
  const table = given && prepared(given, properties);
  const joined = table && attempt(() => joinTable(map.name, properties, table, settings, countryOf));
  const join = joined?.passes[0].join;
  const selectors = table && join ? findSelectors(table, join) : [];
  const where = Object.fromEntries(
    selectors.map((selector) => {
      const asked = selector.values.find((value) => value === settings.where?.[selector.name]);
      return [selector.name, asked ?? likeliest(selector)];
    }),
  );
  const fields = table?.columns ?? properties;
  const keys = table && joined ? [joined.passes[0].join.column, ...keyColumns(table, joined)] : [];
  const candidates = valueFields(fields, [
    ...keys,
    ...fields.filter(({ name }) => Object.hasOwn(where, name)),
  ]);
  const years = yearColumns(candidates.likely, settings.value).map(({ field }) => field.name);
  const only = join || !table ? attempt(() => chooseValueField(fields, map.name, keys, [])) : undefined;
  const first =
    join && candidates.likely.length > 1 ? (years.at(-1) ?? candidates.likely[0].name) : undefined;
  const withPair = (names: string[], taken?: string): string[] => [
    ...new Set([...names, taken ?? []].flat()),
  ];
  return {
    offered: {
      property: table ? withPair(namesOf(properties), join?.property.name) : [],
      key: withPair(namesOf(table?.columns ?? []), join?.column.name),
      value: namesOf(candidates.all),
      object: objectNames(source),
      attribute: [
        ...new Set(
          namesOf([...(table?.columns ?? []), ...properties].filter(({ cells }) => cells.some(Boolean))),
        ),
      ],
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
