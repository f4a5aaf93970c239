// Re-tiling after Turk (1992): the samples are added to the old mesh, which makes a mutual tessellation, and the old
// vertices are then removed. No step changes the topology, and the map's seams play no part.

import Delaunator from 'delaunator';
import { spaceDistance } from '../mesh/geometry.ts';
import type { ClosedSurface } from './closed-surface.ts';
import type { SampledCurve } from './features/resample-curve.ts';
import { interpolate, type Samples, type Tiling } from './samples.ts';

/** Samples stay this far inside their triangles, in barycentric terms, so that the pieces have an area. */
const INSET = 1e-5;
/** How far a triangle may turn in one collapse: strict until nothing more can go, then less so. */
const STRICT_COSINE = 0.7;
const LENIENT_COSINE = 0.2;
/** A pass that removes less than this share of the vertices is the last. */
const LEAST_REMOVED = 0.005;

/** One for each number of points: making them costs more than running them. */
type Triangulators = Map<number, Delaunator<Float64Array>>;

/** The Delaunay triangles of an old triangle's corners (0 to 2) and the samples in it (3 and up), clockwise. */
function subdivide(
  source: ClosedSurface,
  t: number,
  weights: Float64Array,
  triangulators: Triangulators,
): ArrayLike<number> {
  if (weights.length === 3) return [0, 3, 1, 1, 3, 2, 2, 3, 0];
  const { positions, triangles, areas } = source;
  const [a, b, c] = [triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2]];
  const base = spaceDistance(positions, a, b) ** 2;
  const x = (base + spaceDistance(positions, a, c) ** 2 - spaceDistance(positions, b, c) ** 2) / (2 * base);
  const y = (2 * areas[t]) / base;
  if (!(y > 0 && Number.isFinite(x + y))) return [];
  const count = 3 + weights.length / 3;
  const known = triangulators.get(count);
  const points = known?.coords ?? new Float64Array(2 * count);
  points.set([0, 0, 1, 0, x, y]);
  for (let i = 3; i < count; i++) {
    points[2 * i] = weights[3 * i - 8] + x * weights[3 * i - 7];
    points[2 * i + 1] = y * weights[3 * i - 7];
  }
  known?.update();
  const delaunay = known ?? new Delaunator(points);
  triangulators.set(count, delaunay);
  return delaunay.hull.length === 3 && delaunay.hull.every((v) => v < 3) ? delaunay.triangles : [];
}

/** One mesh through both the old vertices and, numbered after them, the samples. */
function insertSamples(
  source: ClosedSurface,
  samples: Samples,
): { places: Float64Array; olds: Uint32Array; corners: Uint32Array } {
  const oldCount = source.positions.length / 3;
  const weights = samples.weights.map((weight) => INSET + (1 - 3 * INSET) * weight);
  const sourceTriangles = new Uint32Array(oldCount + samples.sourceTriangles.length);
  sourceTriangles.set(source.vertexTriangles);
  sourceTriangles.set(samples.sourceTriangles, oldCount);
  const triangles = new Uint32Array(source.triangles.length + 6 * samples.sourceTriangles.length);
  const triangulators: Triangulators = new Map();
  let count = 0;
  for (let t = 0, end = 0; t < source.areas.length; t++) {
    const start = end;
    while (end < samples.sourceTriangles.length && samples.sourceTriangles[end] === t) end++;
    const pieces =
      end > start ? subdivide(source, t, weights.subarray(3 * start, 3 * end), triangulators) : [];
    for (let i = pieces.length - 1; i >= 0; i--) {
      triangles[count++] =
        pieces[i] < 3 ? source.triangles[3 * t + pieces[i]] : oldCount + start + pieces[i] - 3;
    }
    for (let h = 3 * t; h < 3 * t + 3; h++) if (pieces.length === 0) triangles[count++] = source.triangles[h];
  }
  const positions = new Float64Array(3 * sourceTriangles.length);
  positions.set(source.positions);
  positions.set(
    interpolate({ sourceTriangles: samples.sourceTriangles, weights }, source.triangles, source.positions, 3),
    3 * oldCount,
  );
  return { places: positions, olds: sourceTriangles, corners: triangles.subarray(0, count) };
}

/** Cuts a curve at its corners into feature curves, along which new vertices slide. */
function insertCurve({ remesher }: ClosedSurface, curve: SampledCurve): void {
  const { vertices, edges, ring, corners, samples, weak = false, isKept = false } = curve;
  const steps = edges.length;
  const ends = ring ? [...corners, corners[0] + steps] : corners;
  const laps = ring ? [...samples, ...samples.map((sample) => sample + steps)] : samples;
  for (let k = 1, next = 0; k < ends.length; k++) {
    const [start, end] = [ends[k - 1], ends[k]];
    const run = new Uint32Array(end - start + 1).map((_, i) => (ring ? (start + i) % steps : start + i));
    const inner: number[] = [];
    for (; laps[next] < end; next++) if (laps[next] > start) inner.push(laps[next] - start);
    remesher.insertFeature({
      vertices: run.map((i) => vertices[i]),
      edges: run.slice(0, -1).map((i) => edges[i]),
      samples: Float64Array.from(inner),
      isWeak: weak,
      isKept,
    });
  }
}

/** What the old surface allows. */
export interface Limits {
  /** For each old triangle, how far the new mesh may be from it at a tolerance of 1. */
  allowances: Float64Array;
  tolerance: number;
  /** The old triangles over which to look for piercing; all of them if this is left out. */
  isCrowded?: Uint8Array;
  /** Whether the tolerance is a promise, so that no edit is excused by what it replaces. */
  isStrict?: boolean;
}

/** What the new mesh starts from, and what it must keep. */
export interface Seed {
  samples: Samples;
  curves: SampledCurve[];
  /** Old vertices to hold on to. */
  tips: number[];
  /** The edge length wanted on each old triangle. */
  sizes: Float64Array;
  limits: Limits;
}

/** Gives the remesher the old mesh, with the samples of the map and of the curves in it. True if most of it was decimated. */
export function startEditing(source: ClosedSurface, { samples, curves, tips, sizes, limits }: Seed): boolean {
  const { remesher } = source;
  remesher.startEditing({ ...insertSamples(source, samples), tips: Uint32Array.from(tips) });
  for (const curve of curves) insertCurve(source, curve);
  remesher.setLimits({ isCrowded: new Uint8Array(0), isStrict: false, ...limits });
  return remesher.sampleOldSurface({ sizes });
}

/** Yields the share of a whole remeshing that is done. */
export function* retile(source: ClosedSurface, seed: Seed): Generator<number, void> {
  const { remesher } = source;
  startEditing(source, seed);
  const startCount = remesher.countVertices();
  for (const leastCosine of [STRICT_COSINE, LENIENT_COSINE]) {
    do {
      yield 0.1 + 0.2 * (1 - remesher.countVertices() / startCount);
      remesher.flipToDelaunay();
    } while (remesher.removeOldVertices({ leastCosine }) > LEAST_REMOVED * remesher.countVertices());
  }
  // What could not go is holding the shape.
  remesher.adoptOldVertices();
}

export function toTiling({ remesher }: ClosedSurface): Tiling {
  const { triangles, beside, ...samples } = remesher.toTiling();
  return { samples, triangles, beside };
}
