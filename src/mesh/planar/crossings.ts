// `edges` are pairs of point numbers throughout.
import Flatbush from 'flatbush';
import { orient2d } from 'robust-predicates';

type Numbers = ArrayLike<number>;

/** Edges that follow one another are indexed in runs that share a box, which makes the search much shorter. */
const RUN_LENGTH = 8;

function boxesOf(points: Numbers, edges: Numbers, margin: number): Float64Array {
  const boxes = new Float64Array(2 * edges.length);
  for (let i = 0; i < edges.length; i += 2) {
    for (let axis = 0; axis < 2; axis++) {
      const from = points[2 * edges[i] + axis];
      const to = points[2 * edges[i + 1] + axis];
      boxes[2 * i + axis] = Math.min(from, to) - margin;
      boxes[2 * i + 2 + axis] = Math.max(from, to) + margin;
    }
  }
  return boxes;
}

/** Each run's first edge, then the end, and each run's box. */
function runsOf(edges: Numbers, boxes: Float64Array): { starts: number[]; bounds: number[] } {
  const starts: number[] = [];
  const bounds: number[] = [];
  for (let e = 0; 2 * e < edges.length; e++) {
    if (e % RUN_LENGTH === 0 || edges[2 * e - 1] !== edges[2 * e]) {
      starts.push(e);
      bounds.push(Infinity, Infinity, -Infinity, -Infinity);
    }
    for (let axis = 0, at = bounds.length - 4; axis < 2; axis++, at++) {
      bounds[at] = Math.min(bounds[at], boxes[4 * e + axis]);
      bounds[at + 2] = Math.max(bounds[at + 2], boxes[4 * e + 2 + axis]);
    }
  }
  starts.push(edges.length / 2);
  return { starts, bounds };
}

/** Visits, once each, the pairs of edges whose boxes meet when grown by `margin`. */
export function forNearbyEdges(
  points: Numbers,
  edges: Numbers,
  margin: number,
  visit: (e: number, other: number) => void,
): void {
  if (edges.length === 0) return;
  const boxes = boxesOf(points, edges, margin);
  const { starts, bounds } = runsOf(edges, boxes);
  const index = new Flatbush(starts.length - 1);
  for (let k = 0; k < bounds.length; k += 4)
    index.add(bounds[k], bounds[k + 1], bounds[k + 2], bounds[k + 3]);
  index.finish();
  const compareRuns = (run: number, other: number): void => {
    for (let i = starts[run]; i < starts[run + 1]; i++) {
      for (let j = Math.max(i + 1, starts[other]); j < starts[other + 1]; j++) {
        if (boxes[4 * i] > boxes[4 * j + 2] || boxes[4 * j] > boxes[4 * i + 2]) continue;
        if (boxes[4 * i + 1] <= boxes[4 * j + 3] && boxes[4 * j + 1] <= boxes[4 * i + 3]) visit(i, j);
      }
    }
  };
  for (let run = 0, k = 0; k < bounds.length; run++, k += 4) {
    for (const other of index.search(bounds[k], bounds[k + 1], bounds[k + 2], bounds[k + 3]))
      if (other >= run) compareRuns(run, other);
  }
}

function sideOf(points: Numbers, a: number, b: number, c: number): number {
  const x = points[2 * c];
  const y = points[2 * c + 1];
  // Shared corners are common, and would take the predicate's slow path.
  if ((x === points[2 * a] && y === points[2 * a + 1]) || (x === points[2 * b] && y === points[2 * b + 1]))
    return 0;
  return Math.sign(orient2d(points[2 * a], points[2 * a + 1], points[2 * b], points[2 * b + 1], x, y));
}

/** Exact. Edges that only touch, or that run along one another, do not cross. */
export function edgesCross(points: Numbers, edges: Numbers, e: number, other: number): boolean {
  const a = edges[2 * e];
  const b = edges[2 * e + 1];
  const c = edges[2 * other];
  const d = edges[2 * other + 1];
  return (
    b !== c &&
    sideOf(points, a, b, c) * sideOf(points, a, b, d) < 0 &&
    sideOf(points, c, d, a) * sideOf(points, c, d, b) < 0
  );
}

/** The pairs of edges that cross. */
export function countCrossings(points: Numbers, edges: Numbers): number {
  let count = 0;
  forNearbyEdges(points, edges, 0, (e, other) => {
    if (edgesCross(points, edges, e, other)) count++;
  });
  return count;
}
