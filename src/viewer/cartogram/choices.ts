import {
  chooseJoin,
  chooseValueField,
  isData,
  propertyFields,
  valueFields,
} from '../../api/cartogram-fields.ts';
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

/** Where several columns could be the values the first is taken, since the page shows which and can switch. */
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
  const likeliest = attempt(() => chooseValueField(fields, map.name, join?.column)) ?? candidates[0];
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
      // Running numbers are not worth a cartogram; the page asks for a table instead.
      value:
        settings.value ?? ((table ? join : likeliest && isData(likeliest)) ? likeliest?.name : undefined),
      object: map.object,
    },
  };
}
