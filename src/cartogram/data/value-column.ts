// Which column or property the regions are sized by, when the user has not said.

import { EquimapError } from '../../errors.ts';
import {
  CHANCE_NUMBERING,
  describeUnusable,
  isNumbering,
  isYear,
  kindOf,
} from '../../io/table/column-kinds.ts';
import type { Table } from '../../io/table/types.ts';
import { sum } from '../../mesh/geometry.ts';
import { greatest, groupBy } from '../../support/collections.ts';
import { quote } from '../../support/messages.ts';
import { type Field, fieldNamed, looseKey, namesOf } from './fields.ts';

/** Columns of go-cart's tables, and notes, as loose keys: nobody means these, and they are often empty. */
const NOT_DATA =
  /^(colou?r([rgb]|group)?|inset|(region)?label|regionid|(foot)?notes?|comments?|remarks?|(obs)?flags?|(obs|conf)status|source)$/;
/** What tables and maps carry beside their data. It is taken only if there is nothing else. */
const TRUE_AREA = /^((geographic|land|shape)area.*|shapeleng(th)?)$/;
const RATE =
  /%|percent|(^|[^a-z])(pct|rate|ratio|share|density|per[ _](capita|head|person|1[\d,]*|km|sq))($|[^a-z])/i;

/** `data` are amounts, the likeliest first. */
type Candidates = Record<'data' | 'areas' | 'labels' | 'unreadable' | 'empty', Field[]>;

function sortFields(fields: Field[], keys: Field[]): Candidates {
  const sorted: Candidates = { data: [], areas: [], labels: [], unreadable: [], empty: [] };
  for (const field of fields) {
    if (keys.includes(field) || NOT_DATA.test(looseKey(field.name))) continue;
    if (/^margin of error/i.test(field.description ?? '')) continue;
    const kind = kindOf(field);
    if (kind === 'amounts') sorted[TRUE_AREA.test(looseKey(field.name)) ? 'areas' : 'data'].push(field);
    else if (kind === 'empty' && /^column \d+$/.test(field.name)) continue;
    else if (kind !== 'text') sorted[kind].push(field);
  }
  return sorted;
}

/** The fields that a user might size by, other than the keys. */
export function valueFields(fields: Field[], keys: Field[]): { likely: Field[]; all: Field[] } {
  const { data, areas, labels } = sortFields(fields, keys);
  return { likely: data, all: [...data, ...areas, ...labels] };
}

/** A table may have sixty years, and the last is the likeliest. */
function listColumns(fields: Field[]): string {
  const years = fields.filter(({ name }) => isYear(name));
  return namesOf(
    years.length === fields.length ? years.toSorted((a, b) => Number(b.name) - Number(a.name)) : fields,
  );
}

/** A table's columns or a map's properties, with the file's name. */
type Owner = Pick<Table, 'name' | 'columns' | 'warnings'>;

/** The field that was `asked` for, or the one of amounts. `keys` are those of a table's join; a map has none. */
export function valueField(file: Owner, keys: Field[], asked?: string): Field {
  const { name: owner, columns: fields, warnings } = file;
  const kind = keys.length > 0 ? 'column' : 'property';
  if (asked !== undefined) return fieldNamed(fields, asked, owner, kind);
  const { data, areas, labels, unreadable, empty } = sortFields(fields, keys);
  const fail = (cause: string): never => {
    throw new EquimapError('INVALID_VALUES', `${owner}: ${cause}`);
  };
  const names = fields.map(({ name }) => looseKey(name));
  // go-cart reads the second column, whatever follows its own.
  const isGoCart = names[1] === 'regiondata' || (/^colou?r$/.test(names[2]) && names[3] === 'inset');
  if (keys.length > 0 && isGoCart && data.includes(fields[1])) return fields[1];
  if (data.length > 1)
    fail(`more than one ${kind} holds numbers; set value to one of ${listColumns([...data, ...unreadable])}`);
  const [found] = data.length > 0 ? data : areas;
  const isDoubtful = data.length === 0 || isNumbering(found) || found.cells.every(isYear);
  const [meant] = [...unreadable, ...(isDoubtful ? empty : [])];
  const others = namesOf([...data, ...areas, ...labels]);
  if (meant)
    fail(`the ${kind} ${describeUnusable(meant)}; mend it${others && `, or set value to one of ${others}`}`);
  if (!found) {
    const passed = ` (years, ranks and codes, such as ${namesOf(labels)}, are taken only when named)`;
    const fix = keys.length > 0 ? `set value to one of ${namesOf(fields)}` : 'give a table, or set value';
    fail(`no ${kind} holds numbers to size the regions by${labels.length > 0 ? passed : ''}; ${fix}`);
  }
  if (empty.length > 0 && keys.length > 0)
    warnings.push(`${owner}: sized by ${quote(found.name)}, and passed over the empty ${namesOf(empty)}`);
  if (found.cells.length > 2 * CHANCE_NUMBERING && isNumbering(found))
    warnings.push(`${owner}: sized by ${quote(found.name)}, whose values count up as ranks do`);
  return found;
}

/** Warns if rates are sized as if they were totals. Shares of one whole, which add up to it, are totals. */
export function checkTotals(field: Field, values: Float64Array, owner: string, warnings: string[]): void {
  if (!RATE.test(field.name) && !field.cells.some((cell) => cell.endsWith('%'))) return;
  const total = sum(values.filter((value) => value > 0));
  if ([1, 100].some((whole) => Math.abs(total / whole - 1) < 0.02)) return;
  warnings.push(
    `${owner}: ${quote(field.name)} looks like percentages or rates, but was sized as totals, whatever a region's area; ` +
      'set density to multiply each area by its value',
  );
}

const YEAR_IN_NAME = /(?<!\d)(?:1[6-9]|2[01])\d\d(?:[- ]?[QM]\d\d?|-\d\d)?(?!\d)/g;

/** What a column's name says besides its year: "pop" of "pop_1950", and nothing of "1960 [YR1960]". */
export const withoutYear = (name: string): string =>
  name
    .replace(YEAR_IN_NAME, '')
    .replace(/\[YR\]|\(\)|^[XYF]$|\.0$/g, '')
    .replace(/^[\s,_.-]+|[\s,_.-]+$/g, '');

export type Dated = { field: Field; time: string };

/** The columns that hold one measure for different years, in order: the measure of `value`, or the commonest. */
export function yearColumns(fields: Field[], value?: string): Dated[] {
  const dated = fields.flatMap((field) => {
    const [time] = field.name.match(YEAR_IN_NAME) ?? [];
    return time ? { field, time, measure: looseKey(withoutYear(field.name)) } : [];
  });
  const byMeasure = groupBy(dated, ({ measure }) => measure);
  const commonest = greatest([...byMeasure.values(), []], ({ length }) => length);
  const columns = value === undefined ? commonest : (byMeasure.get(looseKey(withoutYear(value))) ?? []);
  return columns.sort((a, b) => (a.time < b.time ? -1 : 1));
}
