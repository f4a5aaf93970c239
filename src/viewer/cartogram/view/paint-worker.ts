// Paints one view. Thousands of regions take longer than a frame, and the page must not wait for them.

import { inkOn } from '../../../engine/cartogram-vocabulary.ts';
import type { Bounds } from '../../../mesh/geometry.ts';
import { answerCalls } from '../../shell/worker-calls.ts';
import { figureMeets, type Outlines, type Transform, traceFigure } from './outlines.ts';

/** Light, so that islands smaller than a pixel still show on the dark sea. */
const BORDER = '#e7ebf1';
const LAYER = '#10141a';
const MUTED = '#9ba7b8';
/** In CSS pixels. */
const FONT = { least: 7, most: 24 };
const DETAIL = 0.4;

export interface Subject {
  outlines: Outlines;
  /** For each feature, its colour, or none for points and lines. */
  fills: (string | undefined)[];
}

interface Order extends Transform {
  /** Left out if it is the same as last time. */
  subject?: Subject;
  width: number;
  height: number;
  pixelRatio: number;
  zoom: number;
}

type Context = OffscreenCanvasRenderingContext2D;

let subject: Subject;

function paintLabels(context: Context, { scale, x, y, width, height }: Order): void {
  context.textAlign = 'center';
  context.textBaseline = 'middle';
  for (const label of subject.outlines.labels) {
    const size = Math.min(FONT.most, scale * label.size);
    const [left, top] = [scale * label.x + x, scale * label.y + y];
    if (size < FONT.least || Math.abs(left - width / 2) > width || Math.abs(top - height / 2) > height)
      continue;
    context.font = `${size}px Arial, Helvetica, 'Liberation Sans', sans-serif`;
    const fill = subject.fills[label.owner];
    context.fillStyle = fill ? inkOn(fill) : MUTED;
    for (const [k, line] of label.lines.entries())
      context.fillText(line, left, top + 1.12 * size * (k - (label.lines.length - 1) / 2));
  }
}

function paint(order: Order): ImageBitmap {
  subject = order.subject ?? subject;
  const { outlines, fills } = subject;
  const { scale, x, y, width, height, pixelRatio, zoom } = order;
  const canvas = new OffscreenCanvas(Math.round(width * pixelRatio), Math.round(height * pixelRatio));
  // This keeps the work on this thread, and off the graphics process that the page shares.
  const context = canvas.getContext('2d', { willReadFrequently: true }) as Context;
  context.scale(pixelRatio, pixelRatio);
  context.lineJoin = 'round';
  const seen: Bounds = [-x / scale, -y / scale, (width - x) / scale, (height - y) / scale];
  const paths = Array.from(outlines.figureStarts.subarray(1), (_, f) => {
    const path = new Path2D();
    if (figureMeets(outlines, f, seen)) traceFigure(path, outlines, f, order, DETAIL);
    return path;
  });
  fills.forEach((fill, f) => {
    if (!fill) return;
    context.fillStyle = fill;
    context.fill(paths[f], 'evenodd');
  });
  const stroke = (some: Path2D[], color: string, lineWidth: number): void => {
    [context.strokeStyle, context.lineWidth] = [color, lineWidth];
    for (const path of some) context.stroke(path);
  };
  // Many small regions would drown in their borders.
  const borderWidth = Math.min(0.6, Math.max(0.15, (5 * zoom) / Math.sqrt(fills.length)));
  stroke(paths.slice(0, fills.length), BORDER, borderWidth);
  // A layer lies over land and sea, so it is dark on a light ground.
  stroke(paths.slice(fills.length), `${BORDER}88`, 1.8);
  stroke(paths.slice(fills.length), LAYER, 0.9);
  [context.strokeStyle, context.lineWidth] = [`${MUTED}66`, 1];
  for (const [left, top, right, bottom] of outlines.insets)
    context.strokeRect(scale * left + x, scale * top + y, scale * (right - left), scale * (bottom - top));
  paintLabels(context, order);
  return canvas.transferToImageBitmap();
}

export type Painter = { paint: typeof paint };
answerCalls({ paint });
