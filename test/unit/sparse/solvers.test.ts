import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Cholesky, Lu } from '../../../src/sparse/cholesky.ts';
import { ConjugateGradients } from '../../../src/sparse/conjugate-gradients.ts';
import { analyse, analyseAgain, meshPattern } from '../../../src/sparse/pattern.ts';
import { disk, fromFaces, grid, merged, seededRandom, tetrahedron, torus } from '../../support/meshes.ts';

const patternOf = (mesh) => meshPattern(mesh.indices, mesh.positions.length / 3);

/** Fills `values` with a random diagonally dominant matrix, and returns it dense. */
function fillMatrix(pattern, values, block, symmetric, random) {
  const dense = Array.from({ length: block * pattern.size }, () => new Float64Array(block * pattern.size));
  const eachEntry = (visit) => {
    for (let row = 0; row < pattern.size; row++) {
      for (let slot = pattern.starts[row]; slot < pattern.starts[row + 1]; slot++) {
        for (let k = 0; k < block * block; k++) {
          visit(
            block * row + Math.floor(k / block),
            block * pattern.columns[slot] + (k % block),
            block * block * slot + k,
          );
        }
      }
    }
  };
  eachEntry((i, j) => {
    dense[i][j] = symmetric && j < i ? dense[j][i] : 0;
    if (j > i || (j < i && !symmetric)) dense[i][j] = 2 * random() - 1;
  });
  if (symmetric) eachEntry((i, j) => j < i && dense[i].set([dense[j][i]], j));
  for (const [i, row] of dense.entries())
    row[i] = row.reduce((total, value) => total + Math.abs(value), 0.01);
  eachEntry((i, j, at) => values.set([dense[i][j]], at));
  return dense;
}

function gaussianElimination(dense, rightSide) {
  const rows = dense.map((row, i) => Float64Array.of(...row, rightSide[i]));
  for (const [i, pivot] of rows.entries()) {
    for (const row of rows) {
      const factor = row === pivot ? 0 : row[i] / pivot[i];
      for (let j = i; factor !== 0 && j < row.length; j++) row[j] -= factor * pivot[j];
    }
  }
  return rows.map((row, i) => row[rows.length] / row[i]);
}

function worstDifference(mesh, makeSolver, block, symmetric, seed) {
  const random = seededRandom(seed);
  const pattern = patternOf(mesh);
  const solver = makeSolver(pattern);
  // Twice, since a solver is reused for many matrices.
  return Math.max(
    ...[0, 1].flatMap(() => {
      const dense = fillMatrix(pattern, solver.values, block, symmetric, random);
      const x = Float64Array.from(dense, () => random() - 0.5);
      const expected = gaussianElimination(dense, x);
      expect(solver.factor()).toBe(true);
      solver.solve(x);
      return expected.map((value, i) => Math.abs(value - x[i]));
    }),
  );
}

const SMALL_PAGE = 6000;
const fan = fromFaces(
  Array.from({ length: 61 }, (_, i) => [i, 0, 0]),
  Array.from({ length: 60 }, (_, i) => [0, 1 + i, 1 + ((i + 1) % 60)]),
);

describe.each([
  ['scalar Cholesky', (pattern) => new Cholesky(analyse(pattern)), 1, true],
  ['block Cholesky', (pattern) => new Cholesky(analyse(pattern), 2), 2, true],
  ['paged block Cholesky', (pattern) => new Cholesky(analyse(pattern), 2, SMALL_PAGE), 2, true],
  ['LU', (pattern) => new Lu(analyse(pattern)), 1, false],
  ['paged LU', (pattern) => new Lu(analyse(pattern), SMALL_PAGE), 1, false],
  ['Jacobi-CG', (pattern) => new ConjugateGradients(pattern, 1e-13), 1, true],
])('%s', (_, makeSolver, block, symmetric) => {
  test('agrees with dense elimination on irregular disks', () => {
    const agrees = (vertices, seed) =>
      worstDifference(disk(vertices, { seed }), makeSolver, block, symmetric, seed) < 1e-10;
    fc.assert(fc.property(fc.integer({ min: 12, max: 140 }), fc.integer({ min: 1, max: 1e6 }), agrees), {
      seed: 1,
      numRuns: 8,
    });
  });

  test.each([
    ['several pieces', merged(disk(40), tetrahedron(), grid(1), disk(70))],
    ['a fan', fan],
    ['a torus, whose fronts span several bands of tiles', torus(20, 20)],
  ])('agrees with it on %s', (_, mesh) => {
    expect(worstDifference(mesh, makeSolver, block, symmetric, 5)).toBeLessThan(1e-10);
  });

  test.each([-1, Number.NaN])('refuses a diagonal of %s', (bad) => {
    const pattern = patternOf(disk(60));
    const solver = makeSolver(pattern);
    fillMatrix(pattern, solver.values, block, symmetric, seededRandom(1));
    solver.values[block * block * pattern.starts[33]] = bad;
    expect(solver.factor()).toBe(false);
  });
});

test("the ordering fills a grid no more than George's nested dissection bound", () => {
  const side = 127;
  const { frontStarts, restStarts, order } = analyse(patternOf(grid(side - 1)));
  let entries = 0;
  for (let front = 0; front + 1 < frontStarts.length; front++) {
    const pivots = frontStarts[front + 1] - frontStarts[front];
    entries += pivots * ((pivots + 1) / 2 + restStarts[front + 1] - restStarts[front]);
  }
  expect(new Set(order).size).toBe(side * side);
  // A banded order would take side³, more than twice this.
  expect(entries).toBeLessThan(7.75 * side * side * Math.log2(side));
});

test('an order that is kept while edges come and go still solves exactly', () => {
  const mesh = grid(14);
  const random = seededRandom(3);
  let analysis = analyse(patternOf(mesh));
  let kept = 0;
  for (let round = 0; round < 12; round++) {
    // Triangles between any three vertices, which no separator foresees.
    const extra = new Set();
    while (extra.size < 3 * (1 + (round % 3))) extra.add(Math.floor(random() * 225));
    const changed = { ...mesh, indices: Uint32Array.of(...mesh.indices, ...extra) };
    const earlier = analysis;
    const makeSolver = (pattern) => {
      analysis = analyseAgain(pattern, earlier);
      return new Cholesky(analysis, 2);
    };
    expect(worstDifference(changed, makeSolver, 2, true, round + 1)).toBeLessThan(1e-10);
    expect(new Set(analysis.order).size).toBe(225);
    kept += Number(analysis.freshSize === earlier.freshSize);
  }
  expect(kept).toBeGreaterThan(5);
});
