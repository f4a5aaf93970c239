// Every way in which the features and the rows could be paired.

import { type Keying, pairedField } from './keyings.ts';
import type { Field } from './loose-key.ts';

export interface Join {
  property: Field;
  column: Field;
  /** The form in which each feature's and each row's text is compared. Empty matches nothing. */
  featureKeys: string[];
  rowKeys: string[];
  /** For each feature, the first row with its key, or -1. */
  rowOf: Int32Array;
  /** The number of different keys that both sides have. */
  matches: number;
  kind: Keying['kind'];
}

/** Keys that span two fields are sought among this many of the joins that are not enough alone. */
const MOST_HALVES = 10;

/** The keys that stand for more than one spelling. */
function contestedKeys({ field, keys }: Keying): Set<string> {
  const spelled = (i: number): string => field.cells[i].trim().normalize();
  const spelling = new Map(keys.map((key, i) => [key, spelled(i)]));
  return new Set(keys.filter((key, i) => key && spelling.get(key) !== spelled(i)));
}

function joinOf(property: Keying, column: Keying, featureKeys: string[], rowKeys: string[]): Join {
  const known = new Set(featureKeys);
  const firstRow = new Map<string, number>();
  rowKeys.forEach((key, row) => {
    if (key && known.has(key) && !firstRow.has(key)) firstRow.set(key, row);
  });
  const rowOf = Int32Array.from(featureKeys, (key) => firstRow.get(key) ?? -1);
  const kind = property.kind === 'plain' ? column.kind : property.kind;
  return {
    property: property.field,
    column: column.field,
    featureKeys,
    rowKeys,
    rowOf,
    matches: firstRow.size,
    kind,
  };
}

/**
 * Where the map tells two names apart only by an accent or a zero, the table must too. A key that was derived
 * from two different cells, as from "Baltimore County" and "Baltimore city", stands for neither.
 */
function certainJoin(property: Keying, column: Keying, contestedOf: (keying: Keying) => Set<string>): Join {
  const [ofMap, ofTable] = [contestedOf(property), contestedOf(column)];
  const isPlain = property.kind === 'plain' && column.kind === 'plain';
  const keysOf = ({ keys, field }: Keying): string[] =>
    keys.map((key, i) => {
      if (isPlain) return ofMap.has(key) ? ` ${field.cells[i].trim().normalize()}` : key;
      return ofMap.has(key) || ofTable.has(key) ? '' : key;
    });
  return joinOf(property, column, keysOf(property), keysOf(column));
}

function paired(a: Keying, b: Keying): Keying {
  const keys = a.keys.map((key, i) => key && b.keys[i] && `${key}|${b.keys[i]}`);
  return { field: pairedField(a.field, b.field), keys, kind: 'derived' };
}

/** Every pairing that matches anything, the one that matches most first. */
export function possibleJoins(properties: Keying[], columns: Keying[]): Join[] {
  const contested = new Map<Keying, Set<string>>();
  const contestedOf = (keying: Keying): Set<string> =>
    contested.get(keying) ?? (contested.set(keying, contestedKeys(keying)).get(keying) as Set<string>);
  const distinct = columns.map(({ keys }) => [...new Set(keys)].filter(Boolean));
  const meetings = properties.flatMap((property) => {
    const known = new Set(property.keys);
    return columns.flatMap((column, c) => {
      if ((property.kind === 'country') !== (column.kind === 'country')) return [];
      const common = distinct[c].filter((key) => known.has(key)).length;
      const repeats = known.size < property.keys.length || distinct[c].length < column.keys.length;
      const isHalf =
        repeats && 2 * common >= Math.min(known.size, distinct[c].length) && property.kind !== 'country';
      return common > 0 ? { property, column, common, isHalf } : [];
    });
  });
  const isWhole = ({ keys }: Keying, common: number): boolean => common === keys.length;
  const halves = meetings.some(
    ({ property, column, common }) => isWhole(property, common) && isWhole(column, common),
  )
    ? []
    : meetings
        .filter(
          ({ isHalf, property, column }) =>
            isHalf && ![property, column].some(({ field }) => field.name.includes('+')),
        )
        .sort((a, b) => b.common - a.common)
        .slice(0, MOST_HALVES);
  const doubles = halves.flatMap((a, i) =>
    halves.slice(0, i).flatMap((b) => {
      if (a.property === b.property || a.column === b.column) return [];
      const [property, column] = [paired(a.property, b.property), paired(a.column, b.column)];
      const join = certainJoin(property, column, contestedOf);
      return join.matches > Math.max(a.common, b.common) ? join : [];
    }),
  );
  const rank = { plain: 0, country: 1, derived: 2 };
  return [...meetings.map(({ property, column }) => certainJoin(property, column, contestedOf)), ...doubles]
    .filter(({ matches }) => matches > 0)
    .sort((a, b) => b.matches - a.matches || rank[a.kind] - rank[b.kind]);
}

// Maps carry codes that only look like ISO's: Natural Earth's "WS" is Western Sahara, and ISO's is Samoa.

/** A join of this many countries that mixes up this share of them is on another system altogether, on both sides. */
const OTHER_SYSTEM = { matches: 50, mixedUp: 0.25 };

/** For each feature or row, the country that all of `keyings` who name one agree on. */
function agreedCountries(keyings: Keying[]): string[] {
  const ofCountries = keyings.filter(({ kind }) => kind === 'country');
  return (ofCountries[0]?.keys ?? []).map((_, i) => {
    const named = new Set(ofCountries.map(({ keys }) => keys[i]).filter(Boolean));
    return named.size === 1 ? [...named][0] : '';
  });
}

/** A join that pairs one country with another keeps only the pairs that the features' names confirm. */
export function withoutMixUps(joins: Join[], names: Keying[], columns: Keying[]): Join[] {
  const [ofFeature, ofRow] = [names, columns].map(agreedCountries);
  const checked = joins.map((join) => {
    const isMixedUp = (row: number, f: number): boolean =>
      Boolean(ofFeature[f] && ofRow[row]) && ofFeature[f] !== ofRow[row];
    const mixedUp = join.rowOf.filter(isMixedUp).length;
    const isOtherSystem =
      join.matches >= OTHER_SYSTEM.matches && mixedUp > OTHER_SYSTEM.mixedUp * join.matches;
    if (mixedUp === 0 || isOtherSystem) return { join, mixedUp };
    const rowOf = join.rowOf.map((row, f) => (ofFeature[f] && ofFeature[f] === ofRow[row] ? row : -1));
    return { join: { ...join, rowOf, matches: new Set(rowOf.filter((row) => row >= 0)).size }, mixedUp };
  });
  return checked
    .sort((a, b) => b.join.matches - a.join.matches || a.mixedUp - b.mixedUp)
    .map(({ join }) => join);
}
