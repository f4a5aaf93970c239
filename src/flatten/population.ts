import { faceCount, type Mesh, type Surface } from '../mesh/mesh.ts';
import { counted, EquimapError, invalidOption, percent, rounded } from '../messages.ts';
import { gather, scale, sum } from '../support/arrays.ts';
import { landOf } from './land.ts';
import { medianOf, weightedQuantiles } from './result/quality.ts';
import type { TriangleShapes } from './triangle-shapes.ts';
import type { Population } from './types.ts';

/** The share of the mean density that a population of zero is lifted to, unless much of the surface has less. */
export const DENSITY_FLOOR = 0.01;
/** A density under this share of the mean counts as zero: no map could be trusted to leave such a face any area. */
const NEAR_ZERO = 1e-4;
/** A value that is below zero by less than this share of the median positive one is taken for rounding noise. */
const NOISE = 0.005;
const KINDS = ['weights', 'vertexWeights', 'population'] as const;

type Noted = { values: Float64Array; warnings: string[] };

/** The values with any rounding noise below zero set to zero, and a warning of that. Other negative values stay. */
export function withoutNoise(name: string, given: ArrayLike<number>): Noted {
  const values = new Float64Array(given);
  if (!values.some((value) => value < 0)) return { values, warnings: [] };
  const median = medianOf(values.filter((value) => value > 0 && value < Infinity));
  const isNoise = (value: number): boolean => value < 0 && value >= -NOISE * median;
  const noise = values.filter(isNoise);
  if (noise.length === 0) return { values, warnings: [] };
  const lowest = rounded(noise.reduce((a, b) => Math.min(a, b)));
  return {
    values: values.map((value) => (isNoise(value) ? 0 : value)),
    warnings: [
      `${name}: ${counted(noise.length, 'value is', 'values are')} just below zero (the lowest is ${lowest}), which is taken for rounding and counts as zero`,
    ],
  };
}

/** The values over their largest, so that no later sum overflows. */
function checked(name: keyof Population, values: ArrayLike<number>, mesh: Mesh): Noted {
  const [item, count] =
    name === 'vertexWeights' ? ['vertex', mesh.positions.length / 3] : ['face', faceCount(mesh)];
  const refuse = (fault: string): never => {
    throw new EquimapError('INVALID_VALUES', `${name} ${fault}`);
  };
  const items = item === 'face' ? 'faces' : 'vertices';
  if (values?.length !== count)
    refuse(`has ${values?.length ?? 'no'} values, but the mesh has ${count} ${items}`);
  const { values: shares, warnings } = withoutNoise(name, values);
  let largest = 0;
  for (let i = 0; i < count; i++) {
    if (!(Number.isFinite(values[i]) && shares[i] >= 0))
      refuse(`of ${item} ${i} is ${values[i]}; it must be a finite number, 0 or more`);
    largest = Math.max(largest, values[i]);
  }
  for (let i = 0; i < count; i++) shares[i] /= largest || 1;
  return { values: shares, warnings };
}

type Triangulated = Pick<Surface, 'mesh' | 'sourceFace' | 'sourceCorner'>;

/** Population over surface area, for each triangle. */
function densities(
  { mesh, sourceFace, sourceCorner }: Triangulated,
  areas: Float64Array,
  given: Population,
): Noted {
  const [name, other] = KINDS.filter((kind) => given[kind] !== undefined);
  if (other) throw invalidOption('give only one of weights, vertexWeights and population');
  if (!name) return { values: new Float64Array(areas.length).fill(1), warnings: [] };
  const { values, warnings } = checked(name, given[name] as ArrayLike<number>, mesh);
  if (name === 'weights') return { values: gather(values, 1, sourceFace), warnings };
  if (name === 'vertexWeights') {
    const at = (h: number): number => values[mesh.indices[sourceCorner[h]]];
    return { values: areas.map((_, t) => (at(3 * t) + at(3 * t + 1) + at(3 * t + 2)) / 3), warnings };
  }
  const faceAreas = new Float64Array(values.length);
  for (let t = 0; t < areas.length; t++) faceAreas[sourceFace[t]] += areas[t];
  return { values: areas.map((_, t) => values[sourceFace[t]] / faceAreas[sourceFace[t]]), warnings };
}

/** Lifts the lowest densities to one floor, in place, so that their order is kept. Returns a warning if any were lifted. */
function liftZeros(
  sourceFace: Uint32Array,
  values: Float64Array,
  areas: Float64Array,
  mean: number,
): string[] {
  // A large face may have a low density and still as many people as the others. It needs no help.
  const meanArea = sum(areas) / areas.length;
  const density = values.map((value, t) => value / Math.min(areas[t], meanArea) / mean);
  const emptyArea = sum(areas.filter((_, t) => density[t] < NEAR_ZERO));
  if (emptyArea === 0) return [];
  // The floor covers at most as much again of the rest, so that a few stray low values do not drag it down.
  const byArea = values.map((value, t) => value / areas[t] / mean);
  const [low] = weightedQuantiles(byArea, areas, [Math.min(1, (2 * emptyArea) / sum(areas))]);
  const floor = Math.max(NEAR_ZERO, Math.min(DENSITY_FLOOR, low));
  const lifted = new Set<number>();
  let isZero = true;
  for (let t = 0; t < values.length; t++) {
    if (!(density[t] < floor * (1 - 1e-9))) continue;
    isZero &&= values[t] === 0;
    values[t] = floor * mean * areas[t];
    lifted.add(sourceFace[t]);
  }
  const amount = isZero ? 'zero' : 'zero or next to it';
  return [
    `${counted(lifted.size, 'face has', 'faces have')} a population of ${amount}, lifted to ${percent(floor)} of the mean density`,
  ];
}

/** The area that each triangle should have in the map: all positive, and together the surface's area. */
export function trianglePopulation(surface: Triangulated, given: Population, shapes: TriangleShapes): Noted {
  const area = sum(shapes.areas);
  const { values: density, warnings } = densities(surface, shapes.areas, given);
  const values = shapes.areas.slice();
  let lowest = Infinity;
  for (let t = 0; t < values.length; t++) {
    values[t] *= density[t];
    if (density[t] < lowest) lowest = density[t];
  }
  const mean = sum(values) / area;
  if (!(mean > 0)) throw new EquimapError('INVALID_VALUES', 'the population is zero everywhere');
  if (lowest < NEAR_ZERO * mean) warnings.push(...liftZeros(surface.sourceFace, values, shapes.areas, mean));
  return { values: scale(values, area / sum(values)), warnings };
}

/** The same as shares, which add up to 1, and with the surface's own warnings. */
export function populationShares(surface: Surface, given: Population): Noted {
  const { shapes, area } = landOf(surface);
  const { values, warnings } = trianglePopulation(surface, given, shapes);
  return { values: scale(values, 1 / area), warnings: [...surface.warnings, ...warnings] };
}
