import type { Energy } from './energy.ts';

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
