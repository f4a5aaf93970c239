import type { MeshPattern } from '../sparse/pattern.ts';

/** What Newton's method needs of an energy with two unknowns for each vertex. It is infinite if a triangle is folded. */
export interface Energy {
  value(points: Float64Array): number;
  /** Writes the gradient and, if `hessian` is given, a positive semi-definite Hessian in 2 x 2 blocks. */
  differentiate(
    points: Float64Array,
    gradient: Float64Array,
    pattern: MeshPattern,
    hessian?: Float64Array,
  ): void;
  /** The force that undoes the change of area which `move`, bent by `sag`, causes at second order. */
  curvatureForce(move: Float64Array, points: Float64Array, force: Float64Array, sag?: Float64Array): void;
  /** The least share of `move` at which a triangle has only `kept` of its area left. */
  firstCollapse(points: Float64Array, move: Float64Array, kept?: number): number;
}

export interface Springs {
  vertices: number[];
  /** x, y for each of them. */
  places: Float64Array;
  stiffness: number;
}

/** An energy plus half the stiffness times each vertex's squared distance from its place. */
export function withSprings(energy: Energy, { vertices, places, stiffness }: Springs): Energy {
  const entryOf = (i: number): number => 2 * vertices[i >> 1] + (i & 1);
  return {
    value: (points) =>
      places.reduce(
        (total, place, i) => total + (stiffness / 2) * (points[entryOf(i)] - place) ** 2,
        energy.value(points),
      ),
    differentiate(points, gradient, pattern, hessian): void {
      energy.differentiate(points, gradient, pattern, hessian);
      places.forEach((place, i) => {
        gradient[entryOf(i)] += stiffness * (points[entryOf(i)] - place);
        if (hessian) hessian[4 * pattern.starts[vertices[i >> 1]] + 3 * (i & 1)] += stiffness;
      });
    },
    curvatureForce: energy.curvatureForce.bind(energy),
    firstCollapse: energy.firstCollapse.bind(energy),
  };
}
