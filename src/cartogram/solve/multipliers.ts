// Finds the Lagrange multipliers of a Newton step by conjugate gradients on the Schur complement (Nocedal and Wright, 2006).

import type { NewtonSystem } from '../../optimize/newton-system.ts';
import { addScaled, dot } from '../../sparse/vectors.ts';
import type { AreaJacobian } from './area-jacobian.ts';

const MAX_ITERATIONS = 60;

/** The Schur complement G H⁻¹ Gᵀ + diag(compliances), with H the factored Hessian and G the regions' Jacobian. */
export interface SchurComplement {
  system: NewtonSystem;
  jacobian: AreaJacobian;
  compliances: Float64Array;
  /** An estimate of the diagonal of G H⁻¹ Gᵀ. */
  softness: Float64Array;
}

export interface MultiplierState {
  /** For each region, the Lagrange multiplier of its area: the pull that makes it smaller. */
  multipliers: Float64Array;
  /** The vertices' move under those multipliers. */
  move: Float64Array;
  /** For each region, how much too large that move would leave the log of its area. */
  residual: Float64Array;
}

/**
 * Conjugate gradients on the multipliers, in place, until no region's residual exceeds `accuracy`. A region couples
 * all its vertices, so putting it in the Hessian would fill the factor in. The Schur complement behaves like a
 * mass matrix, as the pressure's does in Stokes flow, so a few iterations do however many regions there are.
 */
export function solveMultipliers(
  { system, jacobian, compliances, softness }: SchurComplement,
  { multipliers, move, residual }: MultiplierState,
  accuracy: number,
): void {
  const precondition = (): Float64Array => residual.map((value, r) => value / (softness[r] + compliances[r]));
  const direction = precondition();
  const response = new Float64Array(move.length);
  const product = new Float64Array(residual.length);
  let progress = dot(residual, direction);
  for (let i = 0; i < MAX_ITERATIONS && residual.some((value) => Math.abs(value) > accuracy); i++) {
    jacobian.force(direction, response);
    system.solve(response);
    jacobian.growth(response, product);
    for (let r = 0; r < product.length; r++) product[r] += compliances[r] * direction[r];
    const length = progress / dot(direction, product);
    if (!(length > 0 && length < Infinity)) return;
    addScaled(multipliers, multipliers, length, direction);
    addScaled(move, move, -length, response);
    addScaled(residual, residual, -length, product);
    const preconditioned = precondition();
    const previous = progress;
    progress = dot(residual, preconditioned);
    addScaled(direction, preconditioned, progress / previous, direction);
  }
}
