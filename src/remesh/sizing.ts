import { weightedQuantiles } from '../flatten/result/quality.ts';
import { edgeLength, rimOf, triangleOf } from '../mesh/topology.ts';
import { invalidOption, rounded } from '../messages.ts';
import { sum } from '../support/arrays.ts';
import type { ClosedSurface } from './closed-surface.ts';
import { checkLimit, countOf } from './settings.ts';
import type { RemeshSettings } from './types.ts';

/** Where no count is given, the weights are averaged as finely as for this many vertices. */
const NOMINAL_COUNT = 5000;

/** Below this, a surface is no longer recognizable whatever its shape. */
export const FEWEST_VERTICES = 12;

/** How large the new mesh is to be. If it is to have `triangles` or an `edgeLength`, `vertices` is only an estimate. */
export interface Size {
  vertices: number;
  triangles?: number;
  /** In the mesh's own units. */
  edgeLength?: number;
}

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

/** The length of the boundary where lengths are multiplied by the root of the density. */
const weightedPerimeter = (source: ClosedSurface, densities: Float64Array): number =>
  sum(rimOf(source.twins).map((h) => edgeLength(source, h) * Math.sqrt(densities[triangleOf(h)])));

/** The size that the settings ask for, with shares taken of the old mesh. */
export function resolveSize(source: ClosedSurface, population: Float64Array, settings: RemeshSettings): Size {
  const { edgeLength, grid, keepBoundary } = settings;
  const [oldVertices, oldTriangles] = [source.positions.length / 3, source.areas.length];
  if (settings.vertices !== undefined)
    return { vertices: countOf('vertices', settings.vertices, oldVertices) };
  if (settings.triangles === undefined && edgeLength === undefined)
    return { vertices: grid ? (grid[0] + 1) * (grid[1] + 1) : NOMINAL_COUNT };

  const densities = population
    .map((amount, t) => amount / source.areas[t])
    .map((density) => (density < Infinity ? density : 0));
  const cellArea = (): number =>
    CELL_AREA *
    (Number(edgeLength) / source.diagonal) ** 2 *
    weightedQuantiles(densities, source.areas, [0.5])[0];
  const triangles = edgeLength
    ? (2 * sum(population)) / cellArea()
    : countOf('triangles', settings.triangles, oldTriangles);
  // By Euler's formula, V - (F + B) / 2 is the same for both meshes, where B counts the boundary's edges.
  const oldBoundary = rimOf(source.twins).length;
  const spacing = Math.sqrt((2 * sum(population)) / (CELL_AREA * triangles));
  const boundary = keepBoundary ? oldBoundary : weightedPerimeter(source, densities) / spacing;
  const vertices = Math.round(oldVertices + (triangles + boundary - oldTriangles - oldBoundary) / 2);
  if (!edgeLength) return { vertices, triangles };
  checkLimit(`edgeLength: ${edgeLength} takes about ${vertices} vertices, which`, vertices);
  if (vertices < FEWEST_VERTICES)
    throw invalidOption(
      `edgeLength: ${edgeLength} is too long for a mesh whose diagonal is ${rounded(source.diagonal)}`,
    );
  return { vertices, edgeLength };
}

/** The edge length wanted on each old triangle, so that vertices are spread as the population is. */
export function targetSizes(
  source: ClosedSurface,
  population: Float64Array,
  { vertices, edgeLength }: Size,
): Float64Array {
  const total = sum(population);
  const densities = patchDensities(source, population, total / (2 * vertices));
  const spacing = edgeLength
    ? (edgeLength / source.diagonal) * Math.sqrt(weightedQuantiles(densities, source.areas, [0.5])[0])
    : latticeSpacing(total, weightedPerimeter(source, densities), vertices);
  return densities.map((density) => spacing / Math.sqrt(density));
}
