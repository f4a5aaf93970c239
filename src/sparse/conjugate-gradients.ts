// Preconditioned conjugate gradients (Hestenes and Stiefel, 1952).

import { MultilevelJacobi } from './multilevel-jacobi.ts';
import { multiply, type Pattern } from './pattern.ts';
import { addScaled, dot } from './vectors.ts';

/** Both back ends stop when the preconditioned residual has fallen by this factor. */
export const CG_TOLERANCE = 1e-4;
export const CG_MAX_ITERATIONS = 4000;

/** The f64 twin of the GPU's solver. */
export class ConjugateGradients {
  /** One value for each slot of the pattern. Fill it, then call `factor`. */
  readonly values: Float64Array;
  /** Those of the last solve. */
  iterations = 0;
  private readonly preconditioner: MultilevelJacobi;

  /** With the rows' `points` the preconditioner has levels; without, it is plain Jacobi. */
  constructor(
    private readonly pattern: Pattern,
    private readonly tolerance: number = CG_TOLERANCE,
    points?: Float64Array,
  ) {
    this.values = new Float64Array(pattern.columns.length);
    this.preconditioner = new MultilevelJacobi(pattern, points);
  }

  /** Returns false if a diagonal entry is not positive. */
  factor(): boolean {
    return this.preconditioner.prepare(this.values);
  }

  /** Replaces the right-hand side by the solution, starting from zero. */
  solve(x: Float64Array): void {
    const { pattern, values, preconditioner } = this;
    const residual = x.slice();
    const preconditioned = x.slice();
    preconditioner.apply(residual, preconditioned);
    const direction = preconditioned.slice();
    const product = new Float64Array(x.length);
    let progress = dot(residual, preconditioned);
    const goal = progress * this.tolerance ** 2;
    x.fill(0);
    for (this.iterations = 0; this.iterations < CG_MAX_ITERATIONS && progress > goal; this.iterations++) {
      multiply(pattern, values, direction, product);
      const step = progress / dot(direction, product);
      addScaled(x, x, step, direction);
      addScaled(residual, residual, -step, product);
      preconditioner.apply(residual, preconditioned);
      const previous = progress;
      progress = dot(residual, preconditioned);
      addScaled(direction, preconditioned, progress / previous, direction);
    }
  }
}
