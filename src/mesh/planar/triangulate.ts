import Constrainautor from '@kninnug/constrainautor';
import cdt2d from 'cdt2d';
import Delaunator from 'delaunator';
import { orient2d } from 'robust-predicates';
import { attempt } from '../../messages.ts';
import { findTwins, groupByKey, nextHalfEdge, triangleOf } from '../topology.ts';

/** cdt2d is exact throughout, but its time grows with the square of the number of points. */
const SMALL_JOB = 16;
/** It takes over up to these sizes where the other library refuses an edge, and where that goes round in a circle. */
const RESORT = { refused: 200, circling: 10_000 };
const TESTS_PER_POINT = 100;

function triangulateSmall(points: Float64Array, edges: ArrayLike<number>): Uint32Array {
  const pairs = (values: ArrayLike<number>): number[][] =>
    Array.from({ length: values.length / 2 }, (_, i) => [values[2 * i], values[2 * i + 1]]);
  return Uint32Array.from(cdt2d(pairs(points), pairs(edges)).flat());
}

/** Its flips can go round in a circle among nearly collinear points, so each edge gets only so many tests. */
class BoundedConstrainer extends Constrainautor {
  testsLeft = 0;

  protected override intersectSegments(p1: number, p2: number, p3: number, p4: number): boolean {
    if (this.testsLeft-- < 0) throw new Error('Infinite loop');
    return super.intersectSegments(p1, p2, p3, p4);
  }
}

function triangulateBulk(points: Float64Array, edges: ArrayLike<number>): Uint32Array {
  const delaunay = new Delaunator(points);
  const constrainer = new BoundedConstrainer(delaunay);
  try {
    for (let e = 0; e < edges.length; e += 2) {
      constrainer.testsLeft = TESTS_PER_POINT * points.length;
      constrainer.constrainOne(edges[e], edges[e + 1]);
    }
  } catch (error) {
    if (points.length > 2 * RESORT[/^Infinite loop/.test((error as Error).message) ? 'circling' : 'refused'])
      throw error;
    return triangulateSmall(points, edges);
  }
  return delaunay.triangles.slice();
}

/** Turns clockwise triangles round. The two libraries disagree on which way is up. */
function makeAnticlockwise(points: Float64Array, triangles: Uint32Array): void {
  for (let h = 0; h < triangles.length; h += 3) {
    const [a, b, c] = [2 * triangles[h], 2 * triangles[h + 1], 2 * triangles[h + 2]];
    if (orient2d(points[a], points[a + 1], points[b], points[b + 1], points[c], points[c + 1]) > 0) {
      triangles[h + 1] = c / 2;
      triangles[h + 2] = b / 2;
    }
  }
}

/** The triangles reached from the left side of the edges without crossing one, unless the edges leak. */
function leftOfEdges(all: Uint32Array, count: number, edges: ArrayLike<number>): Uint32Array | undefined {
  const twins = findTwins(all, count);
  const { starts, entries } = groupByKey(all, count);
  const isEdge = new Uint8Array(all.length);
  const pending: number[] = [];
  for (let e = 0; e < edges.length; e += 2) {
    let h = -1;
    for (let k = starts[edges[e]]; k < starts[edges[e] + 1]; k++)
      if (all[nextHalfEdge(entries[k])] === edges[e + 1]) h = entries[k];
    if (h < 0) return undefined;
    isEdge[h] = 1;
    pending.push(h);
  }
  const reached = new Uint8Array(all.length / 3);
  for (let entry = pending.pop(); entry !== undefined; entry = pending.pop()) {
    const t = triangleOf(entry);
    if (reached[t]) continue;
    reached[t] = 1;
    for (let h = 3 * t; h < 3 * t + 3; h++) {
      if (isEdge[h]) continue;
      if (twins[h] < 0 || isEdge[twins[h]]) return undefined;
      pending.push(twins[h]);
    }
  }
  let length = 0;
  for (let h = 0; h < all.length; h++) if (reached[triangleOf(h)]) all[length++] = all[h];
  return all.slice(0, length);
}

/**
 * The constrained Delaunay triangulation of the region on the left of closed loops of directed `edges`
 * (pairs of point numbers): outlines run anticlockwise and holes clockwise. Triangles are anticlockwise, and
 * points outside the region go unused. Returns undefined if edges cross, or pass through or repeat a point.
 */
export function triangulateRegion(points: Float64Array, edges: ArrayLike<number>): Uint32Array | undefined {
  const pointCount = points.length / 2;
  // Both libraries throw plain errors for edges that cannot be kept.
  const all = attempt(() => (pointCount <= SMALL_JOB ? triangulateSmall : triangulateBulk)(points, edges));
  if (!all) return undefined;
  makeAnticlockwise(points, all);
  return leftOfEdges(all, pointCount, edges);
}
