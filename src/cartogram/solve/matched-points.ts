// Gives the maps of a series the same points in the same order, so that they can be tweened. A segment gains a point
// wherever it crosses an edge of a year's mesh. It is given as many in every year as in the year where it has most, and
// the extra ones lie on its straight pieces, so no outline changes.

import { mapRings, type Shape } from '../geography/polygons.ts';
import type { State } from './solve.ts';

/** Adds points along the longest piece until there are `length` numbers. */
function padded(line: Float64Array, length: number): number[] {
  const points = [...line];
  const pieceAt = (i: number): number => Math.hypot(points[i + 2] - points[i], points[i + 3] - points[i + 1]);
  while (points.length < length) {
    let longest = 0;
    for (let i = 2; i + 2 < points.length; i += 2) if (pieceAt(i) > pieceAt(longest)) longest = i;
    points.splice(
      longest + 2,
      0,
      (points[longest] + points[longest + 2]) / 2,
      (points[longest + 1] + points[longest + 3]) / 2,
    );
  }
  return points;
}

/** The states with matching points. The regions have `shapes` before they are moved. */
export function withMatchedPoints(states: State[], shapes: Shape[]): State[] {
  const lengths = new Map<string, number>();
  return states.map((state) => {
    const move: State['move'] = (line, isClosed) => {
      if (line.length < 4) return state.move(line);
      const points: number[] = [];
      for (let i = 0; i < line.length - (isClosed ? 0 : 2); i += 2) {
        const j = (i + 2) % line.length;
        // Both sides of a border work from the same end, and so get the very same points.
        const [from, to] = (line[i] - line[j] || line[i + 1] - line[j + 1]) < 0 ? [i, j] : [j, i];
        const segment = Float64Array.of(line[from], line[from + 1], line[to], line[to + 1]);
        const key = String.fromCharCode(...new Uint16Array(segment.buffer));
        const length =
          lengths.get(key) ?? states.reduce((most, other) => Math.max(most, other.move(segment).length), 0);
        const image = padded(state.move(segment), length);
        lengths.set(key, length);
        for (let k = points.length > 0 ? 2 : 0; k < image.length; k += 2) {
          const at = from === i ? k : image.length - 2 - k;
          points.push(image[at], image[at + 1]);
        }
      }
      return Float64Array.from(isClosed ? points.slice(0, -2) : points);
    };
    return {
      ...state,
      move,
      shapes: () => shapes.map((shape) => mapRings(shape, (ring) => move(ring, true))),
    };
  });
}
