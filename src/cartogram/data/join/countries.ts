// Countries by name and by code. The names and ISO 3166-1 are those of i18n-iso-countries.

import codes from 'i18n-iso-countries/codes.json' with { type: 'json' };
import de from 'i18n-iso-countries/langs/de.json' with { type: 'json' };
import en from 'i18n-iso-countries/langs/en.json' with { type: 'json' };
import es from 'i18n-iso-countries/langs/es.json' with { type: 'json' };
import fr from 'i18n-iso-countries/langs/fr.json' with { type: 'json' };
import it from 'i18n-iso-countries/langs/it.json' with { type: 'json' };
import nl from 'i18n-iso-countries/langs/nl.json' with { type: 'json' };
import pt from 'i18n-iso-countries/langs/pt.json' with { type: 'json' };
import { once } from '../../../support/once.ts';
import { looseKey, wordsOf } from '../fields.ts';

/** What the EU, the World Bank and Our World in Data write where ISO has another code, or none. */
const OTHER_CODES = { el: 'GR', uk: 'GB', xkx: 'XK', kos: 'XK', owidkos: 'XK' };
/** Usual and former names that the package lacks, or gives to two countries. */
const OTHER_NAMES: Record<string, string[]> = {
  BN: ['Brunei'],
  CD: ['DR Congo', 'DRC', 'Congo-Kinshasa', 'Zaire'],
  CG: ['Congo', 'Congo-Brazzaville'],
  CV: ['Cabo Verde'],
  FK: ['Falkland Islands'],
  FM: ['Micronesia (country)'],
  FO: ['Faeroe Islands'],
  GB: ['United Kingdom of Great Britain and Northern Ireland'],
  HK: ['Hong Kong SAR, China'],
  KG: ['Kyrgyz Republic'],
  KP: ["Democratic People's Republic of Korea", 'DPR Korea'],
  KR: ['Korea'],
  LA: ['Laos'],
  MF: ['Saint Martin'],
  MK: ['Macedonia', 'Former Yugoslav Republic of Macedonia'],
  MM: ['Burma'],
  MO: ['Macau', 'Macao SAR, China'],
  PR: ['Puerto Rico (US)'],
  PS: ['West Bank and Gaza', 'Palestinian Territories'],
  SK: ['Slovak Republic'],
  SX: ['Sint Maarten'],
  SY: ['Syria'],
  SZ: ['Swaziland'],
  TF: ['French Southern and Antarctic Lands', 'Fr. S. Antarctic Lands'],
  TL: ['East Timor'],
  TW: ['Republic of China', 'Chinese Taipei'],
  VA: ['Vatican', 'Vatican City'],
  VI: ['United States Virgin Islands'],
  VN: ['Viet Nam'],
};
const ABBREVIATIONS = new Map(
  Object.entries({
    barb: 'barbuda',
    br: 'british',
    dem: 'democratic',
    eq: 'equatorial',
    fed: 'federated',
    fr: 'french',
    gren: 'grenadines',
    herz: 'herzegovina',
    is: 'islands',
    n: 'northern',
    rep: 'republic',
    s: 'south',
    st: 'saint',
    sts: 'states',
    ter: 'territory',
    vin: 'vincent',
    w: 'western',
  }),
);
const FILLER = /^(the|of|and)$/;
/** "Egypt, Arab Rep." is Egypt. */
const FORM_OF_STATE =
  /^(republic|kingdom|states?|federal|federated|democratic|peoples|islamic|arab|socialist|plurinational|bolivarian|rb|pdr|sar)$/;

/** A name's words in any order, and those that are left without the form of its state. */
function spellingsOf(name: string): { full: string; core: string } {
  const words = wordsOf(name.replace(/\.(?=\p{L}{2})/gu, '. '))
    .map((word) => ABBREVIATIONS.get(word) ?? word)
    .filter((word) => !FILLER.test(word))
    .sort();
  return { full: words.join(' '), core: words.filter((word) => !FORM_OF_STATE.test(word)).join(' ') };
}

/** A spelling that two countries share names neither. */
function indexOf(entries: [spelling: string, country: string][]): Map<string, string> {
  const index = new Map<string, string>();
  for (const [spelling, country] of entries)
    index.set(spelling, (index.get(spelling) ?? country) === country ? country : '');
  index.delete('');
  return index;
}

const indexes = once(() => {
  const spelled = (...lists: Record<string, string | string[]>[]) =>
    lists
      .flatMap(Object.entries)
      .flatMap(([country, names]) => [names].flat().map((name) => ({ country, ...spellingsOf(name) })));
  const fullNames = (...lists: Record<string, string | string[]>[]): Map<string, string> =>
    indexOf(spelled(...lists).map(({ full, country }) => [full, country]));
  return {
    codes: new Map([
      ...codes.flatMap((row) => row.slice(0, 3).map((code): [string, string] => [looseKey(code), row[0]])),
      ...Object.entries(OTHER_CODES),
    ]),
    // Later lists overrule earlier ones.
    names: new Map([
      ...fullNames(...[de, es, fr, it, nl, pt].map(({ countries }) => countries)),
      ...fullNames(en.countries),
      ...fullNames(OTHER_NAMES),
    ]),
    cores: indexOf(spelled(en.countries, OTHER_NAMES).map(({ core, country }) => [core, country])),
  };
});

/** The alpha-2 code of the country that a name or a code stands for, or an empty string. */
export function countryOf(text: string): string {
  const { codes, names, cores } = indexes();
  const byCode = codes.get(looseKey(text));
  if (byCode || !/\p{L}/u.test(text)) return byCode ?? '';
  const { full, core } = spellingsOf(text);
  return names.get(full) ?? cores.get(core) ?? '';
}
