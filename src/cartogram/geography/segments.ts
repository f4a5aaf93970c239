import type { Shape } from './polygons.ts';

/** The borders of some shapes. Segment i starts at point i. */
export interface Segments {
  /** x, y pairs: the rings one after another. */
  points: Float64Array;
  /** Each segment's two points. */
  edges: Uint32Array;
  shapeOf: Uint32Array;
}

export function segmentsOf(shapes: Shape[]): Segments {
  const length = shapes.flat(2).reduce((total, ring) => total + ring.length, 0);
  const points = new Float64Array(length);
  const edges = new Uint32Array(length);
  for (let i = 0; i < length; i++) edges[i] = (i + 1) >> 1;
  const shapeOf = new Uint32Array(length / 2);
  let first = 0;
  shapes.forEach((shape, s) => {
    for (const ring of shape.flat()) {
      const end = first + ring.length / 2;
      points.set(ring, 2 * first);
      shapeOf.fill(s, first, end);
      edges[2 * end - 1] = first;
      first = end;
    }
  });
  return { points, edges, shapeOf };
}
