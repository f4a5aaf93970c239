// The ways in which fields can be read as keys, and every way in which those pair the features with the rows.

import { isYear } from '../../../io/table/column-kinds.ts';
import { once } from '../../../support/once.ts';
import { type CountryOf, type Field, looseKey, mapDistinct } from '../fields.ts';

interface Keying {
  /** The field or, where two make a key, both as one. */
  field: Field;
  /** The form in which each cell is compared. Empty matches nothing. */
  keys: string[];
  /** Countries meet only countries. `derived` keys are part of a cell, or come from two. */
  kind: 'plain' | 'derived' | 'country';
  /** The keys that stand for more than one spelling. */
  contested(): Set<string>;
}

/** Natural Earth's sign that a country has no code. */
const NO_CODE = /^-0?99$/;
/** The share of a field's different cells that must be countries. Half the US states' codes are ISO's too. */
const MOSTLY_COUNTRIES = 0.65;
const SAMPLE_CELLS = 400;
/** The Census Bureau's summary level, or a country's code before a subdivision's. */
const PREFIX = /^(\d{3}[\dA-Z]{4}US(?=\d)|[A-Z]{2,3}[-._](?=[A-Z\d]+$))/;
const UNIT =
  '(?:county|parish|city and borough|borough|census area|municipality|municipio|planning region|city|province|prefecture|' +
  'region|state|district|department|governorate|oblast|voivodeship|canton|kanton|landkreis|kreis|provincia|kommune|län)';
const UNIT_NAME = new RegExp(`^${UNIT} (?:of |de |di )?(?=\\S)|(?<=\\S)[ -]${UNIT}$`, 'iu');
const MOST_PARTS = 8;
const MOST_CODE_FIELDS = 8;

function keying(field: Field, keys: string[], kind: Keying['kind']): Keying {
  const spelled = (i: number): string => field.cells[i].trim().normalize();
  const contested = once(() => {
    const spelling = new Map(keys.map((key, i) => [key, spelled(i)]));
    return new Set(keys.filter((key, i) => key && spelling.get(key) !== spelled(i)));
  });
  return { field, keys, kind, contested };
}

const isWritten = (cell: string): boolean => /\p{L}/u.test(cell);
const plainKey = (cell: string): string => (NO_CODE.test(cell) ? '' : looseKey(cell));

/** Cells such as "NR,AL" or "Lake County, Ohio" as a list for each place. None unless most have as many parts. */
export function cellParts(cells: string[]): string[][] {
  const split = mapDistinct(cells, (cell) =>
    isWritten(cell) ? cell.split(/[,;|]/).map((part) => part.trim()) : [],
  );
  const count = split.map(({ length }) => length).sort((a, b) => a - b)[split.length >> 1];
  if (!(count > 1 && count <= MOST_PARTS)) return [];
  return Array.from({ length: count }, (_, place) =>
    split.map((parts) => (parts.length === count ? parts[place] : '')),
  );
}

/** The letters that all the cells start with, before their numbers: the "KT" of KT01, KT02. */
function commonPrefix(cells: string[]): string {
  const prefix = /^\D+(?=\d+$)/.exec(cells[0] ?? '')?.[0] ?? '';
  const isShared = cells.every((cell) => !cell || cell.startsWith(prefix));
  // Without it, "Zone 1", "Zone 2" are running numbers, which match anything.
  const isNumbering =
    isShared &&
    cells.every((cell) => Number(cell.slice(prefix.length)) <= cells.length && cell[prefix.length] !== '0');
  return isShared && !isNumbering ? prefix : '';
}

/** The cells without a prefix or a word such as "County", if they have one. */
function bare(cells: string[]): string[][] {
  const { length } = commonPrefix(cells);
  const stripped = mapDistinct(cells, (cell) =>
    cell.slice(length).replace(PREFIX, '').replace(UNIT_NAME, ''),
  );
  return stripped.some((cell, i) => cell !== cells[i]) ? [stripped] : [];
}

function areCountries(cells: string[], countryOf: CountryOf): boolean {
  const sample = [...new Set(cells)].filter(plainKey).slice(0, SAMPLE_CELLS);
  return sample.length > 0 && sample.filter(countryOf).length >= MOSTLY_COUNTRIES * sample.length;
}

/** Two fields as one, named "STATE+COUNTY". */
const pairedField = (a: Field, b: Field): Field =>
  a === b
    ? a
    : { name: `${a.name}+${b.name}`, cells: a.cells.map((cell, i) => `${cell} ${b.cells[i]}`.trim()) };

