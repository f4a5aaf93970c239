import { SurfaceEngine } from '../../../engine/surface-engine.ts';
import type { Frame } from '../../../engine/vocabulary.ts';
import { boundsOf, signedAreas } from '../../../mesh/geometry.ts';
import { faceCount, type Surface } from '../../../mesh/mesh.ts';
import { sum } from '../../../support/arrays.ts';
import { type Placement, placed, totalsAtVertices } from '../model/drawn-mesh.ts';
import { forEachUse } from '../model/parts.ts';
import type { SentSnapshot, Snapshot } from '../playback/snapshot.ts';
import { HISTOGRAM_BINS, HISTOGRAM_END, isInRegion } from '../playback/snapshot.ts';
import { isInUnitSquare, type Recipe } from '../state/recipe.ts';
import type { MappedSurface } from './mapped-surface.ts';

export interface Problem extends MappedSurface {
  placement: Placement;
  recipe: Recipe;
  /** For each face of the engine's mesh. */
  weights: Float64Array;
  /** The area that each triangle should have. */
  targets: Float64Array;
}

/** Flat points as a view with this frame draws them. */
export function framed(points: Float64Array, { middle, scale }: Snapshot['frame']): Float32Array {
  const drawn = new Float32Array(points.length);
  for (let i = 0; i < points.length; i++) drawn[i] = (points[i] - middle[i & 1]) * scale;
  return drawn;
}

export function padded(values: Float32Array, length: number): Float32Array {
  const longer = new Float32Array(length);
  longer.set(values.subarray(0, length));
  return longer;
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
function regionShares({ engine, weights, targets }: Problem, areas: Float64Array): Snapshot['shares'] {
  const { surface } = engine;
  const { shapes, area } = new SurfaceEngine(surface).land();
  const weightOf = (t: number): number => weights[surface.sourceFace[t]];
  const plain = weights.includes(1) ? 1 : sum(shapes.areas.map((each, t) => each * weightOf(t))) / area;
  if (weights.every((weight) => weight === weights[0])) return [];
  return (['Enlarged', 'Shrunk'] as const).flatMap((region) => {
    const isIn = (t: number): boolean => isInRegion(region, weightOf(t) / plain);
    const share = (areas: Float64Array): number =>
      areas.reduce((total, each, t) => (isIn(t) ? total + each : total), 0) / sum(areas);
    const onSurface = share(shapes.areas);
    return onSurface > 0
      ? { region, onSurface, asked: share(targets), reached: share(areas.map(Math.abs)) }
      : [];
  });
}

type Iterate = Omit<Frame, 'stage' | 'excess'> & Pick<Snapshot, 'stage' | 'seconds'>;
type View = Pick<Snapshot, 'points' | 'depths' | 'halfSize' | 'frame'>;

/** Any map is drawn with the surface's own area. */
function planeView(
  { recipe, placement, targets }: Problem,
  points: Float64Array,
  mapPoints: Float64Array,
  areas: Float64Array,
): View {
  const [left, bottom, right, top] = recipe.kind === 'unwrap' ? [0, 0, 1, 1] : boundsOf(mapPoints);
  const scale = placement.scale * Math.sqrt(sum(targets) / sum(areas.map(Math.abs)));
  const frame = { middle: [(left + right) / 2, (bottom + top) / 2], scale, isUnit: isInUnitSquare(recipe) };
  return {
    frame,
    points: framed(points, frame),
    halfSize: [(scale * (right - left)) / 2, (scale * (top - bottom)) / 2],
  };
}

/** Places on the unit sphere as the flat view draws them, turned as the surface is. */
export function onGlobe(
  places: Float64Array,
  radius: number,
  { turn }: Placement,
): Omit<View, 'halfSize' | 'frame'> {
  const turned = placed(places, { centre: [0, 0, 0], scale: radius, turn });
  return { points: turned.filter((_, i) => i % 3 < 2), depths: turned.filter((_, i) => i % 3 === 2) };
}

function sphereView({ placement, targets }: Problem, places: Float64Array): View {
  const scale = placement.scale * Math.sqrt(sum(targets) / (4 * Math.PI));
  return { ...onGlobe(places, scale, placement), halfSize: [scale, scale], frame: { middle: [0, 0], scale } };
}

/** The true density at each vertex: the population of the triangles round it, over their area. */
export function vertexDensities({ engine, targets }: Problem, points: Float64Array): Float32Array {
  const { surface } = engine;
  const flat = signedAreas(points, surface.triangles);
  const scale = sum(targets) / sum(flat);
  const count = surface.positions.length / 3;
  const amounts = totalsAtVertices(surface.triangles, count, (t) => targets[t]);
  const areas = totalsAtVertices(surface.triangles, count, (t) => scale * flat[t]);
  return amounts.map((amount, v) => amount / areas[v] || 1);
}

/** An unwrap gives all uses of one mesh the texels of the largest, under the heaviest paint of any. */
export function sharedWeights(surface: Surface, weights: Float64Array): Float64Array {
  const [shared, areas] = [weights.slice(), faceAreas(surface)];
  forEachUse(surface.mesh, (face, original) => {
    shared[original] = Math.max(shared[original], weights[face]);
  });
  forEachUse(surface.mesh, (face, original) => {
    if (areas[face] > 0 && areas[original] > 0)
      shared[face] = shared[original] * (areas[original] / areas[face]);
  });
  return shared;
}

export function faceAreas(surface: Surface): Float64Array {
  const { shapes } = new SurfaceEngine(surface).land();
  const areas = new Float64Array(faceCount(surface.mesh));
  surface.sourceFace.forEach((face, t) => {
    areas[face] += shapes.areas[t];
  });
  return areas;
}

export function takeSnapshot(problem: Problem, { points, triangles, ...iterate }: Iterate): SentSnapshot {
  const { engine, targets, cut, kept, recipe } = problem;
  const { surface } = engine;
  const isSphere = recipe.kind === 'sphere';
  const mapPoints = isSphere ? points : points.subarray(0, (2 * surface.positions.length) / 3);
  const { quality, areas, densities, stretches } = engine.measure(mapPoints, targets);
  const onModel = (values: Float64Array): Float32Array =>
    kept ? Float32Array.from(kept, (t) => values[t] ?? 0) : new Float32Array(values);
  const view = isSphere
    ? sphereView(problem, points)
    : planeView(problem, kept ? mapPoints : points, mapPoints, areas);
  return {
    ...iterate,
    ...view,
    points: kept && cut ? padded(view.points, 2 * cut.sources.length) : view.points,
    cut,
    quality,
    histogram: histogramOf(densities),
    shares: regionShares(problem, areas),
    seaTriangles: triangles.slice(kept ? triangles.length : surface.triangles.length),
    densities: onModel(densities),
    stretches: onModel(stretches),
  };
}
