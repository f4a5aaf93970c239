// Which join is trusted first, and which others may match what it leaves over.

import type { Join } from './candidates.ts';
import { looseKey } from './loose-key.ts';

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
export function isNumberingAlone(join: Join, others: Join[]): boolean {
  const confirms = (other: Join): boolean =>
    isText(other) &&
    join.rowOf.filter((row, f) => other.rowOf[f] >= 0 && other.rowKeys[row] === other.featureKeys[f])
      .length >=
      CONFIRMED * join.matches;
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
export function fittingJoins(joins: Join[]): Join[] {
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

export interface Pass {
  join: Join;
  /** Those that it gave a row. */
  features: number[];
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
export function joinInPasses(
  first: Join,
  others: Join[],
  names: string[],
): { rowOf: Int32Array; passes: Pass[] } {
  const rowOf = first.rowOf.slice();
  const passes = [{ join: first, features: [...rowOf.keys()].filter((f) => rowOf[f] >= 0) }];
  const taken = new Set(rowOf);
  for (const join of others) {
    if (!isBorneOut(join, rowOf, taken)) continue;
    // Where names repeat, as counties' do, a shared one does not outweigh two different codes.
    const keys = join.featureKeys.filter(Boolean);
    const isWeak = new Set(keys).size < MOSTLY_UNIQUE * keys.length;
    const claimants = new Map<number, number[]>();
    join.rowOf.forEach((row, f) => {
      if (row >= 0 && !taken.has(row) && !claimants.get(row)?.push(f)) claimants.set(row, [f]);
    });
    const features = [...claimants].flatMap(([row, claiming]) => {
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
