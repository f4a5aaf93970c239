export const DECIMAL_MARKS = ['point', 'comma'] as const;
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

/** What a cell means with either decimal mark: NaN where it is no number with that mark. */
export interface Numeral extends Record<DecimalMark, number> {
  /** A percent sign, a currency or a unit of measure that came with it, or nothing. */
  unit: string;
  /** The `M` of 1.2M, which has been multiplied in. */
  magnitude?: string;
  /** The `p` of "3400 p", or a footnote's mark. */
  flag?: string;
}

const LONGEST_NUMERAL = 400;
const MISSING =
  /^(|[-–—?]|:( ?[a-z]{1,3})?|\((x|d|s|na)\)|\.{1,3}|…|#?n\/?a|n\.a\.|nan|null|none|no data|missing)$/i;
/** Eurostat's letters after a space, and the marks of footnotes. */
const FLAG = /^(.*[\d%\p{L}])(?: ([bcdefnprsuz]{1,4})| ?([*†‡]{1,3}|(?:\[\w{1,8}\])+|\([a-z]\)))$/u;
const MEASURE =
  /^(.*?[\dkKMBnd]) ?(k?m[²³]|k?m|mi²?|sq\.? ?(?:km|mi|ft|m)|(?<= )k?m2|ha|acres?|kg|[kMG]?t|tonnes?|[kMGT]Wh?|USD|EUR|GBP|CHF)$/;
const MAGNITUDE = /^(.*\d) ?([kKMBT]|[mbt]n|[Tt]housand|[MmBb]illion|[Tt]rillion|Mio\.?|Mrd\.?)( ?\p{Sc})?$/u;
const POWERS: [RegExp, number][] = [
  [/^(k|th)/i, 3],
  [/^(b|mrd)/i, 9],
  [/^m/i, 6],
  [/^t/i, 12],
];
const PARTS = /^([-+]?)(\p{Sc}?) ?([-+]?)([\d.,][\d.,' ]*?)(?:[ed]([-+]?\d+))? ?([%\p{Sc}]?)$/iu;
// Groups of three, or the Indian 12,34,567.
const DIGITS = {
  point: /^(\d*|[1-9]\d{0,2}(?:([,' ])\d{3})(?:\2\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d*))?$/,
  comma: /^(\d*|[1-9]\d{0,2}(?:([.' ])\d{3})(?:\2\d{3})*)(?:,(\d+))?$/,
};

/** Whether a cell is empty, or holds one of the usual signs for "no value". */
export const isMissing = (cell: string): boolean => MISSING.test(cell);

function valueWith(mark: DecimalMark, digits: string, exponent: number): number {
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
  return readDigits(plain, 0) ?? readSuffixed(plain);
}

function readSuffixed(text: string): Numeral | undefined {
  if (!/\d/.test(text)) return undefined;
  const [, unflagged = text, letters, mark] = (text.endsWith(' bn') ? null : FLAG.exec(text)) ?? [];
  const [, amount = unflagged, measure = ''] = MEASURE.exec(unflagged) ?? [];
  const [, digits = amount, magnitude, currency = ''] = MAGNITUDE.exec(amount) ?? [];
  const power = magnitude ? POWERS.find(([pattern]) => pattern.test(magnitude))?.[1] : 0;
  const numeral = readDigits(digits + currency, power ?? 0);
  return numeral && { ...numeral, unit: numeral.unit + measure, magnitude, flag: letters ?? mark };
}

function readDigits(text: string, power: number): Numeral | undefined {
  const match = PARTS.exec(text);
  if (!match || (match[1] && match[3])) return undefined;
  const [, outerSign, prefix, innerSign, digits, exponent = '0', suffix] = match;
  const sign = (outerSign || innerSign) === '-' ? -1 : 1;
  const point = sign * valueWith('point', digits, Number(exponent) + power);
  const comma = sign * valueWith('comma', digits, Number(exponent) + power);
  return Number.isFinite(point) || Number.isFinite(comma)
    ? { point, comma, unit: prefix + suffix }
    : undefined;
}
