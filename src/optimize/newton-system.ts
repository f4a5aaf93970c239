// Damped Newton steps with a second-order correction. Their line search starts from the step at which a triangle would
// collapse, as in Smith and Schaefer (2015).

import { Cholesky } from '../sparse/cholesky.ts';
import { type Analysis, analyse, type MeshPattern, meshPattern } from '../sparse/pattern.ts';
import { addScaled, dot, scale } from '../support/arrays.ts';
import type { Constraints, Ties } from './constraints.ts';
import { applyConstraints, applyTies, stiffenTies, Tangents } from './constraints.ts';
import type { Energy } from './energy.ts';
import { lineSearch, type Trial } from './line-search.ts';

/** Added to the diagonal, as a share of it. The larger ones are for when rounding spoils a pivot. */
const DAMPINGS = [1e-13, 1e-10, 1e-7, 1e-4, 1e-1];
/** Damping shortens the Newton step, so a longer one is often better. */
const LONGEST_STEP = 1.28;
const SHORTEST_STALE_STEP = 1e-4;
/** The least share of its area that a triangle keeps through a stale step. */
const KEPT_AREA = 0.4;

/** After a stale step this short, the factor no longer serves. */
export const isHeldBack = (length: number): boolean => length > 0 && length < 0.15;

export interface NewtonStep extends Trial {
  /** The Newton decrement: about twice the energy that is left to gain. */
  decrement: number;
  energyBefore: number;
  /** The whole Newton move. */
  direction: Float64Array;
}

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

  static forMesh(triangles: Uint32Array, vertexCount: number, firstFixed = vertexCount): NewtonSystem {
    const pattern = meshPattern(triangles, vertexCount);
    return new NewtonSystem(pattern, analyse(pattern), firstFixed);
  }

  /** One step that lowers the energy, and so folds nothing. Undefined if the Hessian is beyond f64. */
  step(energy: Energy, points: Float64Array): NewtonStep | undefined {
    if (!this.factor(energy, points)) return undefined;
    const direction = this.solve(scale(this.gradient.slice(), -1));
    // Area is far stiffer than shape, and a straight step that turns a triangle also grows it. The bend, times the
    // square of the step's length, curves the path so that it does not.
    const [bend, sag] = [new Float64Array(points.length), this.tangents?.sagOf(direction)];
    energy.curvatureForce(direction, points, bend, sag);
    this.solve(bend);
    if (sag) addScaled(bend, bend, 1, sag);
    const energyOf = (trial: Float64Array): number => this.tryOut(energy, points, trial);
    const collapse = energy.firstCollapse(points, direction);
    const energyBefore = energy.value(points);
    let best: Trial = { points, energy: energyBefore, length: 0 };
    best = lineSearch(energyOf, points, direction, bend, Math.min(LONGEST_STEP, 1.3 * collapse), best);
    if (best.length < 0.8)
      best = lineSearch(energyOf, points, direction, undefined, Math.min(LONGEST_STEP, 0.9 * collapse), best);
    return { ...best, direction, energyBefore, decrement: -dot(direction, this.gradient) };
  }

  /** The same with the Hessian as it was last factored, and the first length that gains. */
  staleStep(energy: Energy, points: Float64Array): Omit<Trial, 'energy'> {
    energy.differentiate(points, { gradient: this.gradient, pattern: this.pattern });
    const direction = this.solve(scale(this.gradient.slice(), -1));
    const [before, trial] = [energy.value(points), new Float64Array(points.length)];
    let length = Math.min(1, energy.firstCollapse(points, direction, KEPT_AREA));
    for (; length > SHORTEST_STALE_STEP; length /= 2) {
      addScaled(trial, points, length, direction);
      if (this.tryOut(energy, points, trial) < before) return { points: trial, length };
    }
    return { points, length: 0 };
  }

  /** Returns false if the Hessian is beyond f64. */
  factor(energy: Energy, points: Float64Array): boolean {
    const { size, starts, mirror } = this.pattern;
    const { values } = this.cholesky;
    energy.differentiate(points, { gradient: this.gradient, pattern: this.pattern, hessian: values });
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

  release(): void {
    this.cholesky.release();
  }

  /** Replaces a force by the move that it causes. */
  solve(force: Float64Array): Float64Array {
    force.fill(0, 2 * this.firstFixed);
    this.tangents?.project(force);
    this.cholesky.solve(force);
    return force;
  }

  /** The energy of a trial, which is first made to meet the constraints that `from` meets. */
  private tryOut(energy: Energy, from: Float64Array, trial: Float64Array): number {
    if (this.constraints) applyConstraints(this.constraints, from, trial);
    if (this.ties) applyTies(this.ties, from, trial);
    return energy.value(trial);
  }
}
