import { type Palette, paletteNamed } from '../../io/figure/palettes.ts';
import { sum } from '../../support/arrays.ts';
import type { ColorKey } from '../types.ts';
import { formatRound } from './legend.ts';

const CLASSES = 6;
/** Without the last, a grey that would pass for "not known". */
const CATEGORY_COLORS = paletteNamed('Tableau10').colors.slice(0, -1);
const MOST_SHADES = 12;
const OTHER_COLOR = '#7a7a7a';

export interface ColorScale extends Pick<ColorKey, 'entries'> {
  colors: (string | undefined)[];
}

/** Limits that part rising `sorted` into classes of about equal count, with no more digits than that takes. */
function roundBreaks(sorted: number[], classes: number): number[] {
  const at = (share: number): number =>
    sorted[Math.min(sorted.length - 1, Math.floor(share * sorted.length))];
  const breaks = Array.from({ length: classes - 1 }, (_, k) => {
    const [low, middle, high] = [0.7, 1, 1.3].map((step) => at((k + step) / classes));
    for (let digits = 1; digits < 15; digits++) {
      const round = Number(middle.toPrecision(digits));
      if (round >= low && round <= high) return round;
    }
    return middle;
  });
  return [...new Set(breaks)].filter((limit) => limit > sorted[0]);
}

const isList = ({ kind }: Palette): boolean => kind === 'categorical' || kind === 'own';

/** With a `middle`, that many classes lie below a diverging palette's centre. */
function classColors(palette: Palette, count: number, middle?: number): string[] {
  if (isList(palette) && palette.colors.length >= count) return palette.colors.slice(0, count);
  const reach = middle === undefined ? 0 : Math.max(middle, count - middle);
  // The ends of a scheme are as white as the paper, or hide the borders.
  const inset = isList(palette) ? 0 : 0.1;
  const shareOf = (k: number): number =>
    middle === undefined
      ? inset + ((1 - 2 * inset) * k) / (count - 1 || 1)
      : 0.5 + (k + 0.5 - middle) / (2 * reach);
  return Array.from({ length: count }, (_, k) => palette.at(shareOf(k)));
}

/** Breaks for colouring by the values themselves. In classes of equal count, the top one would cover most of the map. */
export function breaksByArea(values: number[]): number[] {
  const sorted = values.filter((value) => value > 0).sort((a, b) => a - b);
  const mean = sum(sorted.map(Math.sqrt)) / sorted.length;
  const weighted = sorted.flatMap((value) => Array(Math.ceil((4 * Math.sqrt(value)) / mean)).fill(value));
  return roundBreaks(weighted, CLASSES);
}

/** Classes between the `given` breaks, or of about equal count, from light to dark; red and blue either side of zero if there are both signs. */
export function amountScale(amounts: number[], unit: string, asked?: Palette, given?: number[]): ColorScale {
  const sorted = amounts.filter(Number.isFinite).sort((a, b) => a - b);
  const diverges = sorted[0] < 0 && sorted[sorted.length - 1] > 0;
  const [below, above] = [sorted.filter((value) => value < 0), sorted.filter((value) => value >= 0)];
  const aboutZero = (): number[] => [
    ...roundBreaks(below, CLASSES / 2),
    0,
    ...roundBreaks(above, CLASSES / 2),
  ];
  const breaks = given ?? (diverges ? aboutZero() : roundBreaks(sorted, CLASSES));
  const scheme = asked ?? paletteNamed(diverges ? 'RdBu' : 'YlGnBu');
  const middle = scheme.kind === 'diverging' && breaks.includes(0) ? breaks.indexOf(0) + 1 : undefined;
  const palette = classColors(scheme, breaks.length + 1, middle);
  const shown = (value: number): string => formatRound(value) + unit;
  const labelOf = (k: number): string => {
    if (breaks.length === 0)
      return [...new Set([sorted[0], sorted[sorted.length - 1]])].map(shown).join(' to ');
    if (k === 0) return `under ${shown(breaks[0])}`;
    return shown(breaks[k - 1]) + (k === breaks.length ? ' or more' : ` to ${shown(breaks[k])}`);
  };
  return {
    colors: amounts.map((value) =>
      Number.isFinite(value) ? palette[breaks.filter((limit) => value >= limit).length] : undefined,
    ),
    entries: palette.map((color, k) => ({ color, label: labelOf(k) })),
  };
}

/** A colour for each of the commonest texts, and one for all the rest. */
export function categoryScale(texts: string[], asked?: Palette): ColorScale {
  const counts = new Map<string, number>();
  for (const text of texts.filter(Boolean)) counts.set(text, (counts.get(text) ?? 0) + 1);
  let palette = asked?.colors ?? CATEGORY_COLORS;
  if (asked && !isList(asked)) palette = classColors(asked, Math.min(counts.size, MOST_SHADES));
  const named = [...counts]
    .sort((a, b) => b[1] - a[1])
    .slice(0, palette.length)
    .map(([text]) => text)
    .sort(new Intl.Collator('en', { numeric: true }).compare);
  const entries = named.map((label, k) => ({ color: palette[k], label }));
  if (counts.size > named.length)
    entries.push({ color: OTHER_COLOR, label: `${counts.size - named.length} more` });
  const colors = texts.map((text) => (text ? (palette[named.indexOf(text)] ?? OTHER_COLOR) : undefined));
  return { colors, entries };
}
