import type { Label } from './labels.ts';
import { BASELINE, LINE_HEIGHT } from './text.ts';

// The small pieces that an SVG is written in.

/** In pixels: points closer than this to the last are left out, and the rest are rounded to a tenth. */
const DETAIL = 0.3;

/** XML cannot hold most control characters or half a surrogate pair, not even as references. */
export function escapeXml(text: string): string {
  return text
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ')
    .replace(/[<>&"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

export const tenths = (value: number): number => Math.round(10 * value) / 10;

export function pathData(line: Float64Array, isClosed: boolean): string {
  const points: string[] = [];
  for (let i = 0, last = 0; i < line.length; i += 2) {
    const isEnd = i === 0 || i === line.length - 2;
    if (!isEnd && Math.abs(line[i] - line[last]) + Math.abs(line[i + 1] - line[last + 1]) < DETAIL) continue;
    points.push(`${tenths(line[i])},${tenths(line[i + 1])}`);
    last = i;
  }
  return points.length > 0 ? `M${points.join('L')}${isClosed ? 'Z' : ''}` : '';
}

export function dotData([x, y]: Float64Array, radius: number): string {
  const half = (way: number): string => `a${radius},${radius} 0 1 1 ${2 * radius * way},0`;
  return `M${tenths(x - radius)},${tenths(y)}${half(1)}${half(-1)}z`;
}

export function textElement(x: number, y: number, text: string, attributes = ''): string {
  return `<text x="${tenths(x)}" y="${tenths(y)}"${attributes}>${escapeXml(text)}</text>`;
}

/** One element for each line, which every drawing program reads alike. */
export function labelElements({ x, y, size, lines }: Omit<Label, 'owner'>, attributes = ''): string[] {
  const shown = Math.floor(10 * size) / 10;
  return lines.map((line, k) =>
    textElement(
      x,
      y + shown * ((k - (lines.length - 1) / 2) * LINE_HEIGHT + BASELINE),
      line,
      ` font-size="${shown}"${attributes}`,
    ),
  );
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
