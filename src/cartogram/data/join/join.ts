// Finds the row of a table that belongs to each feature: which join is trusted first, and which others may match what
// it leaves over.

import { isNumberColumn, isYear, kindOf } from '../../../io/table/column-kinds.ts';
import type { Table } from '../../../io/table/table.ts';
import { invalidValues, quote } from '../../../messages.ts';
import { groupBy, indicesOf } from '../../../support/arrays.ts';
import type { CartogramOptions } from '../../types.ts';
import { type Field, fieldNamed, findField, type KeyedMap, looseKey, nameField, namesOf } from '../fields.ts';
import { type Join, keyingsOf, possibleJoins, withoutMixUps } from './candidates.ts';

/** Two joins disagree if they pair more than this share of the features differently. */
const DISAGREEMENT = 0.02;
/** A join that matches this share of what the best one does is a rival to it. */
const RIVAL = 0.9;
const MOSTLY_UNIQUE = 0.9;
/** Names in two languages still agree on this share of the regions. */
const CONFIRMED = 0.15;

/** Whether `reference` says that the rows which `join` pairs with the features are the wrong ones. */
function contradicts(reference: Join, join: Join, share = DISAGREEMENT): boolean {
  const wrong = join.rowOf.filter(
    (row, f) => row >= 0 && reference.rowOf[f] >= 0 && reference.rowKeys[row] !== reference.featureKeys[f],
  );
  return wrong.length > share * join.matches;
}

const spells = ({ property, column, rowOf }: Join, pattern: RegExp): boolean =>
  rowOf.some((row, f) => row >= 0 && pattern.test(property.cells[f]) && pattern.test(column.cells[row]));
const isText = (join: Join): boolean =>
  join.kind === 'country' ? spells(join, /\p{L}/u) : join.featureKeys.some((key) => /\p{L}/u.test(key));

/** Numbers that leave few gaps. Official codes leave many, and seldom match by accident. */
const isDense = ({ featureKeys }: Join): boolean =>
  featureKeys.every((key) => Number(key) <= 3 * featureKeys.length);

/** Whether a join is by running numbers, and no texts pair even a few of its features with the same rows. */
function isNumberingAlone(join: Join, others: Join[]): boolean {
  const agreements = ({ rowOf, rowKeys, featureKeys }: Join): number =>
    join.rowOf.filter((row, f) => rowOf[f] >= 0 && rowKeys[row] === featureKeys[f]).length;
  const confirms = (other: Join): boolean => isText(other) && agreements(other) >= CONFIRMED * join.matches;
  // Official codes, such as the states' FIPS, have gaps on both sides.
  const isRunning = (keys: string[]): boolean => {
    const numbers = [...new Set(keys.filter(Boolean).map(Number))];
    return numbers.every((number) => Number.isInteger(number) && number <= 1.02 * numbers.length);
  };
  return [join.featureKeys, join.rowKeys].some(isRunning) && !others.some(confirms);
}

/** go-cart's tables say "Region Id" where its maps say "cartogram_id". */
function hasOneName({ property, column }: Join): boolean {
  const [a, b] = [property, column].map(({ name }) => looseKey(name).replace('cartogramid', 'regionid'));
  return a === b;
}

function matchesEnough(join: Join): boolean {
  const { matches, featureKeys, rowKeys } = join;
  if (2 * matches >= Math.min(featureKeys.length, rowKeys.length)) return true;
  // A table with a row a year has far fewer keys than rows.
  return matches > 1 && join.kind !== 'derived' && isText(join) && 2 * matches >= new Set(rowKeys).size;
}

/** The features that would share a row with another. */
const sharing = ({ rowOf, matches }: Join): number => rowOf.filter((row) => row >= 0).length - matches;

/** The joins that fit: one if the choice is clear, several if they disagree, none if too little matches. */
function fittingJoins(joins: Join[]): Join[] {
  const enough = joins.filter(matchesEnough);
  // Running numbers match by accident, and names do not.
  const reference = enough.find(isText);
  const credible = enough.filter(
    (join) =>
      !reference || isText(join) || !contradicts(reference, join, isDense(join) ? DISAGREEMENT : 0.25),
  );
  const leading = credible.filter(({ matches }) => matches >= RIVAL * credible[0].matches);
  if (leading.length === 0) return [];
  const isWhole = ({ matches, rowOf, rowKeys }: Join): boolean =>
    matches === rowKeys.length && !rowOf.includes(-1);
  const namesCountries = (join: Join): boolean =>
    join.kind === 'country' && join.property.cells.some((cell) => /\p{L}{4}/u.test(cell));
  // Joined by its sovereign, Greenland would get Denmark's value.
  const leastSharing = leading.reduce((least, join) => Math.min(least, sharing(join)), Infinity);
  let choices = leading.filter((join) => sharing(join) === leastSharing);
  for (const isBetter of [isWhole, hasOneName, namesCountries]) {
    if (choices.every((other) => !contradicts(other, choices[0]))) break;
    if (choices.some(isBetter)) choices = choices.filter(isBetter);
  }
  return choices.filter((other, i) => i === 0 || contradicts(other, choices[0]));
}

