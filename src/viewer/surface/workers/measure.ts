import type { SurfaceEngine } from '../../../engine/surface-engine.ts';
import type { Frame } from '../../../engine/vocabulary.ts';
import { type Bounds, boundsOf, signedAreas, sum } from '../../../mesh/geometry.ts';
import { HISTOGRAM_BINS, HISTOGRAM_END, type RegionShare, type Snapshot } from '../playback/snapshot.ts';

export interface Problem {
  engine: SurfaceEngine;
  /** View units for each of the mesh's own. */
  scale: number;
  /** For each face. */
  weights: Float64Array;
  /** The area that each triangle should have. */
  targets: Float64Array;
}

/** Flat points in view units, with the middle of `bounds` at the origin. */
export function centred(points: Float64Array, [minX, minY, maxX, maxY]: Bounds, scale: number): Float32Array {
  const middle = [(minX + maxX) / 2, (minY + maxY) / 2];
  return new Float32Array(points.length).map((_, i) => (points[i] - middle[i % 2]) * scale);
}

function histogramOf(densities: ArrayLike<number>): Float32Array {
  const counts = new Float32Array(HISTOGRAM_BINS);
  for (let t = 0; t < densities.length; t++) {
    const bin = Math.floor((Math.abs(densities[t]) * HISTOGRAM_BINS) / HISTOGRAM_END);
    counts[bin < HISTOGRAM_BINS ? bin : HISTOGRAM_BINS - 1]++;
  }
  return counts.map((count) => count / densities.length);
}

/** Regions are told from unpainted faces, those of weight 1; if there are none, from the mean weight. */
function regionShares({ engine, weights, targets }: Problem, points: Float64Array): RegionShare[] {
  const { surface } = engine;
  const { shapes, area } = engine.land();
  const weightOf = (t: number): number => weights[surface.sourceFace[t]];
  const plain = weights.includes(1) ? 1 : sum(shapes.areas.map((each, t) => each * weightOf(t))) / area;
  const flatAreas = signedAreas(points, surface.triangles).map(Math.abs);
  return (['Enlarged', 'Shrunk'] as const)
    .map((region) => {
      const sign = region === 'Enlarged' ? 1 : -1;
      const share = (areas: Float64Array): number =>
        areas.reduce(
          (total, each, t) => (sign * (weightOf(t) / plain - 1) > 1e-9 ? total + each : total),
          0,
        ) / sum(areas);
      return { region, onSurface: share(shapes.areas), asked: share(targets), reached: share(flatAreas) };
    })
    .filter(({ onSurface }) => onSurface > 0);
}

export type Iterate = Omit<Frame, 'stage' | 'warnings'> & Pick<Snapshot, 'stage' | 'seconds'>;

export function takeSnapshot(problem: Problem, { points, triangles, ...iterate }: Iterate): Snapshot {
  const { engine, scale, targets } = problem;
  const { surface } = engine;
  const land = points.subarray(0, (2 * surface.positions.length) / 3);
  const bounds = boundsOf(land);
  const { quality, densities, stretches } = engine.measure(land, targets);
  return {
    ...iterate,
    quality,
    histogram: histogramOf(densities),
    shares: regionShares(problem, land),
    points: centred(points, bounds, scale),
    halfSize: [(scale * (bounds[2] - bounds[0])) / 2, (scale * (bounds[3] - bounds[1])) / 2],
    seaTriangles: triangles.slice(surface.triangles.length),
    densities: new Float32Array(densities),
    stretches: new Float32Array(stretches),
  };
}
