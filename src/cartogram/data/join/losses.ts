// What a join leaves over, in words: rows with no region, names that may be misspelt, and features that share a row.

import { rowName, type Table } from '../../../io/table/table.ts';
import { counted, quote, quoteAll } from '../../../messages.ts';
import { indicesOf } from '../../../support/arrays.ts';
import { type KeyedMap, looseKey, rowNameField, wordsOf } from '../fields.ts';
import type { Joined } from './join.ts';

const MOST_OFFERS = 6;
/** Rows that tables of countries have for groups of them. None is a country that was misspelt. */
const AGGREGATE =
  /\b(world|africa|americas?|asia|europe|euro|oceania|caribbean|pacific|middle east|[mp]\w+nesia|income|union|states|countries|international|total|area)\b/i;

/** The keys of the rows that no feature has, and warnings that name the largest first. `names` are the features'. */
export function describeLosses(
  { name: mapName, countryOf }: KeyedMap,
  table: Table,
  { rowOf, passes }: Joined,
  numbers: Float64Array,
  names: string[],
): { unmatchedRows: string[]; warnings: string[] } {
  const [{ join }, ...later] = passes;
  const keyOf = (row: number): string => join.column.cells[row] || rowName(table, row);
  const rowNames = rowNameField(table.columns, [...table.lines.keys()])?.cells;
  const nameOf = (row: number): string => rowNames?.[row] || keyOf(row);
  const used = new Set(rowOf);
  const unmatched = indicesOf(table.lines, (_, row) => !used.has(row));
  const largestFirst = unmatched.toSorted((a, b) => (numbers[b] || 0) - (numbers[a] || 0));
  // Among countries, "World" and "Euro area" are no loss, and would hide the ones that are.
  const isCountry = (row: number): boolean => Boolean(countryOf(keyOf(row)) || countryOf(nameOf(row)));
  const isOfCountries =
    passes[0].features.filter((f) => countryOf(names[f])).length > 0.65 * passes[0].features.length;
  const countries = isOfCountries ? largestFirst.filter(isCountry) : [];
  const others = largestFirst.filter((row) => !countries.includes(row));
  const warnings: string[] = [];
  const warnOf = (what: string, listed: string[]): void => {
    if (listed.length > 0) warnings.push(`${table.name}: ${what}: ${quoteAll(listed)}`);
  };
  const lacking = counted(countries.length, 'country', 'countries');
  warnOf(`left out ${lacking} that the map lacks`, countries.map(nameOf));
  warnOf(`left out ${counted(others.length, 'row')} matching no region`, others.map(nameOf));
  const misspelt = others.map(nameOf).filter((name) => !(isOfCountries && AGGREGATE.test(name)));
  const unjoined = names.filter((_, f) => rowOf[f] < 0);
  const offers = nearMisses(misspelt, unjoined).slice(0, MOST_OFFERS).join(', ');
  if (offers) warnings.push(`${table.name}: ${offers}; if so, give it the map's name or code`);
  for (const pass of later) {
    const by = `${quote(pass.join.column.name)} with ${quote(pass.join.property.name)}`;
    const joined = pass.features.map((f) => names[f]);
    warnOf(`joined ${counted(joined.length, 'more region')} by ${by}`, joined);
  }
  const shared = new Set(join.property.cells.filter((_, f) => rowOf[f] >= 0 && !used.delete(rowOf[f])));
  if (shared.size > 0)
    warnings.push(`${mapName}: features that share a key are sized as one region: ${quoteAll([...shared])}`);
  return { unmatchedRows: unmatched.map(keyOf), warnings };
}

const LEAST_LIKENESS = 0.6;
/** Each name is compared with each, so only this many of either side are. */
const MOST_NAMES = 300;

function letterPairs(name: string): Set<string> {
  const key = ` ${looseKey(name)} `;
  return new Set(Array.from({ length: key.length - 1 }, (_, i) => key.slice(i, i + 2)));
}

/** Rows' names and regions' that are spelled much alike, in the order of the rows. They are offered, and never taken. */
function nearMisses(rows: string[], regions: string[]): string[] {
  const [given, wanted] = [rows, regions].map((names) =>
    names
      .filter((name) => /\p{L}{3}/u.test(name))
      .slice(0, MOST_NAMES)
      .map((name) => ({ name, pairs: letterPairs(name), words: wordsOf(name) })),
  );
  const scored = given.flatMap((row, order) =>
    wanted.flatMap((region) => {
      const common = [...row.pairs].filter((pair) => region.pairs.has(pair)).length;
      const [fewer, more] = [row.words, region.words].sort((a, b) => a.length - b.length);
      const least = fewer.every((word) => more.includes(word)) ? LEAST_LIKENESS : 0;
      const likeness = Math.max(least, (2 * common) / (row.pairs.size + region.pairs.size));
      return likeness >= LEAST_LIKENESS ? { row, region, likeness, order } : [];
    }),
  );
  const used = new Set<object>();
  return scored
    .sort((a, b) => b.likeness - a.likeness)
    .filter(({ row, region }) => !used.has(row) && !used.has(region) && used.add(row).add(region))
    .sort((a, b) => a.order - b.order)
    .map(({ row, region }) => `${quote(row.name)} may be ${quote(region.name)}`);
}
