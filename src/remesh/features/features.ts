import { angleAt, edgeLength, nextHalfEdge, rimOf } from '../../mesh/topology.ts';
import { type EquimapError, invalidOption } from '../../messages.ts';
import { type ClosedSurface, gradedSizes } from '../closed-surface.ts';
import { FEWEST_VERTICES, type Size } from '../sizing.ts';
import { Bands } from './bands.ts';
import { findCreases, isOnFacet, sideOf } from './creases.ts';
import { traceCurves } from './curves.ts';
import type { EdgeMeasure, SampledCurve } from './resample-curve.ts';
import { countSamples, lengthOf, resampleCurve } from './resample-curve.ts';

/** Creases, bands and seams are given up when they would take more than this share of the free vertices. */
const FEATURE_SHARE = 0.6;
/** Boundary edges may be this much longer than the others, to fit a small count. */
const LONGEST_BOUNDARY_EDGE = 2;

/** A crease with long edges or flat facets along this share of it is kept at any cost. */
const MACHINED_SHARE = 0.7;
/** A model has hard edges if such creases and bands need this share of the vertices that are left for them. */
const HARD_SHARE = 0.25;
/** How many degrees a band turns by between the lines that follow it: the first of these that the count allows. */
const BAND_SPACINGS = [20, 40, 70];

export interface Features {
  /** The curves that the new mesh's edges follow. */
  curves: SampledCurve[];
  /** For each set of seams, whether it is among them. */
  keptSeams: boolean[];
  /** Whether creases and bands take so many of the vertices that a count serves the shape badly. */
  hasHardEdges: boolean;
}

/** Measures edges by the size wanted beside them, or a smaller one where a finer region is near. */
export function measureBySize(source: ClosedSurface, sizes: Float64Array): EdgeMeasure {
  const { triangles, twins, vertexTriangles } = source;
  const graded = gradedSizes(source, source, vertexTriangles, sizes);
  return (h) => {
    const [a, b] = [triangles[h], triangles[nextHalfEdge(h)]];
    const across = twins[h] < 0 ? Infinity : sizes[(twins[h] / 3) | 0];
    return edgeLength(source, h) / Math.min(sizes[(h / 3) | 0], across, Math.max(graded[a], graded[b]));
  };
}

/** The curves of some edges with their new vertices. A boundary that is kept has just its old ones. */
export function resampleEdges(
  source: ClosedSurface,
  edges: number[],
  measure: EdgeMeasure,
  keepsBoundary: boolean,
): SampledCurve[] {
  return traceCurves(source, edges).map((curve) => {
    if (!keepsBoundary || source.twins[curve.edges[0]] >= 0)
      return resampleCurve(source.positions, curve, measure);
    const corners = [...(curve.ring ? curve.edges : curve.vertices).keys()];
    return { ...curve, corners, samples: corners, isKept: true };
  });
}

/** The error for a count that is too low by some number of vertices. */
export function tooFew({ vertices, triangles }: Size, what: string, needed: number): EquimapError {
  const [name, given, least] = triangles
    ? ['triangles', triangles, triangles + 2 * (needed - vertices)]
    : ['vertices', vertices, needed];
  return invalidOption(`${name}: ${given} is too few for ${what}; ask for at least ${least}`);
}

/** The boundary loops with their new vertices, no more than a count allows. */
export function resampleBoundary(
  source: ClosedSurface,
  measure: EdgeMeasure,
  size: Size,
  keepsBoundary: boolean,
): SampledCurve[] {
  const vertices = size.edgeLength ? Infinity : size.vertices;
  const edges = rimOf(source.twins);
  let needed = Math.min(FEWEST_VERTICES, source.positions.length / 3);
  for (
    let stretch = 1;
    vertices >= Math.min(needed, FEWEST_VERTICES) && stretch <= LONGEST_BOUNDARY_EDGE;
    stretch *= 1.05
  ) {
    const loops = resampleEdges(source, edges, (h) => measure(h) / stretch, keepsBoundary);
    needed = countSamples(loops);
    if (needed <= vertices) return loops;
  }
  const boundary = keepsBoundary ? 'the boundary that is kept' : 'the boundary and its corners';
  throw tooFew(size, edges.length > 0 ? boundary : 'a closed surface', needed);
}

/** The boundary, and as far as the count allows, the seams of the old look, the creases and the narrow bands. */
export function findFeatures(
  source: ClosedSurface,
  seams: number[][],
  measure: EdgeMeasure,
  size: Size,
  keepsBoundary: boolean,
): Features {
  let curves = resampleBoundary(source, measure, size, keepsBoundary);
  let edges = rimOf(source.twins);
  const budget = (1 - FEATURE_SHARE) * countSamples(curves) + FEATURE_SHARE * size.vertices;
  const tryAdding = (more: number[]): boolean => {
    if (more.length === 0) return true;
    const wider = resampleEdges(source, edges.concat(more), measure, keepsBoundary);
    if (countSamples(wider) > budget) return false;
    edges = edges.concat(more);
    curves = wider;
    return true;
  };
  const addLeading = (lines: number[][]): boolean => {
    if (tryAdding(lines.flat())) return true;
    for (let added = 0, step = lines.length >> 1; step > lines.length >> 5; step >>= 1)
      if (tryAdding(lines.slice(added, added + step).flat())) added += step;
    return false;
  };
  const keptSeams = seams.map((more) => {
    const taken = new Set(edges);
    return tryAdding(more.filter((h) => !taken.has(h)));
  });
  const [needed, spare] = [new Set(edges), budget - countSamples(curves)];
  const creases = findCreases(source, edges, measure);
  if (addLeading(creases)) {
    const bands = new Bands(source, measure);
    if (!BAND_SPACINGS.some((degrees) => tryAdding(bands.spaced(edges, degrees).flat())))
      addLeading(bands.spaced(edges, Math.max(...BAND_SPACINGS)));
  }
  const isMachined = (h: number): boolean =>
    sideOf(source, h, measure) > 1 || (isOnFacet(source, h) && isOnFacet(source, source.twins[h]));
  const isWeak = ({ edges }: SampledCurve): boolean =>
    !edges.some((h) => needed.has(h)) &&
    lengthOf(edges.filter(isMachined), measure) < MACHINED_SHARE * lengthOf(edges, measure);
  const hasHardEdges =
    lengthOf(
      [...new Set([...creases.flat(), ...edges])].filter((h) => !needed.has(h) && isMachined(h)),
      measure,
    ) >
    HARD_SHARE * spare;
  return { curves: curves.map((curve) => ({ ...curve, weak: isWeak(curve) })), keptSeams, hasHardEdges };
}

/** The angles round a tip add up to less than this. */
const MOST_ANGLE = 1.4 * Math.PI;
/** One whose edges are all shorter than this, in new edges, is noise. */
const LEAST_SIDE = 0.4;

/** The old vertices at the points of cones. `sizes` holds the edge length wanted on each old triangle. */
export function findTips(source: ClosedSurface, sizes: Float64Array): number[] {
  const { triangles, vertexTriangles, facets } = source;
  const angles = new Float64Array(vertexTriangles.length);
  const isLarge = new Uint8Array(vertexTriangles.length);
  for (let h = 0; h < triangles.length; h++) {
    const v = triangles[h];
    angles[v] += angleAt(source, h);
    if (facets().lengths[h] > LEAST_SIDE * sizes[vertexTriangles[v]]) isLarge[v] = 1;
  }
  return [...vertexTriangles.keys()].filter((v) => isLarge[v] && angles[v] < MOST_ANGLE);
}
