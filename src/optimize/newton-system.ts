import type { Analysis } from '../sparse/analyse.ts';
import { Cholesky } from '../sparse/cholesky.ts';
import type { MeshPattern } from '../sparse/pattern.ts';
import { addScaled, scale } from '../sparse/vectors.ts';
import type { Constraints, Ties } from './constraints.ts';
import { applyConstraints, applyTies, stiffenTies, Tangents } from './constraints.ts';
import type { Energy } from './energy.ts';

/** Added to the diagonal, as a share of it. The larger ones are for when rounding spoils a pivot. */
const DAMPINGS = [1e-13, 1e-10, 1e-7, 1e-4, 1e-1];

/** The Hessian of an energy, factored, with the vertices from `firstFixed` on held in place and others sliding by `constraints`. */
export class NewtonSystem {
  /** The gradient at the points last given. */
  readonly gradient: Float64Array;
  constraints: Constraints | undefined;
  private tangents: Tangents | undefined;
  private readonly cholesky: Cholesky;

  constructor(
    private readonly pattern: MeshPattern,
    analysis: Analysis,
    private readonly firstFixed: number,
    /** The pattern must have their `tieTriangles`. */
    private readonly ties?: Ties,
  ) {
    this.gradient = new Float64Array(2 * pattern.size);
    this.cholesky = new Cholesky(analysis, 2);
  }

  /** Returns false if the Hessian is beyond f64. */
  factor(energy: Energy, points: Float64Array): boolean {
    const { size, starts, mirror } = this.pattern;
    const { values } = this.cholesky;
    energy.differentiate(points, this.gradient, this.pattern, values);
    for (let slot = starts[this.firstFixed]; slot < starts[size]; slot++) {
      if (mirror[slot] === slot) continue;
      values.fill(0, 4 * slot, 4 * slot + 4);
      values.fill(0, 4 * mirror[slot], 4 * mirror[slot] + 4);
    }
    if (this.ties) stiffenTies(this.ties, values, this.pattern);
    this.tangents = this.constraints && new Tangents(this.constraints, points);
    this.tangents?.confine(values, this.pattern);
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
  directionAt(energy: Energy, points: Float64Array): Float64Array {
    energy.differentiate(points, this.gradient, this.pattern);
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
    this.tangents?.project(force);
    this.cholesky.solve(force);
  }

  /**
   * Area is far stiffer than shape, and a straight step that turns a triangle also grows it. This, times the square of
   * the step's length, bends the path so that it does not.
   */
  bendOf(energy: Energy, move: Float64Array, points: Float64Array): Float64Array {
    const [bend, sag] = [new Float64Array(points.length), this.tangents?.sagOf(move)];
    energy.curvatureForce(move, points, bend, sag);
    this.solve(bend);
    if (sag) addScaled(bend, bend, 1, sag);
    return bend;
  }

  /** The energy of a trial, which is first made to meet the constraints that `from` meets. */
  tryOut(energy: Energy, from: Float64Array, trial: Float64Array): number {
    if (this.constraints) applyConstraints(this.constraints, from, trial);
    if (this.ties) applyTies(this.ties, from, trial);
    return energy.value(trial);
  }
}
