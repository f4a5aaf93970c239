// Gives the maps of a series the same points in the same order, so that they can be tweened. A segment gains a point
// wherever it crosses an edge of a year's mesh. It is given as many in every year as in the year where it has most, and
// the extra ones lie on its straight pieces, so no outline changes.

import { GrowingArray } from '../../support/arrays.ts';
import { lowerFirst, type Move } from '../geography/polygons.ts';

/** Adds points along the longest piece until there are `length` numbers. */
function padded(line: Float64Array, length: number): number[] {
  const points = [...line];
  const pieceAt = (i: number): number => Math.hypot(points[i + 2] - points[i], points[i + 3] - points[i + 1]);
  while (points.length < length) {
    let longest = 0;
    for (let i = 2; i + 2 < points.length; i += 2) if (pieceAt(i) > pieceAt(longest)) longest = i;
    const [x, y, nextX, nextY] = points.slice(longest, longest + 4);
    points.splice(longest + 2, 0, (x + nextX) / 2, (y + nextY) / 2);
  }
  return points;
}

/** A `move` that takes each segment's image, from its lower end, from `imageOf`. A point is a segment of no length. */
const bySegments =
  (imageOf: (segment: Float64Array) => number[]): Move =>
  (line, isClosed) => {
    if (line.length === 2) return Float64Array.from(imageOf(Float64Array.of(...line, ...line)).slice(0, 2));
    const points: number[] = [];
    for (let i = 0; i < line.length - (isClosed ? 0 : 2); i += 2) {
      const j = (i + 2) % line.length;
      const [from, to] = lowerFirst(line, i, j);
      const image = imageOf(Float64Array.of(line[from], line[from + 1], line[to], line[to + 1]));
      for (let k = points.length > 0 ? 2 : 0; k < image.length; k += 2) {
        const at = from === i ? k : image.length - 2 - k;
        points.push(image[at], image[at + 1]);
      }
    }
    return Float64Array.from(isClosed ? points.slice(0, -2) : points);
  };

const keyOf = (segment: Float64Array): string => String.fromCharCode(...new Uint16Array(segment.buffer));

/** Keeps where each year's segments went. The years' meshes would take ten times the memory. */
export class PointMatcher {
  private readonly numbers = new Map<string, number>();
  private readonly segments: Float64Array[] = [];
  /** For each segment, the most numbers that its image has had. */
  private readonly lengths: number[] = [];

  /** `drawAll` must move every line that is ever asked for. */
  constructor(drawAll: (move: Move) => void) {
    const collect = (segment: Float64Array): number[] => {
      if (!this.numbers.has(keyOf(segment)))
        this.numbers.set(keyOf(segment), this.segments.push(segment) - 1);
      return [...segment];
    };
    drawAll(bySegments(collect));
  }

  /** The same move with matching points. Use it only when all the years have been added. */
  add(move: Move): Move {
    const images = new GrowingArray(Float64Array);
    const starts = new Uint32Array(this.segments.length + 1);
    for (const [s, segment] of this.segments.entries()) {
      for (const value of move(segment)) images.push(value);
      starts[s + 1] = images.length;
      this.lengths[s] = Math.max(this.lengths[s] ?? 0, starts[s + 1] - starts[s]);
    }
    return bySegments((segment) => {
      const s = this.numbers.get(keyOf(segment)) as number;
      return padded(images.items.subarray(starts[s], starts[s + 1]), this.lengths[s]);
    });
  }
}
