// Re-tiling after Turk (1992): the samples are added to the old mesh, which makes a mutual tessellation, and the old
// vertices are then removed. No step changes the topology, and the map's seams play no part.

import Delaunator from 'delaunator';
import { gather } from '../../mesh/arrays.ts';
import { Decimator } from '../../mesh/decimate.ts';
import { spaceDistance, surfaceAreas } from '../../mesh/geometry.ts';
import { ClosestPoint } from '../../mesh/spatial/closest-point.ts';
import { nextHalfEdge, previousHalfEdge } from '../../mesh/topology.ts';
import { scale } from '../../sparse/vectors.ts';
import type { ClosedSurface } from '../closed-surface.ts';
import { type FeatureCurve, featureCurvesOf } from '../features/feature-curve.ts';
import { type SampledCurve, stepAt } from '../features/resample-curve.ts';
import { EditableMesh, Role } from '../guard/editable-mesh.ts';
import { Editor } from '../guard/editor.ts';
import { Guard, type Limits } from '../guard/guard.ts';
import { placeHausdorffSamples } from '../guard/hausdorff-samples.ts';
import { flipToDelaunay } from '../improve/edge-flip.ts';
import { interpolate, type Samples, type Tiling } from '../samples.ts';
import { squaredDistance } from '../triangle-measures.ts';

/** Samples stay this far inside their triangles, in barycentric terms, so that the pieces have an area. */
const INSET = 1e-5;
/** How far a triangle may turn in one collapse: strict until nothing more can go, then less so. */
const STRICT_COSINE = 0.7;
const LENIENT_COSINE = 0.2;
/** A pass that removes less than this share of the vertices is the last. */
const LEAST_REMOVED = 0.005;

/** A collapse that moves the surface by less than these shares of the tolerance needs no Hausdorff sample, and no guard. */
const UNGUARDED = { sampled: 0.12, most: 0.35 };
/** In triangles. */
const WORTH_DECIMATING = 8000;

type Tessellation = Pick<EditableMesh, 'positions' | 'sourceTriangles' | 'triangles'>;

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
  const base = squaredDistance(positions, a, b);
  const x = (base + squaredDistance(positions, a, c) - squaredDistance(positions, b, c)) / (2 * base);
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
function insertSamples(source: ClosedSurface, samples: Samples): Tessellation {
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
    for (let h = 3 * t; h < 3 * t + 3; h++) {
      if (pieces.length === 0) triangles[count++] = source.triangles[h];
    }
  }
  const positions = new Float64Array(3 * sourceTriangles.length);
  positions.set(source.positions);
  positions.set(
    interpolate({ sourceTriangles: samples.sourceTriangles, weights }, source.triangles, source.positions, 3),
    3 * oldCount,
  );
  return { positions, sourceTriangles, triangles: triangles.subarray(0, count) };
}

/**
 * Removes the old vertices that plainly do nothing for the shape, which are most of a dense scan's. That is done in
 * WebAssembly, without the guard, and so not where the surface is crowded. `sampled` is for `placeHausdorffSamples`.
 */
function decimate(
  source: ClosedSurface,
  { positions, sourceTriangles, triangles }: Tessellation,
  kept: number[],
  { allowances, tolerance, isCrowded }: Limits,
): { triangles: Uint32Array; sampled?: Uint32Array } {
  if (!isCrowded || source.areas.length < WORTH_DECIMATING) return { triangles };
  const isKept = new Uint8Array(sourceTriangles.length).fill(1, source.vertexTriangles.length);
  for (const v of kept) isKept[v] = 1;
  for (let h = 0; h < source.triangles.length; h++) isKept[source.triangles[h]] |= isCrowded[(h / 3) | 0];
  const heights = scale(gather(allowances, 1, sourceTriangles), UNGUARDED.sampled * tolerance);
  const areas = surfaceAreas(positions, triangles).map((area) => area || 1e-100);
  const decimator = new Decimator(positions, triangles, areas, isKept, undefined, heights);
  decimator.reduceTo(WORTH_DECIMATING / 4);
  const sampled = decimator.triangles();
  scale(heights, UNGUARDED.most / UNGUARDED.sampled);
  decimator.reduceTo(WORTH_DECIMATING / 4);
  return { triangles: decimator.triangles(), sampled };
}

/** Marks the edges of the feature curve of that number, and splits them at its samples. */
function insertFeature(mesh: EditableMesh, feature: FeatureCurve, number: number): void {
  const { vertices, marks } = feature;
  vertices.forEach((v, i) => {
    const isEnd = i === 0 || i === feature.edges.length;
    mesh.roles[v] = isEnd ? Role.fixed : Role.oldOnCurve;
    mesh.along[v] = isEnd ? v : marks[i];
    const h = i > 0 ? mesh.findEdge(vertices[i - 1], v) : -1;
    if (h >= 0) mesh.link(h, mesh.twins[h], number);
  });
  let [lastStep, last] = [-1, -1];
  for (const sample of feature.samples) {
    const step = stepAt(marks, sample);
    if (sample > marks[step] && sample < marks[step + 1]) {
      mesh.sourceTriangles[mesh.spare] = feature.place(sample, mesh.positions, mesh.spare);
      mesh.along[mesh.spare] = sample;
      last = mesh.split(mesh.findEdge(step === lastStep ? last : vertices[step], vertices[step + 1]));
      lastStep = step;
    } else if (mesh.roles[vertices[step]] === Role.oldOnCurve) mesh.roles[vertices[step]] = Role.sliding;
  }
}

