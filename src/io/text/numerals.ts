export const DECIMAL_MARKS = ['point', 'comma'] as const;
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

/** What a cell means with either decimal mark: NaN where it is no number with that mark. */
export interface Numeral extends Record<DecimalMark, number> {
  /** A percent or currency sign that came with it, or nothing. */
  unit: string;
}

const LONGEST_NUMERAL = 400;
const MISSING = /^(|[-–—?:]|\.{1,3}|#?n\/?a|n\.a\.|nan|null|none|no data|missing)$/i;
const PARTS = /^([-+]?)(\p{Sc}?) ?([-+]?)([\d.,][\d.,' ]*?)(?:[ed]([-+]?\d+))? ?([%\p{Sc}]?)$/iu;
// Groups of three, or the Indian 12,34,567.
const DIGITS = {
  point: /^(\d*|[1-9]\d{0,2}(?:([,' ])\d{3})(?:\2\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d*))?$/,
  comma: /^(\d*|[1-9]\d{0,2}(?:([.' ])\d{3})(?:\2\d{3})*)(?:,(\d+))?$/,
};

/** Whether a cell is empty, or holds one of the usual signs for "no value". */
export function isMissing(cell: string): boolean {
  return MISSING.test(cell);
}

function valueWith(mark: DecimalMark, digits: string, exponent: string): number {
  const match = DIGITS[mark].exec(digits);
  if (!match) return Number.NaN;
  return Number(`${match[1].replace(/\D/g, '')}.${match[3] ?? ''}e${exponent}`);
}

/** Reads a number as people and spreadsheets write it. Undefined if it is none with either decimal mark. */
export function readNumeral(cell: string): Numeral | undefined {
  if (/^\d{1,15}$/.test(cell)) return { point: Number(cell), comma: Number(cell), unit: '' };
  if (/^\d{1,15}\.(\d\d?|\d{4,30})$/.test(cell)) return { point: Number(cell), comma: Number.NaN, unit: '' };
  if (cell.length > LONGEST_NUMERAL) return undefined;
  const plain = cell
    .replace(/[\u00a0\u2009\u202f]/g, ' ')
    .replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize('NFKC'))
    .replaceAll('’', "'")
    .replaceAll('−', '-')
    .replace(/^'/, '')
    .replace(/^\((.*)\)$/, '-$1');
  const match = PARTS.exec(plain);
  if (!match || (match[1] && match[3])) return undefined;
  const [, outerSign, prefix, innerSign, digits, exponent = '0', suffix] = match;
  const sign = (outerSign || innerSign) === '-' ? -1 : 1;
  const point = sign * valueWith('point', digits, exponent);
  const comma = sign * valueWith('comma', digits, exponent);
  return Number.isFinite(point) || Number.isFinite(comma)
    ? { point, comma, unit: prefix + suffix }
    : undefined;
}
