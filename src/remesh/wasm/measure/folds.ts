import { lesser, Vector } from '../geometry';
import { normalOf } from '../mesh/adjacency';
import { halfEdgeCount, triangles, twins } from '../mesh/half-edges';
import { positions, sourceTriangles } from '../mesh/vertices';
import { source } from '../source';
import { Box, rounded } from '../triangle-tree';

/** In bounding-box diagonals. */
const COINCIDENT = 1e-9;
/** Not a half: a triangle from one side of a plate to the other has its middle exactly half as far from one as from the other. */
const FAR_NEARER = 0.4;

const normal = new Vector();
const other = new Vector();
const point = new Vector();
const box = new Box();

/** Walks to the old triangle under the middle of a new one, in an order that does not depend on which corner is named first. */
export function walkUnder(a: i32, b: i32, c: i32): i32 {
  const walker = source.walker;
  const first = min(sourceTriangles[a], min(sourceTriangles[b], sourceTriangles[c]));
  const last = max(sourceTriangles[a], max(sourceTriangles[b], sourceTriangles[c]));
  walker.aim(point.middle(positions, a, b, c));
  walker.walkFrom(first);
  walker.walkFrom(sourceTriangles[a] + sourceTriangles[b] + sourceTriangles[c] - first - last);
  walker.walkFrom(last);
  return walker.triangle;
}

/** The least cosine between `direction` and the old surface at three vertices, times its length. */
export function leastAlongNormals(a: i32, b: i32, c: i32, direction: Vector): f64 {
  return lesser(
    source.alongNormal(sourceTriangles[a], direction),
    lesser(
      source.alongNormal(sourceTriangles[b], direction),
      source.alongNormal(sourceTriangles[c], direction),
    ),
  );
}

/** Whether the new triangle a, b, c has turned its back on the old surface. */
export function facesAway(a: i32, b: i32, c: i32): bool {
  // On a thin part the middle may be nearest to the far side, so a corner must agree.
  const most = -0.5 * normal.normal(positions, a, b, c).length;
  if (leastAlongNormals(a, b, c, normal) >= most) return false;
  const under = walkUnder(a, b, c);
  if (source.alongNormal(under, normal) >= most || isTied(most)) return false;
  // On a sharp wedge every walk can start and end on the wrong face, though the triangle lies on the right one.
  const search = source.search;
  search.findFrom(under, point.middle(positions, a, b, c));
  const isFarNearer =
    search.distance < FAR_NEARER * source.walker.distance && source.areConnected(search.triangle, under);
  return !(isFarNearer && source.alongNormal(search.triangle, normal) > -most);
}

/**
 * Whether a triangle of the walker's piece that does not oppose `normal` is just as near: across a crease, or on the
 * other side of a fin of no thickness.
 */
function isTied(most: f64): bool {
  const search = source.search;
  const found = search.tree.search(
    box
      .empty()
      .enclose(rounded(source.walker.point(point)))
      .widen(COINCIDENT),
  );
  search.aim(point);
  for (let i = 0; i < found.length; i++) {
    const t = found.items[i];
    if (source.alongNormal(t, normal) < most || !source.areConnected(t, source.walker.triangle)) continue;
    if (search.tryTriangle(t) <= COINCIDENT * COINCIDENT) return true;
  }
  return false;
}

/** Whether triangle t bends back on a neighbour by more than a right angle, and faces away from the old surface. */
export function isFolded(t: i32): bool {
  normalOf(t, normal);
  for (let h = 3 * t; h < 3 * t + 3; h++)
    if (twins[h] >= 0 && !(normal.dot(normalOf(twins[h] / 3, other)) > 0))
      return facesAway(triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2]);
  return false;
}

export function countFolds(): i32 {
  let count = 0;
  for (let t = 0; t < halfEdgeCount / 3; t++) if (isFolded(t)) count++;
  return count;
}
