import { multiply, type Pattern } from './pattern.ts';
import { addScaled, dot } from './vectors.ts';

/** Both back ends stop when the preconditioned residual has fallen by this factor. */
export const CG_TOLERANCE = 1e-4;
export const CG_MAX_ITERATIONS = 4000;

/** Conjugate gradients with a diagonal preconditioner: the f64 twin of the GPU's solver. */
export class JacobiCg {
  /** One value for each slot of the pattern. Fill it, then call `factor`. */
  readonly values: Float64Array;
  private readonly inverseDiagonal: Float64Array;

  constructor(
    private readonly pattern: Pattern,
    private readonly tolerance: number = CG_TOLERANCE,
  ) {
    this.values = new Float64Array(pattern.columns.length);
    this.inverseDiagonal = new Float64Array(pattern.size);
  }

  /** Returns false if a diagonal entry is not positive. */
  factor(): boolean {
    const { size, starts } = this.pattern;
    for (let row = 0; row < size; row++) this.inverseDiagonal[row] = 1 / this.values[starts[row]];
    return this.inverseDiagonal.every((value) => value > 0 && value < Infinity);
  }

  /** Replaces the right-hand side by the solution, starting from zero. */
  solve(x: Float64Array): void {
    const { pattern, values, inverseDiagonal } = this;
    const residual = x.slice();
    const preconditioned = residual.map((value, row) => value * inverseDiagonal[row]);
    const direction = preconditioned.slice();
    const product = new Float64Array(x.length);
    let progress = dot(residual, preconditioned);
    const goal = progress * this.tolerance ** 2;
    x.fill(0);
    for (let iteration = 0; iteration < CG_MAX_ITERATIONS && progress > goal; iteration++) {
      multiply(pattern, values, direction, product);
      const step = progress / dot(direction, product);
      addScaled(x, x, step, direction);
      addScaled(residual, residual, -step, product);
      for (let row = 0; row < x.length; row++) preconditioned[row] = residual[row] * inverseDiagonal[row];
      const previous = progress;
      progress = dot(residual, preconditioned);
      addScaled(direction, preconditioned, progress / previous, direction);
    }
  }
}