export interface Joined {
  /** For each feature, its row or -1. */
  rowOf: Int32Array;
  /** The joins that were used, in order, each with the features that it gave a row. */
  passes: { join: Join; features: number[] }[];
}

/** Whether what is known so far bears a join out. Numbers and codes must be borne out; names must not be refuted. */
function isBorneOut(join: Join, rowOf: Int32Array, taken: Set<number>): boolean {
  let [right, wrong, open, claimed] = [0, 0, 0, 0];
  join.rowOf.forEach((row, f) => {
    if (row < 0) return;
    if (rowOf[f] >= 0 && join.rowKeys[rowOf[f]] === join.featureKeys[f]) right++;
    else if (rowOf[f] >= 0) wrong++;
    else if (taken.has(row)) claimed++;
    else open++;
  });
  const isNames = spells(join, /\p{L}{4}/u);
  return (
    open > 0 &&
    (isNames ? wrong <= DISAGREEMENT * join.matches : wrong + claimed === 0 && right > 1 && right >= open)
  );
}

/**
 * Takes `first`, and then lets each other join pair the features and rows that are left, where its key picks out one
 * of each. `names` are the features': those with one name are parts of one region.
 */
function joinInPasses(first: Join, others: Join[], names: string[]): Joined {
  const rowOf = first.rowOf.slice();
  const passes = [{ join: first, features: indicesOf(rowOf, (row) => row >= 0) }];
  const taken = new Set(rowOf);
  for (const join of others) {
    if (!isBorneOut(join, rowOf, taken)) continue;
    // Where names repeat, as counties' do, a shared one does not outweigh two different codes.
    const keys = join.featureKeys.filter(Boolean);
    const isWeak = new Set(keys).size < MOSTLY_UNIQUE * keys.length;
    const open = indicesOf(join.rowOf, (row) => row >= 0 && !taken.has(row));
    const features = [...groupBy(open, (f) => join.rowOf[f])].flatMap(([row, claiming]) => {
      const isOneRegion = claiming.every((f) => rowOf[f] < 0 && names[f] === names[claiming[0]]);
      const isOneRow = join.rowKeys.lastIndexOf(join.rowKeys[row]) === row;
      const isTwins = claiming.length > 1 && new Set(claiming.map((f) => first.featureKeys[f])).size > 1;
      const isOverruled = isWeak && first.featureKeys[claiming[0]] && first.rowKeys[row];
      return isOneRegion && isOneRow && !isTwins && !isOverruled ? claiming : [];
    });
    for (const f of features) {
      rowOf[f] = join.rowOf[f];
      taken.add(rowOf[f]);
    }
    if (features.length > 0) passes.push({ join, features });
  }
  return { rowOf, passes };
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
function refuseOtherNames(join: Join, names: Field, table: Table, mapName: string): void {
  const cells = nameField(table.columns)?.cells ?? [];
  const rowNames = Array.from(join.rowOf, (row) => cells[row]);
  const f = rowNames.findIndex((name, feature) => name && names.cells[feature]);
  if (f < 0) return;
  const cause = `only running numbers match ${mapName}, and the names do not: ${quote(names.cells[f])} would get the row of ${quote(rowNames[f])}`;
  const fix = `if the two do belong together, set property to ${quote(join.property.name)} and key to ${quote(join.column.name)}`;
  throw invalidValues(table.name, `${cause}; ${fix}`);
}

export function joinTable(map: KeyedMap, table: Table, { property, key, value }: CartogramOptions): Joined {
  const { name: mapName, properties: allProperties, countryOf } = map;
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
  throw invalidValues(table.name, `${cause}${doubt}`);
}

/** The columns that the join has used, which are not the values. */
export function keyColumns({ columns }: Table, { passes }: Joined): Field[] {
  const names = passes.flatMap(({ join }) => [join.column.name, ...join.column.name.split('+')]);
  return [passes[0].join.column, ...columns.filter(({ name }) => names.includes(name))];
}
