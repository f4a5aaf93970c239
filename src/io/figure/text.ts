/// <reference path="./string-pixel-width.d.ts" />
// The package's function has names outside ASCII, which a bundle cannot hold on a page that declares no encoding.
import fonts from 'string-pixel-width/lib/widthsMap.js';

/** Fonts that share Arial's widths, by which labels are fitted. */
export const FONT = "Arial, Helvetica, 'Liberation Sans', Arimo, sans-serif";
export const LINE_HEIGHT = 1.12;
/** From the middle of a line to its baseline. */
export const BASELINE = 0.35;

const FULL_WIDTH =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Extended_Pictographic}\u3000-\u30ff\uff00-\uff60]/u;
const widths = new Map<string, number>();

function letterWidth(letter: string): number {
  const [base] = letter.normalize('NFD');
  if (base < ' ') return 0;
  if (base < '\x7f') return (fonts.arial[base] ?? fonts.arial.x)[0] * 0.01;
  // Other scripts are taken a little wide, so that they fit.
  return FULL_WIDTH.test(letter) ? 1.05 : /\p{M}/u.test(letter) ? 0.2 : /\p{Lu}/u.test(letter) ? 0.85 : 0.66;
}

/** At a font size of 1. */
export function textWidth(text: string): number {
  let total = 0;
  for (const letter of text) {
    if (!widths.has(letter)) widths.set(letter, letterWidth(letter));
    total += widths.get(letter) as number;
  }
  return total;
}

/** Breaks text between words into lines of at most `width` font sizes. A word that is longer stands alone. */
export function wrapText(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.match(/[^\s\p{sc=Han}-]+[\s-]*|\S\s*/gu) ?? []) {
    const longer = (lines.at(-1) ?? '') + word;
    if (lines.length > 0 && textWidth(longer.trim()) <= width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines.map((line) => line.trim());
}