/** Merges v into the nearest neighbour that will take it, and returns that neighbour or -1. */
function removeVertex(editor: Editor, v: number, leastCosine: number): number {
  const { mesh } = editor;
  const { positions, triangles, twins } = mesh;
  for (let tried = -1; ; ) {
    let nearest = Infinity;
    let edge = -1;
    let neighbour = -1;
    for (let i = mesh.gatherFan(v) - 1; i >= 0; i--) {
      const arriving = previousHalfEdge(mesh.fan[i]);
      for (let side = twins[arriving] < 0 ? 1 : 0; side >= 0; side--) {
        const h = side ? arriving : mesh.fan[i];
        const other = triangles[side ? h : nextHalfEdge(h)];
        // The tiny term orders neighbours that are equally far.
        const distance = spaceDistance(positions, v, other) + 1e-15 * (2 * i + side);
        if (distance <= tried || distance >= nearest) continue;
        nearest = distance;
        edge = h;
        neighbour = other;
      }
    }
    if (edge < 0 || editor.collapse(edge, v, leastCosine)) return neighbour;
    tried = nearest;
  }
}

/** Removes old vertices all over the mesh, so that it coarsens evenly. Returns how many went. */
function removeOldVertices(editor: Editor, leastCosine: number): number {
  const { roles, vertexCount } = editor.mesh;
  let removed = 0;
  const waiting = new Uint8Array(vertexCount);
  for (let v = 0; v < vertexCount; v++) {
    if (waiting[v] || (roles[v] !== Role.old && roles[v] !== Role.oldOnCurve)) continue;
    const heir = removeVertex(editor, v, leastCosine);
    if (heir < 0) continue;
    if (roles[heir] !== Role.free) waiting[heir] = 1;
    removed++;
  }
  if (removed > 0) editor.compact();
  return removed;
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

/** The old mesh with the samples of the map and of the curves in it.  */
export function startEditing(source: ClosedSurface, { samples, curves, tips, sizes, limits }: Seed): Editor {
  const whole = insertSamples(source, samples);
  const { triangles, sampled } = decimate(
    source,
    whole,
    [...tips, ...curves.flatMap(({ vertices }) => vertices)],
    limits,
  );
  const mesh = new EditableMesh(whole.positions, whole.sourceTriangles, triangles);
  mesh.roles.fill(Role.old, 0, source.vertexTriangles.length);
  for (const tip of tips) mesh.roles[tip] = Role.tip;
  const features = curves.flatMap((curve) => featureCurvesOf(source, curve));
  for (const [i, feature] of features.entries()) insertFeature(mesh, feature, i + 1);
  const editor = new Editor(
    mesh,
    source,
    new Guard(mesh, source, placeHausdorffSamples(mesh, source, sizes, sampled), limits),
    features,
  );
  editor.compact();
  return editor;
}

/** Makes the old vertices that are left as good as samples. */
export function adoptOldVertices({ roles, vertexCount }: EditableMesh): void {
  for (let v = 0; v < vertexCount; v++) {
    if (roles[v] === Role.old) roles[v] = Role.free;
    if (roles[v] === Role.oldOnCurve) roles[v] = Role.sliding;
  }
}

/** Yields the share of a whole remeshing that is done. */
export function* retile(source: ClosedSurface, seed: Seed): Generator<number, Editor> {
  const editor = startEditing(source, seed);
  const { mesh } = editor;
  const startCount = mesh.vertexCount;
  for (const leastCosine of [STRICT_COSINE, LENIENT_COSINE]) {
    do {
      yield 0.1 + 0.2 * (1 - mesh.vertexCount / startCount);
      flipToDelaunay(editor);
    } while (removeOldVertices(editor, leastCosine) > LEAST_REMOVED * mesh.vertexCount);
  }
  // What could not go is holding the shape.
  adoptOldVertices(mesh);
  return editor;
}

/** The mesh as samples of the old surface. It must have no gaps. */
export function toTiling(editor: Editor): Tiling {
  const { mesh, source } = editor;
  const sourceTriangles = mesh.sourceTriangles.slice(0, mesh.vertexCount);
  const closest = new ClosestPoint(source.positions, source.triangles);
  const weights = new Float64Array(3 * sourceTriangles.length);
  for (let v = 0; v < sourceTriangles.length; v++) {
    closest.aim(mesh.positions, v);
    closest.tryTriangle(sourceTriangles[v]);
    // A corner is an old vertex, to the last digit.
    const old = mesh.roles[v] === Role.fixed ? mesh.along[v] : -1;
    if (old >= 0) sourceTriangles[v] = source.vertexTriangles[old];
    for (let k = 0; k < 3; k++)
      weights[3 * v + k] =
        old < 0 ? closest.weights[k] : Number(source.triangles[3 * sourceTriangles[v] + k] === old);
  }
  const { triangles } = mesh.view();
  const beside = new Int32Array(triangles.length / 3).fill(-1);
  for (let h = 0; h < triangles.length; h++) {
    if (!mesh.onCurve[h]) continue;
    beside[(h / 3) | 0] = editor
      .featureOf(h)
      .leftOf(editor.alongOf(triangles[h], h), editor.alongOf(triangles[nextHalfEdge(h)], h));
  }
  return { samples: { sourceTriangles, weights }, triangles, beside };
}
