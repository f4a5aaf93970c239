import { spaceDistance, sum } from '../mesh/geometry.ts';
import { nextHalfEdge } from '../mesh/topology.ts';
import type { ClosedSurface } from './closed-surface.ts';

/** The area that each vertex of a triangular lattice has, at unit spacing. */
export const CELL_AREA = Math.sqrt(3) / 2;

/** The spacing at which a lattice over some area, with a row along its boundary, has this many points. */
export function latticeSpacing(area: number, perimeter: number, vertices: number): number {
  const half = perimeter / 2;
  return (half + Math.sqrt(half * half + (4 * vertices * area) / CELL_AREA)) / (2 * vertices);
}

/**
 * Population over area, averaged over patches that hold about `quota` each. The new mesh cannot follow
 * variation finer than its own triangles.
 */
function patchDensities(
  { twins, areas }: ClosedSurface,
  population: Float64Array,
  quota: number,
): Float64Array {
  const patchOf = new Int32Array(areas.length).fill(-1);
  const patchPopulation = new Float64Array(areas.length);
  const patchArea = new Float64Array(areas.length);
  const queue = new Uint32Array(areas.length);
  for (let seed = 0; seed < areas.length; seed++) {
    if (patchOf[seed] >= 0) continue;
    let held = population[seed];
    let adjoining = -1;
    let count = 1;
    queue[0] = seed;
    patchOf[seed] = seed;
    for (let i = 0; i < count; i++) {
      for (let h = 3 * queue[i]; h < 3 * queue[i] + 3 && held < quota; h++) {
        if (twins[h] < 0) continue;
        const t = (twins[h] / 3) | 0;
        if (patchOf[t] < 0) {
          patchOf[t] = seed;
          queue[count++] = t;
          held += population[t];
        } else if (patchOf[t] !== seed) adjoining = patchOf[t];
      }
    }
    const patch = held < quota / 2 && adjoining >= 0 ? adjoining : seed;
    patchPopulation[patch] += held;
    for (let i = 0; i < count; i++) {
      patchOf[queue[i]] = patch;
      patchArea[patch] += areas[queue[i]];
    }
  }
  const mean = sum(population) / sum(areas);
  return areas.map((_, t) => {
    const density = patchPopulation[patchOf[t]] / patchArea[patchOf[t]];
    return density > 0 && density < Infinity ? density : mean;
  });
}

/** The edge length wanted on each old triangle, so that vertices are spread as the population is. */
export function targetSizes(source: ClosedSurface, population: Float64Array, vertices: number): Float64Array {
  const { positions, triangles, twins } = source;
  const total = sum(population);
  const densities = patchDensities(source, population, total / (2 * vertices));
  let perimeter = 0;
  for (let h = 0; h < twins.length; h++) {
    if (twins[h] >= 0) continue;
    const length = spaceDistance(positions, triangles[h], triangles[nextHalfEdge(h)]);
    perimeter += length * Math.sqrt(densities[(h / 3) | 0]);
  }
  const spacing = latticeSpacing(total, perimeter, vertices);
  return densities.map((density) => spacing / Math.sqrt(density));
}
