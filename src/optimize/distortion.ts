// The energy that every map minimizes: a symmetric area term, plus the MIPS term of Hormann and Greiner (2000) for
// shape.

import { gather } from '../support/arrays.ts';
import type { Constraints } from './constraints.ts';
import type { Derivatives, Energy } from './energy.ts';
import { firstCollapse } from './line-search.ts';
import * as wasm from './wasm/kernels.generated.js';

const NONE: Float64Array = new Float64Array(0);

/**
 * The sum over triangles of  areaWeight * (d + 1/d - 2)  +  shapeWeight * (|J|² / 2d - 1),  where J maps a
 * triangle's rest shape to its place in the plane and d = det J. It is infinite if a triangle is folded.
 */
export class Distortion implements Energy {
  readonly areaWeights: Float64Array;
  readonly shapeWeights: Float64Array;
  /** a, b, c for each triangle: with edges u and v from its first corner, J's columns are a u and b u + c v. */
  readonly inverseRest: Float64Array;
  /** For each triangle, the second derivative in d that the last Hessian gave it. */
  readonly areaStiffness: Float64Array;

  constructor(readonly triangles: Uint32Array) {
    this.areaWeights = new Float64Array(triangles.length / 3);
    this.shapeWeights = new Float64Array(triangles.length / 3);
    this.areaStiffness = new Float64Array(triangles.length / 3);
    this.inverseRest = new Float64Array(triangles.length);
  }

  /** The rest shape is the triangle (0, 0), (base, 0), (apexX, apexY), scaled to `area`. */
  setRest(t: number, base: number, apexX: number, apexY: number, area: number): void {
    const shrink = Math.sqrt((base * apexY) / (2 * area));
    this.inverseRest[3 * t] = shrink / base;
    this.inverseRest[3 * t + 1] = (-shrink * apexX) / (base * apexY);
    this.inverseRest[3 * t + 2] = shrink / apexY;
  }

  /** Weighs the shapes of the first `count` triangles by `mu` times their areas' weights. */
  weighShapes(mu: number, count = this.areaWeights.length): void {
    for (let t = 0; t < count; t++) this.shapeWeights[t] = mu * this.areaWeights[t];
  }

  /** That of the `members` alone, whose corners are `triangles` in a numbering of their own. */
  restrictedTo(members: Uint32Array, triangles: Uint32Array): Distortion {
    const part = new Distortion(triangles);
    part.areaWeights.set(gather(this.areaWeights, 1, members));
    part.shapeWeights.set(gather(this.shapeWeights, 1, members));
    part.inverseRest.set(gather(this.inverseRest, 3, members));
    return part;
  }

  value(points: Float64Array): number {
    return wasm.distortion({ energy: this, points });
  }

  /**
   * The Hessian is exact at rest. The energy is convex in d and J's anticonformal part taken as independent, so only the
   * second derivative of det has to be cut down, and no eigendecomposition is needed.
   */
  differentiate(points: Float64Array, { gradient, pattern, hessian }: Derivatives): void {
    const areaStiffness = hessian ? this.areaStiffness : NONE;
    wasm.differentiate({ energy: this, pattern, points, gradient, hessian: hessian ?? NONE, areaStiffness });
  }

  curvatureForce(move: Float64Array, points: Float64Array, force: Float64Array, sag = NONE): void {
    wasm.curvatureForce({ ...this, points, move, sag, force });
  }

  firstCollapse(points: Float64Array, move: Float64Array, kept?: number): number {
    return firstCollapse(points, move, this.triangles, kept);
  }
}

/**
 * Gauss-Seidel sweeps, in place, over the unconstrained vertices before `firstFixed`. No triangle folds. A Newton step is
 * only as long as its worst triangle allows, and this mends such places for a small part of a step's cost.
 */
export function relaxVertices(
  distortion: Distortion,
  points: Float64Array,
  firstFixed: number,
  sweeps: number,
  constraints: Constraints = new Uint8Array(0),
  order: Uint32Array = new Uint32Array(0),
): void {
  wasm.relaxVertices({ energy: distortion, constraints, order, points, firstFixed, sweeps });
}
