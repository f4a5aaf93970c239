// The ways of laying new triangles on the old surface that work by editing it.

import { signedAreas } from '../mesh/geometry.ts';
import type { Surface } from '../mesh/mesh.ts';
import { rimOf } from '../mesh/topology.ts';
import { unsolvable } from '../messages.ts';
import { sum } from '../support/arrays.ts';
import type { ClosedSurface } from './closed-surface.ts';
import {
  findFeatures,
  findTips,
  measureBySize,
  resampleBoundary,
  resampleEdges,
} from './features/features.ts';
import { countSamples, type SampledCurve } from './features/resample-curve.ts';
import { evenOut, matchCount, setSize, simplify } from './improve.ts';
import { sampleLattice } from './lattice/lattice.ts';
import { tilePlane } from './lattice/planar-tiling.ts';
import type { Known } from './report.ts';
import { type Limits, retile, startEditing, toTiling } from './retile.ts';
import type { Samples, Tiling } from './samples.ts';
import { CELL_AREA, type Size, targetSizes } from './sizing.ts';

/** How far the new mesh may be from the old, in new edges. A chip shows more on flat faces than on a scan. */
const CURVED_TOLERANCE = 0.18;
const FLAT_TOLERANCE = 0.08;

/** Layers nearer than this many tolerances count as crowded. At 2 they could just meet, but they hardly ever do. */
const CROWDED_REACH = 1.5;
/** With more than this share of the triangles crowded, a look everywhere costs little more, and is never redone. */
const MOST_CROWDED = 0.8;
/** The guard's samples are held to this share of a deviation, since the surface between them may be farther off. */
const MARGINS = [0.9, 0.9, 0.7, 0.4, 0.1];
/** Where an attempt could not be repaired, the next is held to this share of that. */
const UNREPAIRED = 0.1;

/** Corners and Hausdorff samples are spaced as for edges this many deviations long, within these shares of the diagonal. */
const EDGE_PER_DEVIATION = 4;
const [SHORTEST_EDGE, LONGEST_EDGE] = [0.004, 0.2];
/** No weight makes a deviation tighter by more than this factor. */
const MOST_TIGHTENING = 100;

export interface Job {
  surface: Surface;
  source: ClosedSurface;
  points: Float64Array;
  /** The edge length that the population asks for on each triangle. */
  sizes: Float64Array;
  size: Size;
  keepsBoundary: boolean;
  /** Edges that the new ones should follow, most needed first, and what to say if they do not. */
  seams: { edges: number[]; loss: string }[];
  warnings: string[];
}

export interface Tiled extends Tiling, Known {
  unevenness?: number;
  hasHardEdges?: boolean;
}

/** The area of each triangle in the map, folded or not. */
function flatAreasOf({ points, surface }: Job): Float64Array {
  const areas = signedAreas(points, surface.triangles).map(Math.abs);
  if (!(sum(areas) > 0 && sum(areas) < Infinity)) throw unsolvable('the flat map has no area to sample');
  return areas;
}

/** A few more points than the curves leave room for: those that crowd the curves are removed later. */
function sampleMap(job: Job, curves: SampledCurve[]): Samples {
  const count = Math.max(1, job.size.vertices - countSamples(curves) / 2);
  const spacing = Math.sqrt(sum(flatAreasOf(job)) / CELL_AREA / count);
  return sampleLattice(job.points, job.surface.triangles, spacing);
}

export function warnOfSeams({ seams, warnings }: Job, advice: string, isKept: boolean[] = []): void {
  for (const [i, { edges, loss }] of seams.entries())
    if (edges.length > 0 && !isKept[i]) warnings.push(`the new edges do not follow ${loss}; ${advice}`);
}

function toleranceFor(source: ClosedSurface): number {
  const [{ areas }, { isFlat }] = [source, source.facets()];
  const flatShare = sum(areas.filter((_, t) => isFlat[t])) / sum(areas);
  return CURVED_TOLERANCE + flatShare ** 2 * (FLAT_TOLERANCE - CURVED_TOLERANCE);
}

