import { areaVector, type Vector3 } from '../../mesh/geometry.ts';
import type { SurfaceWalker } from '../../mesh/spatial/closest-point.ts';
import { newBox } from '../../mesh/spatial/triangle-tree.ts';
import type { ClosedSurface, Triangulation } from '../closed-surface.ts';
import { dot, newVector, triangleNormal } from '../triangle-measures.ts';

/** In bounding-box diagonals. */
const COINCIDENT = 1e-9;
/** Not a half: a triangle from one side of a plate to the other has its middle exactly half as far from one as from the other. */
const FAR_NEARER = 0.4;

const normal = newVector();
const other = newVector();
const point = new Float64Array(3);

/** The cosine between a direction and the normal of an old triangle, times the direction's length. */
export const alongNormal = ({ normals }: ClosedSurface, old: number, direction: Vector3): number =>
  normals[3 * old] * direction[0] + normals[3 * old + 1] * direction[1] + normals[3 * old + 2] * direction[2];

/** Whether the new triangle a, b, c has turned its back on the old surface. */
export function facesAway(
  source: ClosedSurface,
  walker: SurfaceWalker,
  positions: Float64Array,
  sourceTriangles: Uint32Array,
  a: number,
  b: number,
  c: number,
): boolean {
  areaVector(positions, a, b, c, normal);
  const most = -0.5 * Math.sqrt(dot(normal, normal));
  // On a thin part the middle may be nearest to the far side, so a corner must agree.
  if (
    alongNormal(source, sourceTriangles[a], normal) >= most &&
    alongNormal(source, sourceTriangles[b], normal) >= most &&
    alongNormal(source, sourceTriangles[c], normal) >= most
  )
    return false;
  // The walks start in an order that does not depend on which corner is named first.
  const [first, second, third] = [a, b, c].sort((p, q) => sourceTriangles[p] - sourceTriangles[q]);
  walker.walkUnder(positions, sourceTriangles, first, second, third);
  if (alongNormal(source, walker.triangle, normal) >= most || isTied(source, walker, most)) return false;
  // On a sharp wedge every walk can start and end on the wrong face, though the triangle lies on the right one.
  const [search, pieces] = [source.search(), source.pieces()];
  for (let k = 0; k < 3; k++)
    point[k] = (positions[3 * a + k] + positions[3 * b + k] + positions[3 * c + k]) / 3;
  search.findFrom(walker.triangle, point);
  const isFarNearer =
    search.distance < FAR_NEARER * walker.distance && pieces[search.triangle] === pieces[walker.triangle];
  return !(isFarNearer && alongNormal(source, search.triangle, normal) > -most);
}

/**
 * Whether a triangle of the walker's piece that does not oppose `normal` is just as near: across a crease, or on the
 * other side of a fin of no thickness.
 */
function isTied(source: ClosedSurface, walker: SurfaceWalker, most: number): boolean {
  const [search, pieces] = [source.search(), source.pieces()];
  walker.write(point);
  const count = search.tree.search(newBox().map((_, i) => point[i % 3] + (i < 3 ? -COINCIDENT : COINCIDENT)));
  return search.tree.found.slice(0, count).some((t) => {
    search.aim(point);
    search.tryTriangle(t);
    return (
      search.distance <= COINCIDENT &&
      pieces[t] === pieces[walker.triangle] &&
      alongNormal(source, t, normal) >= most
    );
  });
}

/** Whether triangle t bends back on a neighbour by more than a right angle, and faces away from the old surface. */
export function isFolded(
  source: ClosedSurface,
  walker: SurfaceWalker,
  mesh: Triangulation,
  sourceTriangles: Uint32Array,
  t: number,
): boolean {
  const { positions, triangles, twins } = mesh;
  triangleNormal(mesh, t, normal);
  for (let h = 3 * t; h < 3 * t + 3; h++) {
    if (twins[h] < 0 || dot(normal, triangleNormal(mesh, (twins[h] / 3) | 0, other)) > 0) continue;
    return facesAway(
      source,
      walker,
      positions,
      sourceTriangles,
      triangles[3 * t],
      triangles[3 * t + 1],
      triangles[3 * t + 2],
    );
  }
  return false;
}
