import { signedAreas, sum } from '../../mesh/geometry.ts';
import { faceCount } from '../../mesh/mesh.ts';
import { countCrossings } from '../../mesh/planar/crossings.ts';
import type { Surface } from '../../mesh/surface.ts';
import { loopEdges } from '../../mesh/topology.ts';
import { landOf } from '../land.ts';
import type { Quality } from '../types.ts';

/** What an area of zero, or the stretch of such a triangle, is reported as: reports hold finite numbers. */
const HUGE = 1e12;

const quantile = (sorted: Float64Array, share: number): number =>
  sorted[Math.round(share * (sorted.length - 1))];

/** Share of the population over share of the area. It is negative where a triangle is folded. */
function densitiesOf(areas: Float64Array, targets: Float64Array): Float64Array {
  let total = 0;
  for (let i = 0; i < areas.length; i++) total += Math.abs(areas[i]);
  const scale = total / sum(targets);
  const densities = new Float64Array(areas.length);
  for (let i = 0; i < areas.length; i++)
    densities[i] = areas[i] === 0 ? HUGE : (scale * targets[i]) / areas[i];
  return densities;
}

export function triangleDensities(
  surface: Surface,
  points: Float64Array,
  targets: Float64Array,
): Float64Array {
  return densitiesOf(signedAreas(points, surface.triangles), targets);
}

/** The ratio of the singular values of each triangle's map. */
export function triangleStretches(surface: Surface, points: Float64Array): Float64Array {
  const { triangles } = surface;
  const { corners } = landOf(surface).shapes;
  const stretches = new Float64Array(triangles.length / 3);
  for (let h = 0; h < triangles.length; h += 3) {
    const a = 2 * triangles[h];
    const j00 = (points[2 * triangles[h + 1]] - points[a]) / corners[h];
    const j10 = (points[2 * triangles[h + 1] + 1] - points[a + 1]) / corners[h];
    const j01 = (points[2 * triangles[h + 2]] - points[a] - j00 * corners[h + 1]) / corners[h + 2];
    const j11 = (points[2 * triangles[h + 2] + 1] - points[a + 1] - j10 * corners[h + 1]) / corners[h + 2];
    const half = (j00 * j00 + j10 * j10 + j01 * j01 + j11 * j11) / (2 * Math.abs(j00 * j11 - j01 * j10));
    stretches[h / 3] = half < HUGE ? Math.max(1, half + Math.sqrt(Math.max(0, half * half - 1))) : HUGE;
  }
  return stretches;
}

export type AreaQuality = Pick<Quality, 'median' | 'iqr' | 'errorP99' | 'errorMax' | 'flips'>;

/** Faces without area have no density to speak of, and count only if they are folded. */
export function measureAreas(surface: Surface, points: Float64Array, targets: Float64Array): AreaQuality {
  const { degenerate } = landOf(surface).shapes;
  const faces = faceCount(surface.mesh);
  const areas = signedAreas(points, surface.triangles);
  const faceAreas = new Float64Array(faces);
  const faceTargets = new Float64Array(faces);
  const flipped = new Set<number>();
  const hasArea = degenerate.includes(0);
  for (let t = 0; t < areas.length; t++) {
    const face = surface.sourceFace[t];
    if (!(areas[t] > 0)) flipped.add(face);
    if (degenerate[t] && hasArea) continue;
    faceAreas[face] += areas[t];
    faceTargets[face] += targets[t];
  }
  const all = densitiesOf(faceAreas, faceTargets);
  const errors = new Float64Array(faces);
  let count = 0;
  for (let face = 0; face < faces; face++) {
    if (faceTargets[face] === 0) continue;
    errors[count] = Math.abs(1 / all[face] - 1);
    all[count++] = all[face];
  }
  const densities = all.subarray(0, count).sort();
  const sortedErrors = errors.subarray(0, count).sort();
  return {
    median: quantile(densities, 0.5),
    iqr: quantile(densities, 0.75) - quantile(densities, 0.25),
    errorP99: quantile(sortedErrors, 0.99),
    errorMax: quantile(sortedErrors, 1),
    flips: flipped.size,
  };
}

export function measureQuality(surface: Surface, points: Float64Array, targets: Float64Array): Quality {
  const { outlines, holes } = landOf(surface);
  const stretches = triangleStretches(surface, points).sort();
  return {
    ...measureAreas(surface, points, targets),
    crossings: countCrossings(points, loopEdges([...outlines, ...holes])),
    stretchMedian: quantile(stretches, 0.5),
    stretchP95: quantile(stretches, 0.95),
  };
}
