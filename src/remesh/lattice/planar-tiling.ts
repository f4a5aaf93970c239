import { planeDistance } from '../../mesh/geometry.ts';
import type { Surface } from '../../mesh/mesh.ts';
import { triangulateRegion } from '../../mesh/planar/triangulate.ts';
import { liftPoints, NearestTriangle } from '../../mesh/spatial/nearest-triangle.ts';
import { loopEdges, nextHalfEdge, rimOf } from '../../mesh/topology.ts';
import { sum } from '../../support/arrays.ts';
import type { ClosedSurface } from '../closed-surface.ts';
import { resampleBoundary } from '../features/features.ts';
import type { SampledCurve } from '../features/resample-curve.ts';
import { COUNT_TOLERANCE } from '../report.ts';
import { interpolate, joinSamples, pickSamples, type Samples, type Tiling } from '../samples.ts';
import { latticeSpacing, type Size } from '../sizing.ts';
import { sampleLattice } from './lattice.ts';

/** Lattice points nearer the boundary than this share of their spacing would make slivers. */
const CLEARANCE = 0.3;
const ATTEMPTS = 12;

function boundarySamples(loops: SampledCurve[]): Samples {
  const sourceTriangles: number[] = [];
  const weights: number[] = [];
  for (const { edges, samples } of loops) {
    for (const sample of samples) {
      const h = edges[Math.floor(sample)];
      const shares = [0, 0, 0];
      shares[h % 3] = 1 - (sample % 1);
      shares[nextHalfEdge(h) % 3] = sample % 1;
      sourceTriangles.push(Math.floor(h / 3));
      weights.push(...shares);
    }
  }
  return { sourceTriangles: Uint32Array.from(sourceTriangles), weights: Float64Array.from(weights) };
}

/** `count` lattice points: those of a slightly finer lattice that are farthest from the boundary's edges. */
function innerSamples(
  triangles: Uint32Array,
  points: Float64Array,
  boundary: NearestTriangle,
  firstSpacing: number,
  count: number,
): Samples {
  for (let spacing = firstSpacing, attempt = 1; ; attempt++) {
    const lattice = sampleLattice(points, triangles, spacing);
    const places = liftPoints(interpolate(lattice, triangles, points, 2));
    const clearances = new Float64Array(lattice.sourceTriangles.length).map((_, i) => {
      boundary.find(places, i, spacing);
      return Math.min(1, boundary.distance / spacing);
    });
    const clear = lattice.sourceTriangles.map((_, i) => i).filter((i) => clearances[i] > CLEARANCE);
    if (clear.length >= count || attempt === ATTEMPTS)
      return pickSamples(lattice, clear.sort((a, b) => clearances[b] - clearances[a]).slice(0, count));
    spacing *= Math.max(0.8, Math.sqrt(clear.length / (count + attempt * Math.sqrt(count))));
  }
}

/**
 * The paper's scheme: a lattice on the map and even points along its boundary, joined by a constrained
 * Delaunay triangulation in the plane. The surface must have no seams. Returns undefined if that does not
 * give a mesh of the count and the surface's topology, as when the map overlaps itself.
 */
export function tilePlane(
  surface: Surface,
  source: ClosedSurface,
  points: Float64Array,
  area: number,
  size: Size,
  keepsBoundary: boolean,
): Tiling | undefined {
  const { vertices } = size;
  const { triangles } = surface;
  const flatLength = (h: number): number => planeDistance(points, triangles[h], triangles[nextHalfEdge(h)]);
  const oldEdges = rimOf(source.twins);
  const spacing = latticeSpacing(area, sum(oldEdges.map(flatLength)), vertices);
  const loops = resampleBoundary(source, (h) => flatLength(h) / spacing, size, keepsBoundary);
  const rim = boundarySamples(loops);
  let next = 0;
  const edges = loopEdges(loops.map(({ samples }) => samples.map(() => next++)));
  const segments = new Uint32Array(3 * next).map((_, i) => edges[2 * Math.floor(i / 3) + Math.min(1, i % 3)]);
  const boundary = new NearestTriangle(liftPoints(interpolate(rim, triangles, points, 2)), segments);
  const samples = joinSamples(rim, innerSamples(triangles, points, boundary, spacing, vertices - next));
  const joined = triangulateRegion(interpolate(samples, triangles, points, 2), edges);
  if (!joined) return undefined;

  // Points between the map's boundary and a chord across it go unused.
  const renumbered = new Uint32Array(samples.sourceTriangles.length);
  for (const v of joined) renumbered[v] = 1;
  const used = renumbered.map((_, v) => v).filter((v) => renumbered[v]);
  used.forEach((v, i) => {
    renumbered[v] = i;
  });
  if (used.length < (1 - COUNT_TOLERANCE) * vertices) return undefined;
  const doubleEuler = 2 * used.length - joined.length / 3 - next;
  if (doubleEuler !== points.length - triangles.length / 3 - oldEdges.length) return undefined;
  return { samples: pickSamples(samples, used), triangles: joined.map((v) => renumbered[v]) };
}
