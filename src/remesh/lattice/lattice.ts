import { boundsOf, signedArea } from '../../mesh/geometry.ts';
import type { Samples } from '../samples.ts';
import { CELL_AREA } from '../sizing.ts';

/** An irrational shift keeps the rows off the edges of regular grids. */
const SHIFT = Math.SQRT2 - 1;

/**
 * The points of a triangular lattice that fall on the map, in the order of their triangles. Scanning each
 * triangle locates them all in linear time, and gives each layer its own where a map overlaps itself.
 */
export function sampleLattice(points: Float64Array, triangles: Uint32Array, spacing: number): Samples {
  const [left, bottom] = boundsOf(points);
  // Sheared so that the lattice is the integer grid.
  const grid = new Float64Array(points.length);
  for (let i = 0; i < points.length; i += 2) {
    grid[i + 1] = (points[i + 1] - bottom) / (spacing * CELL_AREA) + SHIFT;
    grid[i] = (points[i] - left) / spacing - grid[i + 1] / 2 + SHIFT;
  }
  const sourceTriangles: number[] = [];
  const weights: number[] = [];
  for (let t = 0; t < triangles.length / 3; t++) {
    scanTriangle(grid, triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2], weights);
    while (3 * sourceTriangles.length < weights.length) sourceTriangles.push(t);
  }
  return { sourceTriangles: Uint32Array.from(sourceTriangles), weights: Float64Array.from(weights) };
}

/** Where a side crosses a row, or NaN. Both of the side's triangles get the very same number. */
function crossing(grid: Float64Array, a: number, b: number, row: number): number {
  const low = grid[2 * a + 1] < grid[2 * b + 1] ? 2 * a : 2 * b;
  const high = 2 * (a + b) - low;
  if (row < grid[low + 1] || row >= grid[high + 1]) return Number.NaN;
  return grid[low] + ((row - grid[low + 1]) / (grid[high + 1] - grid[low + 1])) * (grid[high] - grid[low]);
}

function scanTriangle(grid: Float64Array, a: number, b: number, c: number, weights: number[]): void {
  const x = grid[2 * a];
  const y = grid[2 * a + 1];
  const top = Math.max(y, grid[2 * b + 1], grid[2 * c + 1]);
  const doubleArea = 2 * signedArea(grid, a, b, c);
  if (doubleArea === 0) return;
  for (let row = Math.ceil(Math.min(y, grid[2 * b + 1], grid[2 * c + 1])); row < top; row++) {
    const onAB = crossing(grid, a, b, row);
    const onBC = crossing(grid, b, c, row);
    const onCA = crossing(grid, c, a, row);
    const first = Number.isNaN(onAB) ? onCA : onAB;
    const second = Number.isNaN(onBC) ? onCA : onBC;
    for (let column = Math.ceil(Math.min(first, second)); column < Math.max(first, second); column++) {
      const s = ((column - x) * (grid[2 * c + 1] - y) - (row - y) * (grid[2 * c] - x)) / doubleArea;
      const r = ((row - y) * (grid[2 * b] - x) - (column - x) * (grid[2 * b + 1] - y)) / doubleArea;
      weights.push(1 - s - r, s, r);
    }
  }
}
