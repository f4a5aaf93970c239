// Labels that lie inside their regions, or reach a little beyond a large one. They never meet.

import polylabel from 'polylabel';
import type { TextBlock } from '../../io/figure/svg-markup.ts';
import { LINE_HEIGHT, textWidth, wrapText } from '../../io/figure/text.ts';
import { type Bounds, boundsOf } from '../../mesh/geometry.ts';
import { greatest } from '../../support/arrays.ts';
import { indexBoxes } from '../geography/polygon-search.ts';
import { type Polygon, polygonArea, type Shape, shapeArea } from '../geography/polygons.ts';
import type { CartogramRegion } from '../types.ts';

/** In font sizes: the room that is left round a label. */
const PADDING = 0.15;
/** Another line is worth having if the letters come out this much larger. */
const WORTH_A_LINE = 1.15;
/** A label is kept to this share of the side of a square of its region's area, so that sizes tell what matters. */
const SIZE_SHARE = 0.16;

/** The largest regions are named even if the name overhangs, as long as it covers no more than this share of their area. */
const OVERHANG = { regions: 60, share: 0.9 };

export interface Label extends TextBlock {
  /** The feature. */
  owner: number;
  overhangs?: boolean;
}

/** Font sizes, in the units of the shapes. */
export interface LabelSizes {
  least: number;
  /** That of a label which overhangs; Infinity for none. */
  overhanging: number;
  /** What a small region gets if it has the room. */
  usual: number;
  most: number;
}

const widthOf = (lines: string[]): number => Math.max(...lines.map(textWidth));
const sizeOf = (polygon: Polygon): number => Math.abs(polygonArea(polygon));

/** Half the side of the largest upright square about a point that no edge enters. */
function clearSquare(rings: number[][][], x: number, y: number): number {
  let least = Infinity;
  for (const ring of rings) {
    ring.forEach(([ax, ay], i) => {
      const [bx, by] = ring[(i + 1) % ring.length];
      const [u, v, du, dv] = [ax - x, ay - y, bx - ax, by - ay];
      // The square first touches an edge at one of its ends, or where it crosses a diagonal.
      for (const along of [0, (v - u) / (du - dv), -(u + v) / (du + dv)]) {
        if (along >= 0 && along <= 1)
          least = Math.min(least, Math.max(Math.abs(u + along * du), Math.abs(v + along * dv)));
      }
    });
  }
  return least;
}

/** The place is the pole of inaccessibility, found with the polygon squeezed until the text is square. */
function fitLines(polygon: Polygon, lines: string[], most: number): TextBlock {
  const width = widthOf(lines) + 2 * PADDING;
  const height = lines.length * LINE_HEIGHT + PADDING;
  const squeezed = (across: number, down: number): [number, number][][] =>
    polygon.map((ring) =>
      Array.from({ length: ring.length / 2 }, (_, i) => [ring[2 * i] / across, ring[2 * i + 1] / down]),
    );
  const rings = squeezed(width, height);
  const pole = polylabel(rings, most / 100);
  const size = pole.distance > 0 ? 2 * clearSquare(rings, pole[0], pole[1]) : 0;
  if (size > most) {
    // With room to spare, it looks best in the region's own middle.
    const [x, y] = polylabel(squeezed(1, 1), most / 20);
    if (2 * clearSquare(rings, x / width, y / height) >= most) return { x, y, size: most, lines };
  }
  return { x: pole[0] * width, y: pole[1] * height, size, lines };
}

function fitText(polygon: Polygon, text: string, least: number, most: number): TextBlock | undefined {
  const [left, top, right, bottom] = boundsOf(polygon[0]);
  const whole = textWidth(text);
  let best: TextBlock | undefined;
  let count = 0;
  for (const share of [1, 0.65, 0.42]) {
    const lines = wrapText(text, share * whole + 1e-9);
    if (lines.length <= count) continue;
    count = lines.length;
    const needed = Math.max(least, WORTH_A_LINE * (best?.size ?? 0));
    const room = Math.min(most, (right - left) / widthOf(lines), (bottom - top) / lines.length);
    if (room < needed) continue;
    const label = fitLines(polygon, lines, room);
    if (label.size >= needed) best = { ...label, size: Math.min(most, label.size) };
  }
  return best;
}

export function labelBounds({ x, y, size, lines }: TextBlock): Bounds {
  const [width, height] = [size * widthOf(lines), size * lines.length * LINE_HEIGHT];
  return [x - width / 2, y - height / 2, x + width / 2, y + height / 2];
}

export const boundsMeet = (a: Bounds, b: Bounds): boolean =>
  a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];

/** For each region, the first of its labels that fits in its largest polygon. Shapes have y down, and either winding. */
export function placeLabels(shapes: Shape[], regions: CartogramRegion[], sizes: LabelSizes): Label[] {
  const { least, overhanging, usual, most } = sizes;
  const texts = regions.map(({ labels, name }) => labels ?? [name]);
  const labels = shapes.flatMap((shape, owner) => {
    const polygon = greatest(shape, sizeOf) ?? [];
    const area = sizeOf(polygon);
    if (area < least * least) return [];
    const largest = Math.min(most, Math.max(usual, SIZE_SHARE * Math.sqrt(area)));
    for (const text of texts[owner]) {
      const label = fitText(polygon, text, least, largest);
      if (label) return { ...label, owner };
    }
    return [];
  });
  const named = new Set(labels.map(({ owner }) => owner));
  const taken = labels.map(labelBounds);
  const largestFirst = shapes
    .map((shape, owner) => ({ owner, shape, area: Math.abs(shapeArea(shape)) }))
    .sort((a, b) => b.area - a.area)
    .slice(0, OVERHANG.regions);
  for (const { owner, shape, area } of largestFirst) {
    if (named.has(owner) || regions[owner].status !== 'sized' || !(area > 0)) continue;
    const text = texts[owner].at(-1) ?? '';
    const lines = wrapText(text, Math.max(4.5, 0.6 * textWidth(text)));
    const polygon = greatest(shape, sizeOf);
    if (!text || overhanging ** 2 * textWidth(text) * LINE_HEIGHT > OVERHANG.share * area) continue;
    const label = { ...fitLines(polygon, lines, overhanging), size: overhanging, owner, overhangs: true };
    const room = labelBounds({ ...label, size: 1.15 * overhanging });
    if (taken.some((other) => boundsMeet(other, room))) continue;
    taken.push(room);
    labels.push(label);
  }
  if (labels.length === 0) return [];
  // Regions overlap only where one was left lying under others.
  const index = indexBoxes(labels.map(labelBounds));
  return labels.filter((label, l) => index.search(...labelBounds(label), (other) => other < l).length === 0);
}
