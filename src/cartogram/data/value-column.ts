// Which column or property the regions are sized by, when the user has not said, and what it is called in a caption.

import * as kinds from '../../io/table/column-kinds.ts';
import type { Table } from '../../io/table/table.ts';
import { EquimapError, invalidValues, quote } from '../../messages.ts';
import { greatest, groupBy, sum } from '../../support/arrays.ts';
import type { Where } from '../types.ts';
import { type Field, fieldNamed, findField, looseKey, namesOf } from './fields.ts';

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
    const kind = kinds.kindOf(field);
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
  const years = fields.filter(({ name }) => kinds.isYear(name));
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
  const names = fields.map(({ name }) => looseKey(name));
  // go-cart reads the second column, whatever follows its own.
  const isGoCart = names[1] === 'regiondata' || (/^colou?r$/.test(names[2]) && names[3] === 'inset');
  if (keys.length > 0 && isGoCart && data.includes(fields[1])) return fields[1];
  if (data.length > 1)
    throw invalidValues(
      owner,
      `more than one ${kind} holds numbers; set value to one of ${listColumns([...data, ...unreadable])}`,
    );
  const [found] = data.length > 0 ? data : areas;
  const isDoubtful = data.length === 0 || kinds.isNumbering(found) || found.cells.every(kinds.isYear);
  const [meant] = [...unreadable, ...(isDoubtful ? empty : [])];
  const others = namesOf([...data, ...areas, ...labels]);
  if (meant)
    throw invalidValues(
      owner,
      `the ${kind} ${kinds.describeUnusable(meant)}; mend it${others && `, or set value to one of ${others}`}`,
    );
  if (!found) {
    const passed = ` (years, ranks and codes, such as ${namesOf(labels)}, are taken only when named)`;
    const fix = keys.length > 0 ? `set value to one of ${namesOf(fields)}` : 'give a table, or set value';
    throw invalidValues(
      owner,
      `no ${kind} holds numbers to size the regions by${labels.length > 0 ? passed : ''}; ${fix}`,
    );
  }
  if (empty.length > 0 && keys.length > 0)
    warnings.push(`${owner}: sized by ${quote(found.name)}, and passed over the empty ${namesOf(empty)}`);
  if (found.cells.length > 2 * kinds.CHANCE_NUMBERING && kinds.isNumbering(found))
    warnings.push(`${owner}: sized by ${quote(found.name)}, whose values count up as ranks do`);
  return found;
}

export function checkValue(value: number, describe: () => string): number {
  if (Number.isNaN(value) || (value >= 0 && value < Infinity)) return value;
  const cause = `is ${value}; an area must be finite and cannot be negative`;
  throw new EquimapError('INVALID_VALUES', `${describe()} ${cause}`);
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

/** Columns in which statistical offices repeat, on every row, what was measured. */
const MEASURE = /^(indicator|series|variable|measure)(name)?$/;

/** What a file is called, in words: "co2_per-state.csv" is "co2 per state". */
export const fileWords = (path: string): string =>
  path.replace(/^.*[/\\]|(\.\w+)+$/g, '').replace(/[_-]+/g, ' ');

/** What the values are, and the rows picked. A column's name such as "2021" or "Value" is not enough. */
export function captionOf(table: Table, column: Field, where: Where = {}): string {
  const isConstant = ({ cells }: Field): boolean => cells.every((cell) => cell === cells[0]);
  const measure = table.columns.find((other) => MEASURE.test(looseKey(other.name)) && isConstant(other))
    ?.cells[0];
  const isBland = (text: string): boolean =>
    /^((obs)?value|(region)?data|total|column\d+|)$/.test(looseKey(text));
  const { name, description } = column;
  const own =
    description && !name.includes(description) && withoutYear(name)
      ? description.replace(/:?!!/g, ': ')
      : [...new Set([name, description].join(', ').split(', '))].filter(Boolean).join(', ');
  // Census offices head their stacked rows with what they cross, as in "Year x Sex", and say what is counted above.
  const isCrossed = / x /.test(name) && description !== undefined;
  const title = table.title?.replace(/^table \S+ *[-–:.]? */i, '') || fileWords(table.name);
  const picked = Object.keys(where).map((key) => findField(table.columns, key)?.cells[0]);
  const words = [
    measure ?? ((isCrossed || isBland(withoutYear(own))) && title),
    !isBland(own) && own.replaceAll('_', ' '),
    ...picked,
  ];
  return [...new Set(words.filter(Boolean))].join(', ');
}
