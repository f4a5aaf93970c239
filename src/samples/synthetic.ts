// Choi and Rycroft's four synthetic surfaces, with the triangle counts of their Table 1. They state the
// populations of the Gaussian and the peaks; the other two, and the heights, are our own choice.

import { surfaceAreas } from '../mesh/geometry.ts';
import { sum } from '../support/arrays.ts';
import { atCentres, type Sample, type TriangleMesh } from './sample.ts';

type Field = (x: number, y: number) => number;

interface Row {
  y: number;
  xs: number[];
}

const SQUARE_CELLS = 72;

const flat: Field = () => 0;
const series = <T>(count: number, item: (i: number) => T): T[] =>
  Array.from({ length: count }, (_, i) => item(i));
const hill = (x: number, y: number, width: number): number =>
  Math.exp(-(x * x + y * y) / (2 * width * width));

/** Joins each row of points to the next by a strip of triangles, always taking the shorter diagonal. */
function meshFromRows(rows: Row[], height: Field): TriangleMesh {
  const positions = Float64Array.from(rows.flatMap(({ y, xs }) => xs.flatMap((x) => [x, y, height(x, y)])));
  const indices: number[] = [];
  for (let row = 1, below = 0; row < rows.length; row++, below++) {
    const above = below + rows[row - 1].xs.length;
    const last = above + rows[row].xs.length - 1;
    const offset = (a: number, b: number): number => Math.abs(positions[3 * a] - positions[3 * b]);
    for (let top = above; below < above - 1 || top < last; ) {
      const advanceTop =
        below === above - 1 || (top < last && offset(below, top + 1) <= offset(below + 1, top));
      if (advanceTop) indices.push(below, top + 1, top++);
      else indices.push(below, ++below, top);
    }
  }
  return { positions, indices: Uint32Array.from(indices) };
}

function unitSquare(cells: number, height: Field): TriangleMesh {
  const xs = series(cells + 1, (i) => i / cells);
  const rows = xs.map((y) => ({ y, xs }));
  return meshFromRows(rows, height);
}

/** The paper gives each triangle a population by its centre. As a factor on area, this has a mean of 1. */
function withPopulation(mesh: TriangleMesh, field: Field): Sample {
  const areas = surfaceAreas(mesh.positions, mesh.indices);
  const population = atCentres(mesh, field);
  const scale = sum(areas) / sum(population);
  return { mesh, weights: population.map((amount, t) => (scale * amount) / areas[t]) };
}

export const square = (): Sample =>
  withPopulation(unitSquare(SQUARE_CELLS, flat), (x, y) => 1 + 2 * hill(x - 0.5, y - 0.5, 0.2));

export function hexagon(): Sample {
  const side = 32;
  const rows = series(2 * side + 1, (row) => {
    const cells = 2 * side - Math.abs(row - side);
    return { y: ((row / side - 1) * Math.sqrt(3)) / 2, xs: series(cells + 1, (i) => (i - cells / 2) / side) };
  });
  return withPopulation(meshFromRows(rows, flat), (x, y) => 2 + Math.sin(2 * x) * Math.cos(2 * y));
}

/** It has 2 * cells² triangles. */
export function gaussian(cells: number = SQUARE_CELLS): Sample {
  const mesh = unitSquare(cells, (x, y) => 0.3 * hill(x - 0.5, y - 0.5, 0.17));
  return withPopulation(mesh, (x, y) => 2.2 - Math.abs(x) - Math.abs(y));
}

/** MATLAB's `peaks` function over [-3, 3]², lowered to a sixth. Its population is its area. */
export function peaks(): Sample {
  const [columns, strips] = [39, 52];
  const even = series(columns + 1, (i) => (6 * i) / columns - 3);
  const odd = [-3, ...even.slice(1).map((x) => x - 3 / columns), 3];
  const rows = series(strips + 1, (row) => ({ y: (6 * row) / strips - 3, xs: row % 2 ? odd : even }));
  const height: Field = (x, y) =>
    3 * (1 - x) ** 2 * Math.exp(-(x ** 2) - (y + 1) ** 2) -
    10 * (x / 5 - x ** 3 - y ** 5) * Math.exp(-(x ** 2) - y ** 2) -
    Math.exp(-((x + 1) ** 2) - y ** 2) / 3;
  const mesh = meshFromRows(rows, (x, y) => height(x, y) / 6);
  return { mesh, weights: new Float64Array(mesh.indices.length / 3).fill(1) };
}
