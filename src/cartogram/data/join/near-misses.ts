// Names that were probably meant to match. They are offered, and never taken.

import { looseKey, wordsOf } from './loose-key.ts';

const LEAST_LIKENESS = 0.6;
/** Each name is compared with each, so only this many of either side are. */
const MOST_NAMES = 300;

function letterPairs(name: string): Set<string> {
  const key = ` ${looseKey(name)} `;
  return new Set(Array.from({ length: key.length - 1 }, (_, i) => key.slice(i, i + 2)));
}

/** Pairs of a row's name and a region's that are spelled much alike, in the order of the rows. */
export function nearMisses(rows: string[], regions: string[]): [row: string, region: string][] {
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
      const isWithin = fewer.every((word) => more.includes(word));
      const likeness = Math.max(
        (2 * common) / (row.pairs.size + region.pairs.size),
        isWithin ? LEAST_LIKENESS : 0,
      );
      return likeness >= LEAST_LIKENESS ? { row, region, likeness, order } : [];
    }),
  );
  const used = new Set<object>();
  return scored
    .sort((a, b) => b.likeness - a.likeness)
    .filter(({ row, region }) => !used.has(row) && !used.has(region) && used.add(row).add(region))
    .sort((a, b) => a.order - b.order)
    .map(({ row, region }) => [row.name, region.name]);
}
