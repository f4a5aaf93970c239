import { EquimapError } from '../errors.ts';
import { spaceDistance } from '../mesh/geometry.ts';
import { DisjointSets, nextHalfEdge } from '../mesh/topology.ts';
import { type Curve, traceCurves } from './curves.ts';
import { countStops, type EdgeMeasure, resampleCurve, type SampledCurve } from './resample-curve.ts';
import { cosine, newVector, triangleNormal } from './shape.ts';
import type { Source } from './source.ts';

/** Faces that meet at more than 40 degrees make a crease. */
const CREASE_COSINE = Math.cos((40 * Math.PI) / 180);
/** Creases shorter than this many new edges are taken for noise. */
const SHORTEST_CREASE = 4;
/** Creases and UV seams are given up when they would take more than this share of the free vertices. */
const FEATURE_SHARE = 0.6;
/** Boundary edges may be this much longer than the others, to fit a small count. */
const LONGEST_BOUNDARY_EDGE = 2;
/** Below this, a boundary is no longer recognizable whatever its shape. */
const FEWEST_VERTICES = 12;

export interface Features {
  /** The curves that the new mesh's edges follow. */
  curves: SampledCurve[];
  keepsUvSeams: boolean;
}

export function measureBySize({ positions, triangles, twins }: Source, sizes: Float64Array): EdgeMeasure {
  return (h) => {
    const size = Math.min(sizes[(h / 3) | 0], twins[h] < 0 ? Infinity : sizes[(twins[h] / 3) | 0]);
    return spaceDistance(positions, triangles[h], triangles[nextHalfEdge(h)]) / size;
  };
}

export function boundaryEdges({ twins }: Source): number[] {
  const edges: number[] = [];
  for (let h = twins.indexOf(-1); h >= 0; h = twins.indexOf(-1, h + 1)) edges.push(h);
  return edges;
}

function sharpEdges(source: Source): number[] {
  const { twins, areas } = source;
  const [normal, other] = [newVector(), newVector()];
  const edges: number[] = [];
  for (let t = 0; t < areas.length; t++) {
    triangleNormal(source, t, normal);
    for (let h = 3 * t; h < 3 * t + 3; h++) {
      if (twins[h] < h) continue;
      if (cosine(normal, triangleNormal(source, (twins[h] / 3) | 0, other)) < CREASE_COSINE) edges.push(h);
    }
  }
  return edges;
}

/** The sharp edges that form lines long enough for the new mesh to follow, other than those in `taken`. */
function findCreases(source: Source, taken: number[], measure: EdgeMeasure): number[] {
  const isTaken = new Set(taken);
  const lengthOf = (curve: Curve): number => curve.edges.reduce((total, h) => total + measure(h), 0);
  const sharp = sharpEdges(source).filter((h) => !isTaken.has(h));
  const curves = traceCurves(source, [...taken, ...sharp]).filter(
    (curve) => !curve.dangling || lengthOf(curve) >= SHORTEST_CREASE,
  );
  const creases = curves.filter((curve) => !isTaken.has(curve.edges[0]));
  const networks = new DisjointSets(source.positions.length / 3);
  for (const { vertices } of creases) networks.join(vertices[0], vertices[vertices.length - 1]);
  const longest = new Map<number, number>();
  for (const curve of creases) {
    const network = networks.find(curve.vertices[0]);
    longest.set(network, Math.max(longest.get(network) ?? 0, lengthOf(curve)));
  }
  return creases
    .filter(
      (curve) => (longest.get(networks.find(curve.vertices[0])) ?? 0) >= (curve.ring ? SHORTEST_CREASE : 2),
    )
    .flatMap((curve) => curve.edges)
    .filter((h) => !isTaken.has(h));
}

function resampleEdges(source: Source, edges: number[], measure: EdgeMeasure): SampledCurve[] {
  return traceCurves(source, edges).map((curve) => resampleCurve(source.positions, curve, measure));
}

/** The boundary loops with their new vertices, no more than `vertices` of them. */
export function resampleBoundary(source: Source, measure: EdgeMeasure, vertices: number): SampledCurve[] {
  const edges = boundaryEdges(source);
  let needed = Math.min(FEWEST_VERTICES, source.positions.length / 3);
  for (
    let stretch = 1;
    vertices >= Math.min(needed, FEWEST_VERTICES) && stretch <= LONGEST_BOUNDARY_EDGE;
    stretch *= 1.05
  ) {
    const loops = resampleEdges(source, edges, (h) => measure(h) / stretch);
    needed = countStops(loops);
    if (needed <= vertices) return loops;
  }
  const what = edges.length > 0 ? 'the boundary and its corners' : 'a closed surface';
  throw new EquimapError(
    'INVALID_OPTION',
    `vertices: ${vertices} is too few for ${what}; ask for at least ${needed}`,
  );
}

/** The boundary, and as far as the count allows, the seams of the old UVs and the creases. */
export function findFeatures(
  source: Source,
  uvSeams: number[],
  measure: EdgeMeasure,
  vertices: number,
): Features {
  const loops = resampleBoundary(source, measure, vertices);
  const boundary = boundaryEdges(source);
  const onBoundary = countStops(loops);
  const budget = onBoundary + FEATURE_SHARE * (vertices - onBoundary);
  let features: Features = { curves: loops, keepsUvSeams: uvSeams.length === 0 };
  let edges = boundary;
  const tryAdding = (more: number[]): boolean => {
    if (more.length === 0) return true;
    const curves = resampleEdges(source, edges.concat(more), measure);
    if (countStops(curves) > budget) return false;
    edges = edges.concat(more);
    features = { ...features, curves };
    return true;
  };
  const keepsUvSeams = tryAdding(uvSeams);
  tryAdding(findCreases(source, edges, measure));
  return { ...features, keepsUvSeams };
}
