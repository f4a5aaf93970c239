import { chooseJoin, chooseValueField, propertyFields, valueFields } from '../../api/cartogram-fields.ts';
import { type MapSource, objectNames } from '../../api/cartogram-map.ts';
import type { GeoMap } from '../../cartogram/flat-shapes.ts';
import type { Field } from '../../cartogram/join.ts';
import { EquimapError } from '../../errors.ts';
import type { Table } from '../../io/table.ts';
import type { Choices, Settings } from './messages.ts';

/** Undefined where the library cannot choose. The run itself then says why. */
function attempt<Chosen>(choose: () => Chosen): Chosen | undefined {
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
  settings: Settings,
): Choices {
  const properties = propertyFields(map);
  const join = table && attempt(() => chooseJoin(map, properties, table, settings));
  const fields = table?.columns ?? properties;
  const candidates = valueFields(fields, join?.column);
  const canChoose = join || !table;
  const likeliest = canChoose
    ? (attempt(() => chooseValueField(fields, map.name, join?.column)) ?? (join && candidates[0]))
    : undefined;
  return {
    offered: {
      property: table ? namesOf(properties) : [],
      key: namesOf(table?.columns ?? []),
      value: namesOf(candidates),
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
