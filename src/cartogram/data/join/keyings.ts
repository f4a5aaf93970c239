// The ways in which the fields of a map or a table can be read as keys.

import { isYear } from '../../../io/table/column-kinds.ts';
import { type Field, looseKey, mapDistinct } from './loose-key.ts';

export type CountryOf = (text: string) => string;

export interface Keying {
  /** The field or, where two make a key, both as one. */
  field: Field;
  /** The form in which each cell is compared. Empty matches nothing. */
  keys: string[];
  /** Countries meet only countries. `derived` keys are part of a cell, or come from two. */
  kind: 'plain' | 'derived' | 'country';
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

function countryKeys(cells: string[], countryOf: CountryOf): string[][] {
  const sample = [...new Set(cells)].filter(plainKey).slice(0, SAMPLE_CELLS);
  const isCountries =
    sample.length > 0 && sample.filter(countryOf).length >= MOSTLY_COUNTRIES * sample.length;
  return isCountries ? [mapDistinct(cells, countryOf)] : [];
}

/** Two fields as one, named "STATE+COUNTY". */
export const pairedField = (a: Field, b: Field): Field =>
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
      .map((first): Keying => {
        const keys = first.cells.map(
          (cell, i) => cell && second.cells[i] && looseKey(cell + second.cells[i].padStart(width, '0')),
        );
        return { field: pairedField(first, second), keys, kind: 'derived' };
      });
  });
}

export function keyingsOf(fields: Field[], countryOf: CountryOf): Keying[] {
  const single = fields.flatMap((field): Keying[] => {
    const { cells } = field;
    const isText = cells.slice(0, SAMPLE_CELLS).some(isWritten);
    const parts = isText ? cellParts(cells) : [];
    const derived = isText ? [...parts, ...[cells, ...parts].flatMap(bare)] : [];
    return [
      { field, keys: mapDistinct(cells, plainKey), kind: 'plain' },
      ...derived.map((texts): Keying => ({ field, keys: mapDistinct(texts, plainKey), kind: 'derived' })),
      ...[cells, ...parts]
        .flatMap((texts) => countryKeys(texts, countryOf))
        .map((keys): Keying => ({ field, keys, kind: 'country' })),
    ];
  });
  return [...single, ...concatenations(fields)];
}
