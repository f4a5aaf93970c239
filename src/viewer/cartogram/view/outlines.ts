import type { Label } from '../../../engine/cartogram-vocabulary.ts';
import type { Bounds } from '../../../mesh/geometry.ts';

/** A map as lines to draw, with y down. Its figures are the features, and then each layer as one. */
export interface Outlines {
  /** x, y pairs. A ring ends on its first point, and a line of one point is a dot. */
  points: Float32Array;
  /** Line i owns `points[lineStarts[i]]` up to `points[lineStarts[i + 1]]`. */
  lineStarts: Uint32Array;
  /** Figure f owns lines `figureStarts[f]` up to `figureStarts[f + 1]`. */
  figureStarts: Uint32Array;
  /** Four numbers for each figure. */
  figureBounds: Float32Array;
  /** Those with an owner of -1 are the insets' captions. */
  labels: Label[];
  insets: Bounds[];
  bounds: Bounds;
}

/** A point of the map goes to `scale * point + (x, y)`, in CSS pixels. */
export interface Transform {
  scale: number;
  x: number;
  y: number;
}

/** In pixels. */
const DOT_RADIUS = 2;

/** Adds a figure to a path, in pixels, without the points that are less than `detail` from the last. */
export function traceFigure(
  path: CanvasPath,
  outlines: Outlines,
  figure: number,
  { scale, x, y }: Transform,
  detail: number,
): void {
  const { points, lineStarts, figureStarts } = outlines;
  for (let line = figureStarts[figure]; line < figureStarts[figure + 1]; line++) {
    const [first, end] = [lineStarts[line], lineStarts[line + 1]];
    const isDot = end - first === 2;
    path.moveTo(scale * points[first] + x + (isDot ? DOT_RADIUS : 0), scale * points[first + 1] + y);
    if (isDot) path.arc(scale * points[first] + x, scale * points[first + 1] + y, DOT_RADIUS, 0, 2 * Math.PI);
    for (let i = first + 2, last = first; i < end; i += 2) {
      const step = Math.abs(points[i] - points[last]) + Math.abs(points[i + 1] - points[last + 1]);
      if (i < end - 2 && scale * step < detail) continue;
      path.lineTo(scale * points[i] + x, scale * points[i + 1] + y);
      last = i;
    }
  }
}

/** Whether a figure's box meets another. */
export function figureMeets(outlines: Outlines, figure: number, [left, top, right, bottom]: Bounds): boolean {
  const [boxes, at] = [outlines.figureBounds, 4 * figure];
  return right >= boxes[at] && bottom >= boxes[at + 1] && left <= boxes[at + 2] && top <= boxes[at + 3];
}

export function figureHolds(outlines: Outlines, figure: number, x: number, y: number): boolean {
  if (!figureMeets(outlines, figure, [x, y, x, y])) return false;
  const { points, lineStarts, figureStarts } = outlines;
  let isInside = false;
  for (let line = figureStarts[figure]; line < figureStarts[figure + 1]; line++) {
    for (let i = lineStarts[line] + 2; i < lineStarts[line + 1]; i += 2) {
      const along = (y - points[i - 1]) / (points[i + 1] - points[i - 1]);
      if (points[i - 1] > y !== points[i + 1] > y && x < points[i - 2] + along * (points[i] - points[i - 2]))
        isInside = !isInside;
    }
  }
  return isInside;
}
