import type { Join } from './candidates.ts';
import type { Keying } from './keyings.ts';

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
