import { EquimapError } from '../errors.ts';
import { sum } from '../mesh/geometry.ts';
import { faceCount } from '../mesh/mesh.ts';
import type { Surface } from '../mesh/surface.ts';
import { scale } from '../sparse/vectors.ts';
import { asIntegers } from '../support/kernels.ts';
import { percent } from '../support/messages.ts';
import type { TriangleShapes } from './triangle-shapes.ts';
import type { Population } from './types.ts';
import * as wasm from './wasm/kernels.generated.js';

/** A population of zero is lifted to this share of the mean density, or to the lowest density if that is less. */
export const DENSITY_FLOOR = 0.01;

/** The values over their largest, so that no later sum overflows. */
function checked(
  name: string,
  values: ArrayLike<number>,
  count: number,
  item: 'face' | 'vertex',
): Float64Array {
  if (values?.length !== count) {
    const items = item === 'face' ? 'faces' : 'vertices';
    throw new EquimapError(
      'INVALID_VALUES',
      `${name} has ${values?.length ?? 'no'} values, but the mesh has ${count} ${items}`,
    );
  }
  let largest = 0;
  for (let i = 0; i < count; i++) {
    if (!(Number.isFinite(values[i]) && values[i] >= 0)) {
      throw new EquimapError(
        'INVALID_VALUES',
        `${name} of ${item} ${i} is ${values[i]}; it must be a finite number, 0 or more`,
      );
    }
    largest = Math.max(largest, values[i]);
  }
  const shares = new Float64Array(values);
  for (let i = 0; i < count; i++) shares[i] /= largest || 1;
  return shares;
}

type Triangulated = Pick<Surface, 'mesh' | 'sourceFace' | 'sourceCorner'>;

/** Population over surface area, for each triangle. */
function densities(surface: Triangulated, areas: Float64Array, given: Population): Float64Array {
  const { mesh, sourceFace, sourceCorner } = surface;
  const { weights, vertexWeights, population } = given;
  if ([weights, vertexWeights, population].filter((values) => values !== undefined).length > 1) {
    throw new EquimapError('INVALID_OPTION', 'give only one of weights, vertexWeights and population');
  }
  if (weights !== undefined) {
    const ofFace = checked('weights', weights, faceCount(mesh), 'face');
    return areas.map((_, t) => ofFace[sourceFace[t]]);
  }
  if (vertexWeights !== undefined) {
    const ofVertex = checked('vertexWeights', vertexWeights, mesh.positions.length / 3, 'vertex');
    return wasm.meanOfCorners({ ofVertex, indices: asIntegers(mesh.indices), sourceCorner });
  }
  if (population === undefined) return new Float64Array(areas.length).fill(1);
  const ofFace = checked('population', population, faceCount(mesh), 'face');
  const faceAreas = new Float64Array(ofFace.length);
  for (let t = 0; t < areas.length; t++) faceAreas[sourceFace[t]] += areas[t];
  return areas.map((_, t) => ofFace[sourceFace[t]] / faceAreas[sourceFace[t]]);
}

/** The area that each triangle should have in the map: all positive, and together the surface's area. */
export function trianglePopulation(
  surface: Triangulated,
  given: Population,
  shapes: TriangleShapes,
): { values: Float64Array; warnings: string[] } {
  const area = sum(shapes.areas);
  const density = densities(surface, shapes.areas, given);
  const values = new Float64Array(density.length);
  const lowest = wasm.populate({ densities: density, areas: shapes.areas, population: values });
  if (lowest === Infinity) throw new EquimapError('INVALID_VALUES', 'the population is zero everywhere');
  const mean = sum(values) / area;
  const floor = Math.min(lowest, DENSITY_FLOOR * mean);
  const lifted = new Set<number>();
  for (let t = values.indexOf(0); t >= 0; t = values.indexOf(0, t + 1)) {
    values[t] = floor * shapes.areas[t];
    lifted.add(surface.sourceFace[t]);
  }
  const faces = lifted.size === 1 ? '1 face has' : `${lifted.size} faces have`;
  const warnings =
    lifted.size > 0
      ? [`${faces} a population of zero, lifted to ${percent(floor / mean)} of the mean density`]
      : [];
  return { values: scale(values, area / sum(values)), warnings };
}

/** The same as shares, which add up to 1. */
export function populationShares(
  surface: Triangulated,
  given: Population,
  { shapes, area }: { shapes: TriangleShapes; area: number },
): { targets: Float64Array; warnings: string[] } {
  const { values, warnings } = trianglePopulation(surface, given, shapes);
  return { targets: scale(values, 1 / area), warnings };
}
