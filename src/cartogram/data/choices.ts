import { EquimapError } from '../../errors.ts';
import type { MapSource } from '../../io/map/read-map.ts';
import type { Table } from '../../io/table/types.ts';
import type { GeoMap } from '../geography/geo-map.ts';
import { objectNames } from '../geography/geo-map.ts';
import type { FieldOptions } from './columns.ts';
import { chooseJoin, propertyFields } from './columns.ts';
import type { Field } from './join.ts';
import { chooseValueField, valueFields } from './value-column.ts';

type Chosen = FieldOptions & { object?: string };

/** What the files offer for each setting, and what was taken. */
export interface Choices {
  offered: Record<'property' | 'key' | 'value' | 'object', string[]>;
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

/**
 * Where several of a table's columns could be the values the first is taken, since the page shows which and can
 * switch. Not so with a map's own properties: they are mostly codes, and its table is probably on its way.
 */
export function findChoices(
  source: MapSource,
  map: GeoMap,
  table: Table | undefined,
  settings: Chosen,
): Choices {
  const properties = propertyFields(map);
  const join = table && attempt(() => chooseJoin(map, properties, table, settings));
  const fields = table?.columns ?? properties;
  const keys = join ? [join.column] : [];
  const candidates = valueFields(fields, keys);
  const canChoose = join || !table;
  const likeliest = canChoose
    ? (attempt(() => chooseValueField(fields, map.name, keys, [])) ??
      (join && candidates.likely.length > 1 ? candidates.likely[0] : undefined))
    : undefined;
  return {
    offered: {
      property: table ? namesOf(properties) : [],
      key: namesOf(table?.columns ?? []),
      value: namesOf(candidates.all),
      object: objectNames(source),
    },
    taken: {
      property: join?.property.name ?? settings.property,
      key: join?.column.name ?? settings.key,
      value: settings.value ?? likeliest?.name,
      object: map.object,
    },
  };
}
