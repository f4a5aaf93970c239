import { group, labelElements, tenths, textElement } from '../../io/figure/svg-markup.ts';
import { BASELINE, LINE_HEIGHT, textWidth, wrapText } from '../../io/figure/text.ts';
import { sum } from '../../mesh/geometry.ts';
import { escapeXml } from '../../support/messages.ts';
import type { Cartogram } from '../types.ts';
import { areaLegend, capitalized } from './legend.ts';

export const INK = '#333333';
export const HATCHED = 'url(#no-data)';
/** In pixels. */
const FONT_SIZE = 14;
const LARGEST_SQUARE = 56;
const SWATCH = 16;
const ROW = 24;
const GAP = 18;

/** The keys to the areas and the colours, in a strip from `left`, `top`. `scale` is in pixels for a unit of the plane. */
export function legendOf(
  { report, caption, colorKey, frame }: Cartogram,
  hasMissing: boolean,
  scale: number,
  left: number,
  top: number,
  width: number,
): { elements: string[]; height: number } {
  const square = (x: number, middle: number, side: number, fill: string): string =>
    `<rect x="${tenths(x)}" y="${tenths(middle - side / 2)}" width="${side}" height="${side}" fill="${fill}" stroke="${INK}" stroke-width="0.6"/>`;
  const key = areaLegend(
    report.valuePerArea,
    frame?.measure || (caption ?? report.value ?? undefined),
    LARGEST_SQUARE / scale,
  );
  const side = Number((key.side * scale).toFixed(2));
  const indent = side > 0 ? side + 10 : 0;
  const lines = wrapText(capitalized(key.label), (width - indent) / FONT_SIZE);
  const keyHeight = Math.max(side, lines.length * FONT_SIZE * LINE_HEIGHT, ROW);
  const elements = [
    ...(side > 0 ? [square(left, top + keyHeight / 2, side, '#f0f0f0')] : []),
    ...labelElements({ x: left + indent, y: top + keyHeight / 2, size: FONT_SIZE, lines }),
  ];
  const entries = [...(colorKey?.entries ?? [])];
  if (hasMissing) entries.push({ color: HATCHED, label: 'No data' });

  // The colours stand beside the square if they fit on one row, and else flow under it.
  const widths = entries.map(({ label }) => SWATCH + 6 + FONT_SIZE * textWidth(label) + GAP);
  const needed = Math.max(sum(widths) - GAP, 1.1 * FONT_SIZE * textWidth(colorKey?.title ?? ''));
  const isBeside = indent + FONT_SIZE * textWidth(key.label) + 2 * GAP + needed <= width;
  const start = isBeside ? left + width - needed : left;
  let [x, y] = [
    start,
    isBeside ? top + Math.max(ROW / 2, (keyHeight - (colorKey ? ROW : 0)) / 2) : top + keyHeight + ROW,
  ];
  for (const line of wrapText(capitalized(colorKey?.title ?? ''), width / FONT_SIZE / 1.1)) {
    elements.push(textElement(x, y + BASELINE * FONT_SIZE, line, ' font-weight="bold"'));
    y += ROW;
  }
  entries.forEach(({ color, label }, e) => {
    if (x > start && x + widths[e] - GAP > left + width + 1) [x, y] = [start, y + ROW];
    elements.push(
      square(x, y, SWATCH, escapeXml(color)),
      textElement(x + SWATCH + 6, y + BASELINE * FONT_SIZE, label),
    );
    x += widths[e];
  });
  return {
    elements: group(`id="legend" font-size="${FONT_SIZE}" fill="${INK}"`, elements),
    height: Math.max(keyHeight, entries.length > 0 ? y + ROW / 2 - top : 0),
  };
}
