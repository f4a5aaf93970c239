import type { MeshPattern } from '../sparse/pattern.ts';

/** Room for a gradient and, if `hessian` is given, for a positive semi-definite Hessian in 2 x 2 blocks. */
export type Derivatives = { gradient: Float64Array; pattern: MeshPattern; hessian?: Float64Array };

/** What Newton's method needs of an energy with two unknowns for each vertex. It is infinite if a triangle is folded. */
export interface Energy {
  value(points: Float64Array): number;
  differentiate(points: Float64Array, into: Derivatives): void;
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
    differentiate(points, { gradient, pattern, hessian }): void {
      energy.differentiate(points, { gradient, pattern, hessian });
      places.forEach((place, i) => {
        gradient[entryOf(i)] += stiffness * (points[entryOf(i)] - place);
        if (hessian) hessian[4 * pattern.starts[vertices[i >> 1]] + 3 * (i & 1)] += stiffness;
      });
    },
    curvatureForce: energy.curvatureForce.bind(energy),
    firstCollapse: energy.firstCollapse.bind(energy),
  };
}

const CHORD_STIFFNESS = 0.1;

/** An energy plus a penalty on each edge of a loop that is over its limit: the cube of the share by which it is. */
export function withChordLimits(energy: Energy, loop: Uint32Array, limits: Float64Array): Energy {
  const overLimit = (points: Float64Array): { a: number; b: number; excess: number; slope: number[] }[] =>
    Array.from(loop).flatMap((a, i) => {
      const b = loop[(i + 1) % loop.length];
      const edge = [0, 1].map((k) => points[2 * b + k] - points[2 * a + k]);
      const length = Math.hypot(...edge);
      return length > limits[i]
        ? { a, b, excess: length / limits[i] - 1, slope: edge.map((x) => x / length / limits[i]) }
        : [];
    });
  return {
    value: (points) =>
      overLimit(points).reduce(
        (total, { excess }) => total + CHORD_STIFFNESS * excess ** 3,
        energy.value(points),
      ),
    differentiate(points, { gradient, pattern, hessian }): void {
      energy.differentiate(points, { gradient, pattern, hessian });
      for (const { a, b, excess, slope } of overLimit(points)) {
        for (const k of [0, 1]) {
          gradient[2 * b + k] += 3 * CHORD_STIFFNESS * excess ** 2 * slope[k];
          gradient[2 * a + k] -= 3 * CHORD_STIFFNESS * excess ** 2 * slope[k];
        }
        if (!hessian) continue;
        const { starts, columns, mirror } = pattern;
        const between = columns.indexOf(b, starts[a]);
        for (const [i, slot] of [starts[a], starts[b], between, mirror[between]].entries())
          for (let k = 0; k < 4; k++)
            hessian[4 * slot + k] +=
              (i < 2 ? 6 : -6) * CHORD_STIFFNESS * excess * slope[k >> 1] * slope[k & 1];
      }
    },
    curvatureForce: energy.curvatureForce.bind(energy),
    firstCollapse: energy.firstCollapse.bind(energy),
  };
}
