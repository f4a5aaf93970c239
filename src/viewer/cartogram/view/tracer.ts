import { arrange, labelScene, rescaled } from '../../../engine/cartogram-engine.ts';
import type { Snapshot } from '../../../engine/vocabulary.ts';
import { boundsOf } from '../../../mesh/geometry.ts';
import type { Outlines } from './outlines.ts';

/** The longer side of the undistorted map. */
const MAP_SIZE = 1000;
/** Iterations flash by, so they are traced to about a pixel. The first and last frames keep every point. */
const PASSING_DETAIL = MAP_SIZE / 700;
/** Small labels show once the map is zoomed. */
const LABEL_SIZES = { least: 1, overhanging: Infinity, usual: 16, most: 28 };

/** Traces the frames of one run, all at the place and scale of the first. */
export class Tracer {
  /** The length on the map of one unit of the outlines. */
  readonly unit: number;
  private readonly corner: number[];

  constructor(
    first: Snapshot,
    private readonly options: Parameters<typeof arrange>[1],
    private readonly hasLabels: boolean,
  ) {
    const [left, top, right, bottom] = arrange({ ...first, layers: [] }, options).bounds;
    this.unit = Math.max(right - left, bottom - top) / MAP_SIZE;
    this.corner = [left, top];
  }

  trace(map: Snapshot, isPassing: boolean): Outlines {
    const { unit, corner } = this;
    const scene = rescaled(arrange(map, this.options), 1 / unit, -corner[0] / unit, -corner[1] / unit);
    const figures = [
      ...scene.figures.map(({ shape, lines }) => [...shape.flat(), ...lines]),
      ...scene.layers.map((layer) => layer.flat()),
    ];
    const detail = isPassing ? PASSING_DETAIL : 0;
    const points: number[] = [];
    const lineStarts: number[] = [];
    const figureStarts = new Uint32Array(figures.length + 1);
    const figureBounds = new Float32Array(4 * figures.length);
    figures.forEach((lines, f) => {
      const first = points.length;
      for (const line of lines) {
        lineStarts.push(points.length);
        for (let i = 0; i < line.length; i += 2) {
          const step =
            Math.abs(line[i] - points[points.length - 2]) + Math.abs(line[i + 1] - points[points.length - 1]);
          if (i === 0 || i === line.length - 2 || step >= detail) points.push(line[i], line[i + 1]);
        }
      }
      figureStarts[f + 1] = lineStarts.length;
      figureBounds.set(boundsOf(points.slice(first)), 4 * f);
    });
    lineStarts.push(points.length);
    const sizes = this.hasLabels && !isPassing ? LABEL_SIZES : undefined;
    const { labels, frames } = labelScene(scene, map.regions, sizes);
    const captions = frames.flatMap(({ caption }) => (caption ? { ...caption, owner: -1 } : []));
    return {
      points: Float32Array.from(points),
      lineStarts: Uint32Array.from(lineStarts),
      figureStarts,
      figureBounds,
      labels: [...labels, ...captions],
      insets: scene.frames.map(({ bounds }) => bounds),
      bounds: scene.bounds,
    };
  }
}
