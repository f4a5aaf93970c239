import { boundsOf } from '../../mesh/geometry.ts';
import { shapeOf } from '../geography/geojson.ts';
import type { Cartogram, Inset, SeriesFrame } from '../types.ts';

/** What the pictures of a series share, so that nothing but the land moves from one to the next. */
export function seriesFrame(years: Cartogram[], insets: Inset[], measure: string): SeriesFrame {
  const reach: SeriesFrame['reach'] = [];
  const insetSizes = insets.map(() => [0, 0]);
  for (const { geojson } of years) {
    const shapes = geojson.features.map(({ geometry }) => shapeOf(geometry));
    for (const [f, shape] of shapes.entries())
      reach[f] = shape.map(([outline], p) => boundsOf([...(reach[f]?.[p] ?? []), ...boundsOf(outline)]));
    for (const [i, { polygons, upright: [a, b, c, d] = [1, 0, 0, 1] }] of insets.entries()) {
      const points = polygons.flatMap(([f, p]) => [...shapes[f][p][0]]);
      const box = boundsOf(
        points.map((value, k) => (k % 2 ? c * points[k - 1] + d * value : a * value + b * points[k + 1])),
      );
      insetSizes[i] = insetSizes[i].map((most, axis) => Math.max(most, box[axis + 2] - box[axis]));
    }
  }
  const hasMissing = years.some(({ regions }) => regions.some(({ status }) => status === 'missing'));
  return { reach, insetSizes, measure, hasMissing };
}
