/** A property or a column: a name, and a text for each feature or row. */
export interface Field {
  name: string;
  /** From a second row of the header. */
  description?: string;
  cells: string[];
}

/** Letters that Unicode does not count as accented, though people type them without the stroke. */
const PLAIN_LETTERS: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ð: 'd',
  ı: 'i',
};

/** Text without its case, accents, spaces, punctuation and leading zeros. */
export function looseKey(text: string): string {
  const trimmed = text.trim();
  if (/^-?\d+(\.\d+)?$/.test(trimmed)) return trimmed.replace(/^0+(?=\d)/, '').replace(/\.0+$/, '');
  return trimmed
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\u0300-\u036f\p{P}\p{Z}\p{Cf}\s`]/gu, '')
    .replace(/[ßæœøłđðı]/g, (letter) => PLAIN_LETTERS[letter])
    .replace(/^0+(?=\d)/, '');
}

/** Applies `change` once for each different cell. */
export function mapDistinct<Changed>(cells: string[], change: (cell: string) => Changed): Changed[] {
  const known = new Map<string, Changed>();
  return cells.map((cell) => {
    if (!known.has(cell)) known.set(cell, change(cell));
    return known.get(cell) as Changed;
  });
}

/** The words of a name, each as a loose key. */
export const wordsOf = (text: string): string[] =>
  text
    .split(/[\s,/()-]+/)
    .map(looseKey)
    .filter(Boolean);
