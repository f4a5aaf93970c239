import { boundsOf } from '../../mesh/geometry.ts';
import { liftPoints, NearestTriangle } from '../../mesh/spatial/nearest-triangle.ts';
import type { Tiling } from '../samples.ts';
import type { TriangleMesh } from '../types.ts';

/** A point this far from the map, as a share of the map's size, is not on it. */
const OFF_MAP = 1e-7;

/**
 * A grid over a rectangular map, row by row from the lower left, with two triangles for each cell. `offMap` counts the
 * inner points that missed the map, and stand on the nearest edge of it.
 */
export function tileGrid(
  triangles: Uint32Array,
  points: Float64Array,
  [columns, rows]: readonly number[],
): Tiling & { offMap: number } {
  const [left, bottom, right, top] = boundsOf(points);
  const search = new NearestTriangle(liftPoints(points), triangles);
  const sourceTriangles = new Uint32Array((columns + 1) * (rows + 1));
  const weights = new Float64Array(3 * sourceTriangles.length);
  const cells = new Uint32Array(6 * columns * rows);
  const place = new Float64Array(3);
  let offMap = 0;
  for (let row = 0, v = 0; row <= rows; row++) {
    for (let column = 0; column <= columns; column++, v++) {
      place[0] = left + (column / columns) * (right - left);
      place[1] = bottom + (row / rows) * (top - bottom);
      search.findFrom(sourceTriangles[v - 1] ?? 0, place);
      sourceTriangles[v] = search.triangle;
      weights.set(search.weights, 3 * v);
      if (column === columns || row === rows) continue;
      if (column > 0 && row > 0 && search.distance > OFF_MAP * search.extent) offMap++;
      cells.set(
        [v, v + 1, v + columns + 2, v, v + columns + 2, v + columns + 1],
        6 * (row * columns + column),
      );
    }
  }
  return { samples: { sourceTriangles, weights }, triangles: cells, offMap };
}

/** Joins the two triangles of each cell. The UVs are the grid's own, and fill the unit square. */
export function asQuads(mesh: TriangleMesh, [columns, rows]: readonly number[]): TriangleMesh {
  const corners = (entries: Uint32Array): Uint32Array => entries.filter((_, h) => h % 6 < 3 || h % 6 === 5);
  const uvs = new Float64Array(2 * (columns + 1) * (rows + 1)).map((_, i) =>
    i % 2 ? Math.floor((i >> 1) / (columns + 1)) / rows : ((i >> 1) % (columns + 1)) / columns,
  );
  return {
    ...mesh,
    indices: corners(mesh.indices),
    faceStarts: new Uint32Array(columns * rows + 1).map((_, face) => 4 * face),
    uvs,
    ...(mesh.normalIndices && { normalIndices: corners(mesh.normalIndices) }),
  };
}
