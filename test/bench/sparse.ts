import eigen from 'eigen';
import { Cholesky } from '../../src/sparse/cholesky.ts';
import { analyse, meshPattern } from '../../src/sparse/pattern.ts';
import { disk } from '../support/meshes.ts';
import { median, timed } from './process.ts';
import { printTable, type Row } from './table.ts';

const VERTICES = 17_000;
const medianTime = (work: () => unknown): number =>
  1000 * median(Array.from({ length: 5 }, () => timed(work)[0]));

/**
 * `eigen` exposes no sparse Cholesky. Its one sparse direct solver is the LDLT behind its quadratic programs, so
 * it is given the system as a program whose only constraint is slack. That keeps no analysis between calls.
 */
export async function benchSparse(): Promise<void> {
  await eigen.ready;
  const pattern = meshPattern(disk(VERTICES).indices, VERTICES);
  const rows = ([1, 2] as const).map((block): Row => {
    const ours = new Cholesky(analyse(pattern), block);
    const triplets = new eigen.TripletVector(ours.values.length);
    for (let row = 0; row < VERTICES; row++) {
      for (let at = block ** 2 * pattern.starts[row]; at < block ** 2 * pattern.starts[row + 1]; at++) {
        const i = block * row + (Math.floor(at / block) % block);
        const j = block * pattern.columns[Math.floor(at / block ** 2)] + (at % block);
        ours.values[at] = i === j ? 40 : Math.sin(i * j);
        if (i <= j) triplets.add(i, j, ours.values[at]);
      }
    }
    const size = block * VERTICES;
    const program = [
      new eigen.SparseMatrix(size, size, triplets),
      eigen.Matrix.constant(size, 1, -1),
      eigen.SparseMatrix.fromTriplets(1, size, [[0, 0, 1]]),
      eigen.Matrix.constant(1, 1, -1e9),
      eigen.Matrix.constant(1, 1, 1e9),
    ] as const;
    const theirs = medianTime(() => eigen.QuadProgSolver.solve(...program));
    const solution = new Float64Array(size);
    const again = medianTime(() => ours.factor() && ours.solve(solution.fill(1)));
    const first = again + medianTime(() => new Cholesky(analyse(pattern), block));
    if (!(Math.abs(eigen.QuadProgSolver.solve(...program).get(99, 0) / solution[99] - 1) < 0.01)) {
      throw new Error('the two solvers disagree');
    }
    eigen.GC.flush();
    return {
      unknowns: block * VERTICES,
      eigen: theirs,
      'ours, with analysis': first,
      'ours, again': again,
      ratio: theirs / again,
    };
  });
  printTable('Sparse direct solve: milliseconds', rows);
}
