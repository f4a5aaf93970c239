// Labels that lie wholly inside their regions, and so never meet.

import Flatbush from 'flatbush';
import polylabel from 'polylabel';
import { type Bounds, boundsOf } from '../../mesh/geometry.ts';
import { type Polygon, polygonArea, type Shape } from '../geography/polygons.ts';
import { LINE_HEIGHT, textWidth, wrapText } from './text.ts';

/** In font sizes: the room that is left round a label. */
const PADDING = 0.15;
/** Another line is worth having if the letters come out this much larger. */
const WORTH_A_LINE = 1.15;
/** A label is kept to this share of the side of a square of its region's area, so that sizes tell what matters. */
const SIZE_SHARE = 0.16;

export interface Label {
  /** The feature. */
  owner: number;
  /** Its middle. */
  x: number;
  y: number;
  size: number;
  lines: string[];
}

/** Font sizes, in the units of the shapes. */
export interface LabelSizes {
  least: number;
  /** What a small region gets if it has the room. */
  usual: number;
  most: number;
}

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
function fitLines(polygon: Polygon, lines: string[], most: number): Omit<Label, 'owner'> {
  const width = Math.max(...lines.map(textWidth)) + 2 * PADDING;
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

function fitText(
  polygon: Polygon,
  text: string,
  least: number,
  most: number,
): Omit<Label, 'owner'> | undefined {
  const [left, top, right, bottom] = boundsOf(polygon[0]);
  const whole = textWidth(text);
  let best: Omit<Label, 'owner'> | undefined;
  let count = 0;
  for (const share of [1, 0.65, 0.42]) {
    const lines = wrapText(text, share * whole + 1e-9);
    if (lines.length <= count) continue;
    count = lines.length;
    const needed = Math.max(least, WORTH_A_LINE * (best?.size ?? 0));
    const room = Math.min(
      most,
      (right - left) / Math.max(...lines.map(textWidth)),
      (bottom - top) / lines.length,
    );
    if (room < needed) continue;
    const label = fitLines(polygon, lines, room);
    if (label.size >= needed) best = { ...label, size: Math.min(most, label.size) };
  }
  return best;
}

export function labelBounds({ x, y, size, lines }: Omit<Label, 'owner'>): Bounds {
  const [width, height] = [size * Math.max(...lines.map(textWidth)), size * lines.length * LINE_HEIGHT];
  return [x - width / 2, y - height / 2, x + width / 2, y + height / 2];
}

export const boundsMeet = (a: Bounds, b: Bounds): boolean =>
  a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];

/** For each shape, the first of its `texts` that fits in its largest polygon. Shapes have y down, and either winding. */
export function placeLabels(shapes: Shape[], texts: string[][], { least, usual, most }: LabelSizes): Label[] {
  const labels = shapes.flatMap((shape, owner) => {
    const areas = shape.map((polygon) => Math.abs(polygonArea(polygon)));
    const area = areas.reduce((largest, other) => Math.max(largest, other), 0);
    if (area < least * least) return [];
    const largest = Math.min(most, Math.max(usual, SIZE_SHARE * Math.sqrt(area)));
    for (const text of texts[owner]) {
      const label = fitText(shape[areas.indexOf(area)], text, least, largest);
      if (label) return { ...label, owner };
    }
    return [];
  });
  if (labels.length === 0) return [];
  // Regions overlap only where one was left lying under others.
  const index = new Flatbush(labels.length);
  for (const label of labels) index.add(...labelBounds(label));
  index.finish();
  return labels.filter((label, l) => index.search(...labelBounds(label), (other) => other < l).length === 0);
}
