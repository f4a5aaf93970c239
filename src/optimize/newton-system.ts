import type { Analysis } from '../sparse/analyse.ts';
import { Cholesky } from '../sparse/cholesky.ts';
import type { MeshPattern } from '../sparse/pattern.ts';
import { scale } from '../sparse/vectors.ts';
import type { Distortion } from './distortion.ts';

/** Added to the diagonal, as a share of it. The larger ones are for when rounding spoils a pivot. */
const DAMPINGS = [1e-13, 1e-10, 1e-7, 1e-4, 1e-1];

/** The Hessian of a distortion, factored, with the vertices from `firstFixed` on held in place. */
export class NewtonSystem {
  /** The gradient at the points last given. */
  readonly gradient: Float64Array;
  private readonly cholesky: Cholesky;

  constructor(
    private readonly pattern: MeshPattern,
    analysis: Analysis,
    private readonly firstFixed: number,
  ) {
    this.gradient = new Float64Array(2 * pattern.size);
    this.cholesky = new Cholesky(analysis, 2);
  }

  /** Returns false if the Hessian is beyond f64. */
  factor(distortion: Distortion, points: Float64Array): boolean {
    const { size, starts, mirror } = this.pattern;
    const { values } = this.cholesky;
    distortion.differentiate(points, this.gradient, this.pattern, values);
    for (let slot = starts[this.firstFixed]; slot < starts[size]; slot++) {
      if (mirror[slot] === slot) continue;
      values.fill(0, 4 * slot, 4 * slot + 4);
      values.fill(0, 4 * mirror[slot], 4 * mirror[slot] + 4);
    }
    // With no vertex held, only the damping keeps the map from drifting and turning.
    return DAMPINGS.slice(this.firstFixed < size ? 0 : 1).some((damping) => {
      for (let row = 0; row < size; row++) {
        values[4 * starts[row]] *= 1 + damping;
        values[4 * starts[row] + 3] *= 1 + damping;
      }
      return this.cholesky.factor();
    });
  }

  /** The Newton direction at other points, as the last factor sees it. */
  directionAt(distortion: Distortion, points: Float64Array): Float64Array {
    distortion.differentiate(points, this.gradient, this.pattern);
    const move = scale(this.gradient.slice(), -1);
    this.solve(move);
    return move;
  }

  release(): void {
    this.cholesky.release();
  }

  /** Replaces a force by the move that it causes. */
  solve(force: Float64Array): void {
    force.fill(0, 2 * this.firstFixed);
    this.cholesky.solve(force);
  }
}
