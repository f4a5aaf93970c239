import { signedAreas, significantAreas } from '../../mesh/geometry.ts';
import type { Surface } from '../../mesh/mesh.ts';
import { countCrossings } from '../../mesh/planar/crossings.ts';
import { loopEdges } from '../../mesh/topology.ts';
import { counted, percent } from '../../messages.ts';
import { gather, sum } from '../../support/arrays.ts';
import { type Land, landOf } from '../land.ts';
import type { Quality } from '../types.ts';
import * as wasm from '../wasm/kernels.generated.js';

export interface DensityError {
  /** The root mean square of the log of the density, weighted by population. Folds count by their size. */
  error: number;
  area: number;
}

/** Over as many triangles as there are `targets`. */
export function densityError(
  points: Float64Array,
  triangles: Uint32Array,
  targets: Float64Array,
): DensityError {
  const area = new Float64Array(1);
  return { error: wasm.densityError({ points, triangles, targets, totalArea: area }), area: area[0] };
}

export const isUnfolded = (points: Float64Array, triangles: Uint32Array): boolean =>
  wasm.countFolds({ points, triangles, leastHeight: 0 }) === 0;

/** The values that have `amounts` of the weight at or below them. */
function select(values: Float64Array, weights: Float64Array, amounts: number[]): number[] {
  const found = Float64Array.from(amounts);
  wasm.quantiles({ values, weights, amounts: found });
  return Array.from(found);
}

/** The values that a sort would put at these shares of the way. */
export function quantilesOf(values: Float64Array, shares: number[]): number[] {
  const ranks = shares.map((share) => Math.round(share * (values.length - 1)) + 1);
  return select(values, new Float64Array(0), ranks);
}

export const medianOf = (values: Float64Array): number => quantilesOf(values, [0.5])[0];

/** The values below which each of `shares` of the weight lies. */
export function weightedQuantiles(values: Float64Array, weights: Float64Array, shares: number[]): number[] {
  const total = sum(weights);
  const amounts = shares.map((share) => share * total);
  return select(values, weights, amounts);
}

/** Share of the population over share of the area. It is negative where a triangle is folded. */
export const densitiesOf = (areas: Float64Array, targets: Float64Array): Float64Array =>
  wasm.densities({ areas, targets });

/** The ratio of the singular values of each triangle's map. */
export function triangleStretches(
  land: Pick<Land, 'triangles' | 'shapes'>,
  points: Float64Array,
): Float64Array {
  return wasm.triangleStretches({ points, triangles: land.triangles, corners: land.shapes.corners });
}

export type AreaQuality = Pick<Quality, 'median' | 'iqr' | 'errorP99' | 'errorMax' | 'flips'>;

/** An error this large is worth a warning even if it is rare enough for the tolerance. */
const GROSS_ERROR = 0.5;

interface FaceErrors {
  /** For each face that has an area, duplicates too. */
  densities: Float64Array;
  /** The population of each of those. */
  amounts: Float64Array;
  flips: number;
}

/** Faces without area have no density to speak of, and count only if they are folded. */
function measureFaces(
  surface: Surface,
  areas: Float64Array,
  targets: Float64Array,
  withNeedles = true,
): FaceErrors {
  const { positions, triangles, sourceFace, original } = surface;
  const { degenerate, areas: madeUp } = landOf(surface).shapes;
  const { duplicateFaces, zeroAreaFaces } = surface.repairs;
  const isPlain =
    original.length === areas.length && !surface.mesh.faceStarts && !duplicateFaces && !zeroAreaFaces;
  if (isPlain && !degenerate.includes(1)) {
    const flips = wasm.countNotPositive({ values: areas });
    return { densities: densitiesOf(areas, targets), amounts: targets, flips };
  }
  const faceAreas = new Float64Array(original.length);
  const faceTargets = new Float64Array(original.length);
  const flipped = new Set<number>();
  const hasArea = degenerate.includes(0);
  const trueAreas = hasArea && degenerate.includes(1) ? significantAreas(positions, triangles) : madeUp;
  for (let t = 0; t < areas.length; t++) {
    if (!(areas[t] > 0)) flipped.add(sourceFace[t]);
    if (trueAreas[t] === 0 || (degenerate[t] && hasArea && !withNeedles)) continue;
    faceAreas[sourceFace[t]] += areas[t];
    // A needle is solved as a wider triangle than it is, and is judged as it is.
    faceTargets[sourceFace[t]] += degenerate[t] ? (targets[t] * trueAreas[t]) / madeUp[t] : targets[t];
  }
  const judged = original.filter((owner) => faceTargets[owner] > 0);
  const densities = gather(densitiesOf(faceAreas, faceTargets), 1, judged);
  return { densities, amounts: gather(faceTargets, 1, judged), flips: flipped.size };
}

/** `areas` are the triangles' signed areas in a map. */
export function measureAreas(
  surface: Surface,
  areas: Float64Array,
  targets: Float64Array,
  withNeedles = true,
): AreaQuality {
  const { densities, flips } = measureFaces(surface, areas, targets, withNeedles);
  const errors = new Float64Array(densities.length);
  wasm.areaErrors({ densities, errors });
  const [low, median, high] = quantilesOf(densities, [0.25, 0.5, 0.75]);
  const [errorP99, errorMax] = quantilesOf(errors, [0.99, 1]);
  return { median, iqr: high - low, errorP99, errorMax, flips };
}

/** Words for the faces that are far off their area, if there are any. */
export function describeGrossErrors(
  surface: Surface,
  points: Float64Array,
  targets: Float64Array,
  tolerance: number,
): string[] {
  const { densities, amounts } = measureFaces(surface, signedAreas(points, surface.triangles), targets);
  const bound = Math.max(GROSS_ERROR, 10 * tolerance);
  const gross = amounts.filter((_, i) => Math.abs(1 / densities[i] - 1) > bound);
  if (gross.length === 0) return [];
  const due = sum(gross) / sum(amounts);
  const share = due < 1e-6 ? 'under a millionth' : percent(due);
  const whose = gross.length === 1 ? 'its area; it' : 'their area; they';
  const faces = counted(gross.length, 'face is', 'faces are');
  return [`${faces} more than ${percent(bound)} off ${whose} should have ${share} of the map`];
}

type StretchQuality = Omit<Quality, keyof AreaQuality | 'crossings'>;

export function measureStretch(stretches: Float64Array, surfaceAreas: Float64Array): StretchQuality {
  const [areaStretchMedian, areaStretchP95] = weightedQuantiles(stretches, surfaceAreas, [0.5, 0.95]);
  const [stretchMedian, stretchP95] = quantilesOf(stretches, [0.5, 0.95]);
  return { stretchMedian, stretchP95, areaStretchMedian, areaStretchP95 };
}

export function measureQuality(surface: Surface, points: Float64Array, targets: Float64Array): Quality {
  const land = landOf(surface);
  return {
    ...measureAreas(surface, signedAreas(points, surface.triangles), targets),
    crossings: countCrossings(points, loopEdges([...land.outlines, ...land.holes])),
    ...measureStretch(triangleStretches(land, points), land.shapes.areas),
  };
}
