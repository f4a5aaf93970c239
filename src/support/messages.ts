const LONGEST_QUOTE = 40;
const LONGEST_LIST = 12;

/** Text from a file, made safe and short enough for a one-line message. */
export function quote(text: string): string {
  const shown = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text;
  return `"${shown.replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, '?')}"`;
}

export function quoteAll(texts: readonly string[]): string {
  const more = texts.length > LONGEST_LIST ? ` and ${texts.length - LONGEST_LIST} more` : '';
  return texts.slice(0, LONGEST_LIST).map(quote).join(', ') + more;
}

/** 1234567 as 1,234,567. `toLocaleString` would load locale data, which takes longer than reading a mesh. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function counted(
  count: number,
  one: string,
  many = one === 'vertex' ? 'vertices' : `${one}s`,
): string {
  return `${grouped(count)} ${count === 1 ? one : many}`;
}

/** To two significant digits. */
export const rounded = (value: number): number => Number(value.toPrecision(2));

/** The largest of 1, 2 and 5 times a power of ten that is no more than `most`. */
export function roundDown(most: number): number {
  const power = 10 ** Math.floor(Math.log10(most));
  return Number((([5, 2].find((digit) => digit * power <= most) ?? 1) * power).toPrecision(1));
}

export const percent = (share: number): string => `${Math.abs(share) < 1e-8 ? 0 : rounded(100 * share)}%`;

const ENTITIES: Record<string, string> = { '<': '&lt;', '>': '&gt;', '&': '&amp;', '"': '&quot;' };

/** For an element's text or a quoted attribute. Characters that XML cannot hold become spaces. */
export const escapeXml = (text: string): string =>
  text.replace(/(?!\n)[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ').replace(/[<>&"]/g, (sign) => ENTITIES[sign]);
