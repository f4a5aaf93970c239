import { escapeXml } from '../../messages.ts';
import { BASELINE, LINE_HEIGHT } from './text.ts';

// The small pieces that an SVG is written in.

/** In pixels: a line is simplified to within this, and its points are rounded to a tenth. */
const DETAIL = 0.1;

export const tenths = (value: number): number => Math.round(10 * value) / 10;

/** The points of a line that the method of Douglas and Peucker (1973) keeps, in order. */
function keptPoints(line: Float64Array): number[] {
  const kept = [0];
  for (const ends = [line.length - 2]; ends.length > 0; ) {
    const [from, to] = [kept[kept.length - 1], ends[ends.length - 1]];
    const [dx, dy] = [line[to] - line[from], line[to + 1] - line[from + 1]];
    let [furthest, most] = [-1, DETAIL ** 2];
    for (let i = from + 2; i < to; i += 2) {
      const x = line[i] - line[from];
      const y = line[i + 1] - line[from + 1];
      const along = Math.min(1, Math.max(0, (x * dx + y * dy) / (dx * dx + dy * dy) || 0));
      const distance = (x - along * dx) ** 2 + (y - along * dy) ** 2;
      if (distance > most) [furthest, most] = [i, distance];
    }
    if (furthest < 0) kept.push(ends.pop() as number);
    else ends.push(furthest);
  }
  return kept;
}

export function pathData(line: Float64Array, isClosed: boolean): string {
  if (line.length === 0) return '';
  const points = keptPoints(line).map((i) => `${tenths(line[i])},${tenths(line[i + 1])}`);
  return `M${points.join('L')}${isClosed ? 'Z' : ''}`;
}

export function dotData([x, y]: Float64Array, radius: number): string {
  const half = (way: number): string => `a${radius},${radius} 0 1 1 ${2 * radius * way},0`;
  return `M${tenths(x - radius)},${tenths(y)}${half(1)}${half(-1)}z`;
}

export const textElement = (x: number, y: number, text: string, attributes = ''): string =>
  `<text x="${tenths(x)}" y="${tenths(y)}"${attributes}>${escapeXml(text)}</text>`;

/** Lines of text, by their middle and their font size. */
export interface TextBlock {
  x: number;
  y: number;
  size: number;
  lines: string[];
}

/** One element for each line, which every drawing program reads alike. */
export function labelElements({ x, y, size, lines }: TextBlock, attributes = ''): string[] {
  const shown = Math.floor(10 * size) / 10;
  const baseline = (k: number): number => y + shown * ((k - (lines.length - 1) / 2) * LINE_HEIGHT + BASELINE);
  return lines.map((line, k) => textElement(x, baseline(k), line, ` font-size="${shown}"${attributes}`));
}

export const group = (attributes: string, children: string[]): string[] =>
  children.length > 0 ? [`<g ${attributes}>`, ...children, '</g>'] : [];

/** Makes names into ids that XML and CSS both take, each different from those before it and from `reserved`. */
export function idMaker(reserved: string[]): (name: string) => string {
  const uses = new Map(reserved.map((id) => [id, 1]));
  return (name) => {
    const plain = name
      .normalize('NFKD')
      .replace(/\p{M}/gu, '')
      .replace(/[^\p{L}\d]+|[ªµº]/gu, '-')
      .replace(/^-|-$/g, '');
    const stem = /^\p{L}/u.test(plain) ? plain : `region-${plain}`;
    let id = stem;
    while (uses.has(id)) {
      uses.set(stem, (uses.get(stem) ?? 0) + 1);
      id = `${stem}-${uses.get(stem)}`;
    }
    uses.set(id, 1);
    return id;
  };
}
