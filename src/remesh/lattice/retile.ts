import Delaunator from 'delaunator';
import { spaceDistance } from '../../mesh/geometry.ts';
import { nextHalfEdge, previousHalfEdge } from '../../mesh/topology.ts';
import type { ClosedSurface } from '../closed-surface.ts';
import { ClosestPoint } from '../closest-point.ts';
import type { SampledCurve } from '../features/resample-curve.ts';
import { Collapser } from '../improve/edge-collapse.ts';
import { flipToDelaunay } from '../improve/edge-flip.ts';
import { EditableMesh, FIRM, LOOSE, Role } from '../improve/editable-mesh.ts';
import { interpolate, type Samples, type Tiling } from '../samples.ts';
import { squaredDistance } from '../triangle-measures.ts';

/** Samples stay this far inside their triangles, in barycentric terms, so that the pieces have an area. */
const INSET = 1e-5;
/** How far a triangle may turn in one collapse: strict until nothing more can go, then less so. */
const STRICT_COSINE = 0.7;
const LENIENT_COSINE = 0.2;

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
function insertSamples(source: ClosedSurface, samples: Samples): EditableMesh {
  const oldCount = source.positions.length / 3;
  const weights = samples.weights.map((weight) => INSET + (1 - 3 * INSET) * weight);
  const hosts = new Uint32Array(oldCount + samples.hosts.length);
  hosts.set(source.hosts);
  hosts.set(samples.hosts, oldCount);
  const triangles = new Uint32Array(source.triangles.length + 6 * samples.hosts.length);
  const triangulators: Triangulators = new Map();
  let count = 0;
  for (let t = 0, end = 0; t < source.areas.length; t++) {
    const start = end;
    while (end < samples.hosts.length && samples.hosts[end] === t) end++;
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
  const positions = new Float64Array(3 * hosts.length);
  positions.set(source.positions);
  positions.set(
    interpolate({ hosts: samples.hosts, weights }, source.triangles, source.positions, 3),
    3 * oldCount,
  );
  const mesh = new EditableMesh(positions, hosts, triangles.subarray(0, count));
  mesh.roles.fill(Role.old, 0, oldCount);
  return mesh;
}

/** Marks a curve's edges, and splits them at its stops. */
function insertCurve(mesh: EditableMesh, { vertices, edges, stops, loose }: SampledCurve): void {
  for (let i = 0; i < edges.length; i++) {
    const h = mesh.findEdge(vertices[i], vertices[i + 1]);
    mesh.link(h, mesh.twins[h], loose ? LOOSE : FIRM);
    if (mesh.roles[vertices[i]] === Role.old) mesh.roles[vertices[i]] = Role.oldOnCurve;
  }
  let last = -1;
  stops.forEach((stop, k) => {
    const step = Math.floor(stop);
    let v = vertices[step];
    if (stop > step) {
      const [a, b] = [vertices[step], vertices[step + 1]];
      v = mesh.split(mesh.findEdge(k > 0 && stops[k - 1] > step ? last : a, b));
      const { positions } = mesh;
      for (let axis = 0; axis < 3; axis++) {
        const from = positions[3 * a + axis];
        positions[3 * v + axis] = from + (stop - step) * (positions[3 * b + axis] - from);
      }
      mesh.hosts[v] = (edges[step] / 3) | 0;
    }
    mesh.roles[v] = Role.fixed;
    last = v;
  });
}

/** Merges v into the nearest neighbour that will take it, and returns that neighbour or -1. */
function removeVertex(mesh: EditableMesh, collapser: Collapser, v: number): number {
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
    if (edge < 0 || collapser.tryCollapse(edge, v)) return neighbour;
    tried = nearest;
  }
}

/** Removes old vertices all over the mesh, so that it coarsens evenly. Returns how many went. */
export function removeOldVertices(mesh: EditableMesh, leastCosine = LENIENT_COSINE): number {
  const { roles, vertexCount } = mesh;
  const collapser = new Collapser(mesh, leastCosine);
  let removed = 0;
  const waiting = new Uint8Array(vertexCount);
  for (let v = 0; v < vertexCount; v++) {
    if (waiting[v] || (roles[v] !== Role.old && roles[v] !== Role.oldOnCurve)) continue;
    const heir = removeVertex(mesh, collapser, v);
    if (heir < 0) continue;
    if (roles[heir] !== Role.free) waiting[heir] = 1;
    removed++;
  }
  if (removed > 0) mesh.compact();
  return removed;
}

/**
 * Joins samples on the surface itself, after Turk (1992): they are added to the old mesh, and the old
 * vertices are then taken out. No step changes the topology, and seams in the map play no part.
 * Yields the share of a whole remeshing that is done.
 */
export function* retile(
  source: ClosedSurface,
  samples: Samples,
  curves: SampledCurve[],
): Generator<number, EditableMesh> {
  const mesh = insertSamples(source, samples);
  for (const curve of curves) insertCurve(mesh, curve);
  mesh.compact();
  const startCount = mesh.vertexCount;
  for (const leastCosine of [STRICT_COSINE, LENIENT_COSINE]) {
    do {
      yield 0.1 + 0.2 * (1 - mesh.vertexCount / startCount);
      flipToDelaunay(mesh);
    } while (removeOldVertices(mesh, leastCosine) > 0);
  }
  // What could not go is holding a thin part open, and is as good as a sample.
  for (let v = 0; v < mesh.vertexCount; v++) if (mesh.roles[v] === Role.old) mesh.roles[v] = Role.free;
  return mesh;
}

/** The mesh as samples of the old surface. It must have no gaps. */
export function toTiling(source: ClosedSurface, mesh: EditableMesh): Tiling {
  const hosts = mesh.hosts.slice(0, mesh.vertexCount);
  const closest = new ClosestPoint(source.positions, source.triangles);
  const weights = new Float64Array(3 * hosts.length);
  for (let v = 0; v < hosts.length; v++) {
    closest.aim(mesh.positions, v);
    closest.tryTriangle(hosts[v]);
    for (let k = 0; k < 3; k++) weights[3 * v + k] = closest.weights[k];
  }
  return { samples: { hosts, weights }, triangles: mesh.view().triangles };
}
