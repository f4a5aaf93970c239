// Preconditioned conjugate gradients (Hestenes and Stiefel, 1952). The preconditioner is Jacobi scaling added up over
// levels of aggregates, as in shaders/multilevel-jacobi.wgsl.

import { spatialOrder } from '../mesh/planar/kd-split.ts';
import { addScaled, countingNumbers, dot } from '../support/arrays.ts';
import { multiply, type Pattern } from './pattern.ts';

/** Both back ends stop when the preconditioned residual has fallen by this factor. */
export const CG_TOLERANCE = 1e-4;
export const CG_MAX_ITERATIONS = 4000;
/** Each level's aggregates are runs of eight of the last one's. */
const LEVELS = 5;

/** The f64 twin of the GPU's solver. */
export class ConjugateGradients {
  /** One value for each slot of the pattern. Fill it, then call `factor`. */
  readonly values: Float64Array;
  /** Those of the last solve. */
  iterations = 0;
  /** Each row's place in the order, and 1 over each aggregate's diagonal, level by level. */
  private readonly ranks: Uint32Array;
  private readonly inverses: Float64Array[] = [];
  private readonly sums: Float64Array[];

  /** With the rows' `points` the preconditioner has levels; without, it is plain Jacobi. */
  constructor(
    private readonly pattern: Pattern,
    private readonly tolerance: number = CG_TOLERANCE,
    points?: Float64Array,
  ) {
    const { size, columns } = pattern;
    this.values = new Float64Array(columns.length);
    this.ranks = countingNumbers(size);
    if (points) for (const [rank, row] of spatialOrder(points, size).entries()) this.ranks[row] = rank;
    for (let level = 0; level <= (points ? LEVELS : 0); level++)
      this.inverses.push(new Float64Array(Math.ceil(size / 8 ** level)));
    this.sums = this.inverses.map((inverses) => inverses.slice());
  }

  /** Returns false if a diagonal entry is not positive. */
  factor(): boolean {
    const { ranks, values } = this;
    const { size, starts, columns } = this.pattern;
    return this.inverses.every((inverses, level) => {
      inverses.fill(0);
      for (let row = 0; row < size; row++) {
        const aggregate = ranks[row] >> (3 * level);
        for (let slot = starts[row]; slot < starts[row + 1]; slot++)
          if (ranks[columns[slot]] >> (3 * level) === aggregate) inverses[aggregate] += values[slot];
      }
      for (let i = 0; i < inverses.length; i++) inverses[i] = 1 / inverses[i];
      return inverses.every((value) => value > 0 && value < Infinity);
    });
  }

  /** Replaces the right-hand side by the solution, starting from zero. */
  solve(x: Float64Array): void {
    const [residual, preconditioned, product] = [x.slice(), x.slice(), x.slice()];
    this.precondition(residual, preconditioned);
    const direction = preconditioned.slice();
    let progress = dot(residual, preconditioned);
    const goal = progress * this.tolerance ** 2;
    x.fill(0);
    for (this.iterations = 0; this.iterations < CG_MAX_ITERATIONS && progress > goal; this.iterations++) {
      multiply(this.pattern, this.values, direction, product);
      const step = progress / dot(direction, product);
      addScaled(x, x, step, direction);
      addScaled(residual, residual, -step, product);
      this.precondition(residual, preconditioned);
      const previous = progress;
      progress = dot(residual, preconditioned);
      addScaled(direction, preconditioned, progress / previous, direction);
    }
  }

  private precondition(residual: Float64Array, out: Float64Array): void {
    const { ranks, sums, inverses } = this;
    for (let row = 0; row < residual.length; row++) sums[0][ranks[row]] = residual[row];
    for (let level = 1; level < sums.length; level++) {
      const [finer, coarser] = [sums[level - 1], sums[level].fill(0)];
      for (let i = 0; i < finer.length; i++) coarser[i >> 3] += finer[i];
    }
    for (let level = sums.length - 1; level >= 0; level--) {
      const [own, inverse, above] = [sums[level], inverses[level], sums.at(level + 1)];
      for (let i = 0; i < own.length; i++) own[i] = own[i] * inverse[i] + (above ? above[i >> 3] : 0);
    }
    for (let row = 0; row < out.length; row++) out[row] = sums[0][ranks[row]];
  }
}
