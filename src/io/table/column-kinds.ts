// What a column holds, for choosing one when the user has not.

import { quote } from '../../messages.ts';
import { losesDigits } from '../text/json.ts';
import { isMissing, readNumeral } from '../text/numerals.ts';
import type { Column } from './table.ts';

export type ColumnKind =
  | 'amounts'
  /** Years, ranks, row numbers, codes and coordinates: numbers, but never the ones to size anything by. */
  | 'labels'
  /** Meant as amounts, but written in a way that is not read. */
  | 'unreadable'
  | 'empty'
  | 'text';

const SAMPLE_CELLS = 10_000;
const IDENTIFIER = /(^|[^a-z])(id|fid|gid|code|fips|iso|zip|postcode)($|[^a-z])|(geo|object)id/i;
const RANK = /(^|[^a-z])(rank(ing)?|rang|platz)($|[^a-z])|(label|scale)rank/i;
const YEAR = /(^|[^a-z])(year|yr|jahr|ann[ée]e|añ?n*o|jaar|rok|år|time|period|date|vintage)($|[^a-z])/i;
const NEVER_AMOUNTS =
  /^(year|month|day|week|quarter|date|time|index|idx|unnamed: ?\d+|lat(itude)?|lon(g|gitude)?|lng)$/i;
const ROW_NUMBER = /^(#|i|no\.?|nr\.?|s\.? ?no\.?|row|order|pos(ition)?)$/i;
/** Names that say nothing. Amounts are seldom 1 to n once n is past this. */
const NAMELESS = /^(n|num(ber)?|column \d+)$/i;
export const CHANCE_NUMBERING = 5;
const DATE =
  /^\d{4}[-/.]\d\d?([-/.]\d|$)|^\d\d?([-/.])\d\d?\2\d\d|^\d\d?:\d\d|^\d{4} ?-?[QM]\d|^\d\d? \p{L}{3,9}\.? \d{4}$/u;
/** A number with something round it: a bound, a range, a margin of error, a word. */
const NEARLY_AMOUNT =
  /^([<>~≈≤≥]=?|ca?\.|approx\.?|about|[A-Z]{3}|[A-Z]{0,2}\p{Sc})? ?[-+]?\d[\d.,' ]*([^\d\s]{0,12}| \S{1,12}|(-|–|to) ?\d[\d.,]*\D{0,4}|[(±].*)$/u;

export const isYear = (cell: string): boolean => /^(1[6-9]|2[01])\d\d(\.0+)?$/.test(cell);

/** Whether the cells are 0, 1, 2 and so on, or 1, 2, 3, in any order. */
export function isNumbering({ cells }: Column): boolean {
  const seen = new Uint8Array(cells.length + 1);
  const isNew = (cell: string): boolean => /^\d+$/.test(cell) && seen[Number(cell)]++ === 0;
  return (
    cells.length > 1 &&
    cells.every(isNew) &&
    !(seen[0] && seen[cells.length]) &&
    seen.subarray(1, -1).every(Boolean)
  );
}

function isLabels(column: Column, given: string[]): boolean {
  const name = column.name.replace(/([a-z])([A-Z][a-z]|ID)/g, '$1 $2');
  if ([IDENTIFIER, RANK, NEVER_AMOUNTS].some((pattern) => pattern.test(name))) return true;
  if (given.some((cell) => /^0\d+([-_ ]\w+)?$/.test(cell))) return true;
  // No amount is measured to seventeen digits, and codes have one length.
  if (given.some(losesDigits) && given.every((cell) => cell.length === given[0].length)) return true;
  const isOneValue = given.length > 2 && given.every((cell) => cell === given[0]);
  if (given.every(isYear) && (YEAR.test(name) || isOneValue)) return true;
  return (
    (ROW_NUMBER.test(name) || (NAMELESS.test(name) && given.length > CHANCE_NUMBERING)) && isNumbering(column)
  );
}

/** The cells that a column is judged by: none if it is empty. */
function sampleOf({ cells }: Column): string[] {
  const first = cells.findIndex((cell) => !isMissing(cell));
  return first < 0 ? [] : cells.slice(first, first + SAMPLE_CELLS).filter((cell) => !isMissing(cell));
}

export const isNumber = (cell: string): boolean => readNumeral(cell) !== undefined;

export function mostly(cells: string[], test: (cell: string) => boolean): boolean {
  const given = cells.filter((cell) => !isMissing(cell));
  return given.filter(test).length > given.length / 2;
}

/** Whether a column is meant to hold numbers, though some of its cells may be missing or mistyped. */
export const isNumberColumn = (column: Column): boolean => mostly(sampleOf(column), isNumber);

export function kindOf(column: Column): ColumnKind {
  const given = sampleOf(column);
  if (given.length === 0) return 'empty';
  const isNumbers = mostly(given, isNumber);
  const isNearly = (cell: string): boolean =>
    !DATE.test(cell) &&
    cell.length < 60 &&
    (isNumber(cell) || NEARLY_AMOUNT.test(cell) || (cell[0] === '#' && /[!?]$/.test(cell)));
  if (!isNumbers && !mostly(given, isNearly)) return 'text';
  if (isLabels(column, given)) return isNumbers ? 'labels' : 'text';
  return isNumbers ? 'amounts' : 'unreadable';
}

/** Why a column that was probably meant cannot be used, for a message. */
export function describeUnusable({ name, cells }: Column): string {
  const bad = cells.find((cell) => !isMissing(cell) && !readNumeral(cell));
  return bad === undefined
    ? `${quote(name)} is empty`
    : `${quote(name)} holds values such as ${quote(bad)}, which are not numbers`;
}
