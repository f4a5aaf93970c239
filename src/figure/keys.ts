// What stands under a figure's map: a colour bar or a list of labels, and the key to its areas.

import { group, tenths, textElement } from '../io/figure/svg-markup.ts';
import { textWidth } from '../io/figure/text.ts';
import { grouped, roundDown } from '../messages.ts';
import { type Color, type ColorScale, hexOf } from './color-scale.ts';

/** Markup whose top left corner is at the origin. */
export interface Key {
  parts: string[];
  width: number;
  height: number;
}

export const KEY_FONT_SIZE = 15;
const BAR = { width: 320, height: 14, top: 24, stops: 128 };
const LARGEST_SQUARE = 56;
const ROW = 22;
const STROKE = ' stroke="#333333" stroke-width="0.7"';

function written(value: number): string {
  const isExtreme = value !== 0 && (Math.abs(value) >= 1e7 || Math.abs(value) < 1e-4);
  const plain = Number.isInteger(value) && Math.abs(value) >= 1e4 ? grouped(value) : String(value);
  return (isExtreme ? value.toExponential() : plain).replace('-', '−');
}

/** A pointed end says that some values lie beyond it. */
export function colorBar(
  { low, high, ticks, isClipped }: NonNullable<ColorScale['bar']>,
  colorOf: (value: number) => Color,
  caption: string,
): Key {
  const { width, height, top, stops } = BAR;
  const [left, right, bottom] = [height, height + width, top + height];
  const colors = Array.from(
    { length: stops + 1 },
    (_, k) =>
      `<stop offset="${k / stops}" stop-color="${hexOf(colorOf(low + ((high - low) * k) / stops))}"/>`,
  );
  const tip = (x: number, way: number, isThere: boolean): string =>
    isThere ? `L${x + way * height},${top + height / 2}` : '';
  const xOf = (value: number): number => left + (width * (value - low)) / (high - low);
  const numbers = ticks.map((tick) => textElement(xOf(tick), bottom + 20, written(tick)));
  const parts = [
    `<linearGradient id="scale" gradientUnits="userSpaceOnUse" x1="${left}" x2="${right}" y1="0" y2="0">${colors.join('')}</linearGradient>`,
    `<path d="M${left},${top}H${right}${tip(right, 1, isClipped[1])}L${right},${bottom}H${left}${tip(left, -1, isClipped[0])}Z" fill="url(#scale)"${STROKE}/>`,
    `<path d="${ticks.map((tick) => `M${tenths(xOf(tick))},${bottom}v4`).join('')}"${STROKE}/>`,
    textElement(left, top - 9, caption),
    ...group('text-anchor="middle"', numbers),
  ];
  return { parts, width: right + height, height: bottom + 24 };
}

/** In columns, as many as fit in `width`. */
export function labelList(entries: { name: string; color: Color }[], width: number): Key {
  const column = 40 + KEY_FONT_SIZE * Math.max(0, ...entries.map(({ name }) => textWidth(name)));
  const rows = Math.ceil(entries.length / Math.max(1, Math.floor(width / column)));
  const parts = entries.flatMap(({ name, color }, i) => {
    const [x, y] = [column * Math.floor(i / rows), ROW * (i % rows)];
    return [
      `<rect x="${tenths(x)}" y="${y}" width="14" height="14" fill="${hexOf(color)}"${STROKE}/>`,
      textElement(x + 20, y + 12.5, name),
    ];
  });
  return { parts, width, height: ROW * rows };
}

/** A square of a round area. `scale` is the area on the page of a unit of the surface's. */
export function areaKey(scale: number, unit?: string): Key {
  const area = roundDown(LARGEST_SQUARE ** 2 / scale);
  const side = tenths(Math.sqrt(scale * area));
  const text = `${written(area)} ${unit ? `${unit}²` : 'square units'}`;
  const parts = [
    `<rect width="${side}" height="${side}" fill="none"${STROKE}/>`,
    textElement(side + 8, side / 2 + 5, text),
  ];
  return { parts, width: side + 8 + KEY_FONT_SIZE * textWidth(text), height: side };
}
