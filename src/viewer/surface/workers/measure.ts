import { withFaces } from '../../../engine/data-engine.ts';
import type { Likeness } from '../../../engine/like-engine.ts';
import { SphereEngine } from '../../../engine/sphere-engine.ts';
import { SurfaceEngine } from '../../../engine/surface-engine.ts';
import type { Frame, WritableMesh } from '../../../engine/vocabulary.ts';
import { countingNumbers, gather } from '../../../mesh/arrays.ts';
import { boundsOf, signedAreas, sum } from '../../../mesh/geometry.ts';
import { faceCount, faceStart } from '../../../mesh/mesh.ts';
import type { Surface } from '../../../mesh/surface.ts';
import { type Cut, cutAlong, cutOf } from '../model/cut.ts';
import { meshVerticesOf, type Placement, placed, totalsAtVertices } from '../model/drawn-mesh.ts';
import { forEachUse } from '../model/parts.ts';
import { maskedFaces } from '../painting/marks.ts';
import {
  HISTOGRAM_BINS,
  HISTOGRAM_END,
  isInRegion,
  type SentSnapshot,
  type Snapshot,
} from '../playback/snapshot.ts';
import { type FinishedMap, isInUnitSquare, type Recipe } from '../state/recipe.ts';

/** One map's surface, with the engine for its kind of points. */
export interface MappedSurface {
  engine: SurfaceEngine | SphereEngine;
  /** Unless it is the model's own. */
  cut?: Cut;
  /** If it is masked: for each of the model's triangles, one of the same face here, or -1. */
  kept?: Int32Array;
}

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

/** The mesh without the faces of a mask. It keeps all of its vertices. */
export function masked(mesh: WritableMesh, mask: number[] | undefined): WritableMesh {
  if (!mask) return mesh;
  const isMasked = maskedFaces(mask, faceCount(mesh));
  if (!isMasked.includes(0)) throw new Error('the mask leaves no face');
  const kept = countingNumbers(isMasked.length).filter((face) => !isMasked[face]);
  return withFaces(mesh, kept);
}

/** Of values for each face of the whole mesh, those of the faces that it has kept. */
export const ofKeptFaces = (mesh: WritableMesh, values: Float64Array): Float64Array =>
  mesh.masked ? gather(values, 1, mesh.masked.faces) : values;

/** How the views draw an engine's surface with the model's triangles. Those under a mask shrink to a point. */
export function mappedOf<Engine extends MappedSurface['engine']>(
  model: Surface,
  engine: Engine,
): MappedSurface & { engine: Engine } {
  const { surface } = engine;
  const [mesh, count]: [WritableMesh, number] = [surface.mesh, surface.positions.length / 3];
  if (surface === model) return { engine };
  if (!mesh.masked) return { engine, cut: cutOf(model, surface.triangles, count) };
  const ofFace = new Int32Array(mesh.masked.faceCount).fill(-1);
  for (const [t, face] of surface.sourceFace.entries()) ofFace[mesh.masked.faces[face]] = t;
  const kept = Int32Array.from(model.sourceFace, (face) => ofFace[face]);
  const triangles = model.triangles.map((v, h) => {
    const t = (h / 3) | 0;
    if (kept[t] < 0) return count + v;
    const place = model.sourceCorner[h] - faceStart(model.mesh, model.sourceFace[t]);
    return surface.cornerVertex[faceStart(mesh, surface.sourceFace[kept[t]]) + place];
  });
  return { engine, kept, cut: cutOf(model, triangles, count + model.uncutVertex.length, kept) };
}

/** The corners that make a rectangle agree with an earlier subject's. */
export const cornersLike = (like: Likeness, surface: Surface, outerVertex?: number): number[] | undefined =>
  like.layout.target === 'rectangle'
    ? like.corners(surface, new SurfaceEngine(surface).land(outerVertex).outlines[0])
    : undefined;

/** A map onto the sphere or a tube, turned to agree with an earlier subject's. */
export function turnedLike(like: Likeness, surface: Surface, points: Float64Array): Float64Array {
  if (like.layout.target === 'sphere') return like.turnedSphere(surface, points);
  return like.layout.target === 'tube' ? like.turnedTube(surface, points) : points;
}

/** A finished map as points of a surface that has the model's triangles, with the engine for that. */
export function unpack(
  model: Surface,
  map: FinishedMap,
  mask?: number[],
): MappedSurface & { points: Float64Array } {
  if (map.uvIndices.length > 0) {
    const uncut = mask ? SurfaceEngine.of(masked(model.mesh, mask)).surface : model;
    const { surface, points } = cutAlong(uncut, map);
    return { engine: new SurfaceEngine(surface), points };
  }
  const engine = SphereEngine.of(model.mesh);
  return { engine, points: gather(map.uvs, 3, meshVerticesOf(engine.surface)) };
}