/** Edits with a look for piercing only where the surface is crowded, and again with a look everywhere if that let any by. */
function* withoutPiercing<Result>(
  source: ClosedSurface,
  limits: Limits,
  edit: (limits: Limits) => Generator<number, Result>,
): Generator<number, Result & Tiled> {
  const { remesher } = source;
  const isCrowded = remesher.findCrowded({
    allowances: limits.allowances,
    reach: CROWDED_REACH * limits.tolerance,
  });
  const everywhere = function* (): Generator<number, Result & Tiled> {
    return { ...(yield* edit(limits)), ...toTiling(source) };
  };
  if (sum(isCrowded) > MOST_CROWDED * isCrowded.length) return yield* everywhere();
  const result = { ...(yield* edit({ ...limits, isCrowded })), ...toTiling(source) };
  const isHit = remesher.findPiercing();
  const wasWatched = (t: number): boolean =>
    result.triangles.subarray(3 * t, 3 * t + 3).some((v) => isCrowded[result.samples.sourceTriangles[v]]);
  const isSound =
    !isHit.includes(1) || (isHit.every((hit, t) => !hit || wasWatched(t)) && source.isPiercing());
  return isSound ? { ...result, piercing: sum(isHit) } : yield* everywhere();
}

export function* tileIsotropically(job: Job): Generator<number, Tiled> {
  const { source, sizes, size, seams } = job;
  const { curves, keptSeams, hasHardEdges } = findFeatures(
    source,
    seams.map(({ edges }) => edges),
    measureBySize(source, sizes),
    size,
    job.keepsBoundary,
  );
  warnOfSeams(job, 'that takes more vertices, or use unwrap to bake the look', keptSeams);
  const seed = { samples: sampleMap(job, curves), curves, tips: findTips(source, sizes), sizes };
  const limits = { allowances: sizes, tolerance: toleranceFor(source) };
  return yield* withoutPiercing(source, limits, function* (limits) {
    yield* retile(source, { ...seed, limits });
    setSize(source, sizes, size);
    return { unevenness: yield* evenOut(source), hasHardEdges };
  });
}

/** Where the plane cannot join the lattice (across seams, or on an overlapping map), the surface does. */
export function* tileWithLattice(job: Job): Generator<number, Tiled> {
  const { surface, source, size, keepsBoundary } = job;
  const flatAreas = flatAreasOf(job);
  warnOfSeams(job, 'remesh without the lattice option to keep them');
  if (source.positions.length === surface.positions.length) {
    const tiling = tilePlane(surface, source, job.points, sum(flatAreas), size, keepsBoundary);
    if (tiling) return tiling;
    job.warnings.push(
      'the map overlaps itself or is too narrow for the lattice, so its points were joined on the surface',
    );
  }
  const sizes = targetSizes(source, flatAreas, { vertices: size.vertices });
  const curves = resampleBoundary(source, measureBySize(source, sizes), size, keepsBoundary);
  const limits = { allowances: sizes, tolerance: Number.MAX_SAFE_INTEGER };
  yield* retile(source, { samples: sampleMap(job, curves), curves, tips: [], sizes, limits });
  setSize(source, sizes, { ...size, edgeLength: undefined });
  matchCount(source);
  return toTiling(source);
}

/** A region of w times the least weight is held w times as close, which on a curved surface takes w times the vertices. */
export function* tileWithin(
  { source, sizes: weighted, seams, keepsBoundary }: Job,
  deviation: number,
): Generator<number, Tiled> {
  const coarsest = weighted.reduce((most, size) => Math.max(most, size));
  const allowances = weighted.map(
    (size) => deviation * Math.max(1 / MOST_TIGHTENING, (size / coarsest) ** 2),
  );
  const sizes = allowances.map((allowance) =>
    Math.min(LONGEST_EDGE, Math.max(SHORTEST_EDGE, EDGE_PER_DEVIATION * allowance)),
  );
  const measure = measureBySize(source, sizes);
  const edges = [...new Set([...rimOf(source.twins), ...seams.flatMap(({ edges }) => edges)])];
  const curves = resampleEdges(source, edges, measure, keepsBoundary).map((curve) => ({
    ...curve,
    samples: curve.corners,
  }));
  const samples = { sourceTriangles: new Uint32Array(0), weights: new Float64Array(0) };
  for (let attempt = 0; ; attempt++) {
    const limits = { allowances, tolerance: MARGINS[attempt], isStrict: true };
    const { isWithin, ...tiled } = yield* withoutPiercing(source, limits, function* (limits) {
      const isDecimated = startEditing(source, { samples, curves, tips: [], sizes, limits });
      return { isWithin: yield* simplify(source, deviation, isDecimated) };
    });
    if (isWithin) return { ...tiled, deviation };
    if (attempt === MARGINS.length - 1) return tiled;
    for (const [t, isNear] of source.remesher.findUnrepaired({ deviation }).entries())
      if (isNear) allowances[t] *= UNREPAIRED;
  }
}
