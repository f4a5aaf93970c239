// A regular grid carried back from a map onto a rectangle or a tube, as in the geometry images of Gu, Gortler and Hoppe
// (2002).

import { boundsOf } from '../../mesh/geometry.ts';
import type { Surface } from '../../mesh/mesh.ts';
import { liftPoints, NearestTriangle } from '../../mesh/spatial/nearest-triangle.ts';
import { sampleWith, type Tiling } from '../samples.ts';
import type { TriangleMesh } from '../types.ts';

/** A point this far from the map, as a share of the map's size, is not on it. */
const OFF_MAP = 1e-7;

/** Two triangles for each cell, row by row from the lower left. Round a tube, the last cell ends on the first column. */
export function gridTriangles([columns, rows]: readonly number[], isTube: boolean): Uint32Array {
  const width = isTube ? columns : columns + 1;
  const triangles = new Uint32Array(6 * columns * rows);
  for (let cell = 0; cell < columns * rows; cell++) {
    const [a, b] = [0, 1].map((k) => width * Math.floor(cell / columns) + (((cell % columns) + k) % width));
    triangles.set([a, b, b + width, a, b + width, a + width], 6 * cell);
  }
  return triangles;
}

/** Finds places on a rectangle or a tube, given as shares of its width and height. A tube's width counts from x = 0. */
export class SheetLocator extends NearestTriangle {
  readonly bounds: number[];
  readonly period: number;
  private readonly place = new Float64Array(3);

  constructor({ triangles, uncutVertex }: Surface, points: Float64Array, isTube: boolean) {
    super(liftPoints(points), triangles);
    this.bounds = boundsOf(points);
    const copy = uncutVertex.findIndex((original, v) => original !== v);
    this.period = isTube ? Math.abs(points[2 * copy] - points[2 * uncutVertex[copy]]) : 0;
  }

  /** Returns whether the place is on the map. If not, the nearest point that is has been found. */
  locate(across: number, up: number): boolean {
    const { place, period } = this;
    const [left, bottom, right, top] = this.bounds;
    const distanceAt = (x: number): number => {
      place.set([x, bottom + up * (top - bottom)]);
      this.find(place);
      return this.distance;
    };
    let x = period ? period * (across + Math.ceil(left / period - across)) : left + across * (right - left);
    for (let other = x + period; period > 0 && other <= right; other += period)
      if (distanceAt(other) < distanceAt(x)) x = other;
    return distanceAt(x) <= OFF_MAP * this.extent;
  }
}

/** `missing` are the inner vertices whose places are off the map, and which stand on the nearest edge of it. */
export function tileGrid(
  surface: Surface,
  points: Float64Array,
  [columns, rows]: readonly number[],
  isTube: boolean,
): Tiling & { missing: Uint32Array } {
  const locator = new SheetLocator(surface, points, isTube);
  const width = isTube ? columns : columns + 1;
  const missing: number[] = [];
  const samples = sampleWith(locator, width * (rows + 1), (v) => {
    const [column, row] = [v % width, Math.floor(v / width)];
    const isInner = row % rows > 0 && (isTube || column % columns > 0);
    if (!locator.locate(column / columns, row / rows) && isInner) missing.push(v);
  });
  return { samples, triangles: gridTriangles([columns, rows], isTube), missing: Uint32Array.from(missing) };
}

/** Joins the two triangles of each cell. The UVs are the grid's own, and fill the unit square. */
export function asQuads(
  mesh: TriangleMesh,
  [columns, rows]: readonly number[],
  isTube: boolean,
): TriangleMesh {
  const corners = (entries: Uint32Array): Uint32Array => entries.filter((_, h) => h % 6 < 3 || h % 6 === 5);
  const uvs = new Float64Array(2 * (columns + 1) * (rows + 1)).map((_, i) =>
    i % 2 ? Math.floor((i >> 1) / (columns + 1)) / rows : ((i >> 1) % (columns + 1)) / columns,
  );
  return {
    ...mesh,
    indices: corners(mesh.indices),
    faceStarts: new Uint32Array(columns * rows + 1).map((_, face) => 4 * face),
    uvs,
    ...(isTube && { uvIndices: corners(gridTriangles([columns, rows], false)) }),
    ...(mesh.normalIndices && { normalIndices: corners(mesh.normalIndices) }),
  };
}