/** A state's code and a county's, written one after the other. Zeros that a spreadsheet dropped are put back. */
function concatenations(fields: Field[]): Keying[] {
  const isCodePart = ({ cells }: Field): boolean =>
    cells.every((cell) => /^\d{0,6}$/.test(cell)) &&
    cells.some(Boolean) &&
    new Set(cells).size < cells.length;
  const parts = fields.filter((field) => isCodePart(field) && !isYear(field.name)).slice(0, MOST_CODE_FIELDS);
  return parts.flatMap((second) => {
    const width = second.cells.reduce((most, cell) => Math.max(most, cell.length), 0);
    return parts
      .filter((first) => first !== second)
      .map((first) => {
        const keys = first.cells.map(
          (cell, i) => cell && second.cells[i] && looseKey(cell + second.cells[i].padStart(width, '0')),
        );
        return keying(pairedField(first, second), keys, 'derived');
      });
  });
}

export function keyingsOf(fields: Field[], countryOf: CountryOf): Keying[] {
  const single = fields.flatMap((field): Keying[] => {
    const { cells } = field;
    const isText = cells.slice(0, SAMPLE_CELLS).some(isWritten);
    const parts = isText ? cellParts(cells) : [];
    const derived = isText ? [...parts, ...[cells, ...parts].flatMap(bare)] : [];
    const countries = [cells, ...parts].filter((texts) => areCountries(texts, countryOf));
    return [
      keying(field, mapDistinct(cells, plainKey), 'plain'),
      ...derived.map((texts) => keying(field, mapDistinct(texts, plainKey), 'derived')),
      ...countries.map((texts) => keying(field, mapDistinct(texts, countryOf), 'country')),
    ];
  });
  return [...single, ...concatenations(fields)];
}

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

/**
 * Where the map tells two names apart only by an accent or a zero, the table must too. A key that was derived
 * from two different cells, as from "Baltimore County" and "Baltimore city", stands for neither.
 */
function certainJoin(property: Keying, column: Keying): Join {
  const [ofMap, ofTable] = [property.contested(), column.contested()];
  const isPlain = property.kind === 'plain' && column.kind === 'plain';
  const keysOf = ({ keys, field }: Keying): string[] =>
    keys.map((key, i) => {
      if (isPlain) return ofMap.has(key) ? ` ${field.cells[i].trim().normalize()}` : key;
      return ofMap.has(key) || ofTable.has(key) ? '' : key;
    });
  const [featureKeys, rowKeys] = [property, column].map(keysOf);
  const known = new Set(featureKeys);
  const firstRow = new Map<string, number>();
  rowKeys.forEach((key, row) => {
    if (key && known.has(key) && !firstRow.has(key)) firstRow.set(key, row);
  });
  const rowOf = Int32Array.from(featureKeys, (key) => firstRow.get(key) ?? -1);
  const kind = property.kind === 'plain' ? column.kind : property.kind;
  const matches = firstRow.size;
  return { property: property.field, column: column.field, featureKeys, rowKeys, rowOf, matches, kind };
}

function paired(a: Keying, b: Keying): Keying {
  const keys = a.keys.map((key, i) => key && b.keys[i] && `${key}|${b.keys[i]}`);
  return keying(pairedField(a.field, b.field), keys, 'derived');
}

/** Every pairing that matches anything, the one that matches most first. */
export function possibleJoins(properties: Keying[], columns: Keying[]): Join[] {
  const distinct = columns.map(({ keys }) => [...new Set(keys)].filter(Boolean));
  const meetings = properties.flatMap((property) => {
    const known = new Set(property.keys);
    return columns.flatMap((column, c) => {
      if ((property.kind === 'country') !== (column.kind === 'country')) return [];
      const common = distinct[c].filter((key) => known.has(key)).length;
      const repeats = known.size < property.keys.length || distinct[c].length < column.keys.length;
      const canPair = property.kind !== 'country' && !(property.field.name + column.field.name).includes('+');
      const isHalf = canPair && repeats && 2 * common >= Math.min(known.size, distinct[c].length);
      const isWhole = common === property.keys.length && common === column.keys.length;
      return common > 0 ? { property, column, common, isHalf, isWhole } : [];
    });
  });
  const isAnyWhole = meetings.some((meeting) => meeting.isWhole);
  const halves = meetings
    .filter(({ isHalf }) => isHalf && !isAnyWhole)
    .sort((a, b) => b.common - a.common)
    .slice(0, MOST_HALVES);
  const doubles = halves.flatMap((a, i) =>
    halves.slice(0, i).flatMap((b) => {
      if (a.property === b.property || a.column === b.column) return [];
      const join = certainJoin(paired(a.property, b.property), paired(a.column, b.column));
      return join.matches > Math.max(a.common, b.common) ? join : [];
    }),
  );
  const rank = { plain: 0, country: 1, derived: 2 };
  return [...meetings.map(({ property, column }) => certainJoin(property, column)), ...doubles]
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
