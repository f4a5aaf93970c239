import { DisjointSets, nextHalfEdge, previousHalfEdge } from '../../mesh/topology.ts';
import type { ClosedSurface } from '../closed-surface.ts';
import { cosineOfDegrees, newVector, squaredDistance, triangleNormal } from '../triangle-measures.ts';
import { type Curve, traceCurves } from './curves.ts';
import type { EdgeMeasure } from './resample-curve.ts';

/** Faces that meet at more than this make a crease. */
const CREASE = cosineOfDegrees(40);
/** Faces that meet at less than this are one smooth side. */
const SMOOTH = cosineOfDegrees(8);
/** A crease that ends in the open, or a ring, is taken for noise if it is under this many new edges long. */
const SHORTEST_LONE = 4;
/** So is a network of creases, if none of them is this long. */
const SHORTEST_JOINED = 2;
/** A triangle's area over its sides squared, below which its normal is rounding noise. */
const NO_AREA = 1e-7;

export interface Creases {
  /** The edges of a machined part: they end on other curves and have smooth sides. Kept at any cost. */
  firm: number[];
  /** The ridges of a scan, kept except where they force a thin triangle. */
  loose: number[];
}

/** Three for each triangle. One with no area takes the normal from across its longest side. */
function unitNormals(source: ClosedSurface): Float32Array {
  const { positions, triangles, twins, areas } = source;
  const normals = new Float32Array(triangles.length);
  const normal = newVector();
  const length = (h: number): number => squaredDistance(positions, triangles[h], triangles[nextHalfEdge(h)]);
  const longestSide = (t: number): number =>
    [3 * t, 3 * t + 1, 3 * t + 2].sort((a, b) => length(b) - length(a))[0];
  for (let t = 0; t < areas.length; t++) {
    const across = areas[t] > NO_AREA * (length(3 * t) + length(3 * t + 1)) ? -1 : twins[longestSide(t)];
    const donor = across < 0 ? t : (across / 3) | 0;
    triangleNormal(source, donor, normal);
    for (let k = 0; k < 3; k++) normals[3 * t + k] = normal[k] / areas[donor];
  }
  return normals;
}

/** For each half-edge, the cosine of the bend there; NaN on the boundary. */
function bendCosines({ twins }: ClosedSurface, normals: Float32Array): Float32Array {
  const bends = new Float32Array(twins.length).fill(Number.NaN);
  for (let h = 0; h < twins.length; h++) {
    if (twins[h] < h) continue;
    const a = h - (h % 3);
    const b = twins[h] - (twins[h] % 3);
    bends[h] = bends[twins[h]] =
      normals[a] * normals[b] + normals[a + 1] * normals[b + 1] + normals[a + 2] * normals[b + 2];
  }
  return bends;
}

function withoutNoise(curves: Curve[], vertexCount: number, measure: EdgeMeasure): Curve[] {
  const lengthOf = (curve: Curve): number => curve.edges.reduce((total, h) => total + measure(h), 0);
  const long = curves.filter((curve) => !(curve.dangling || curve.ring) || lengthOf(curve) >= SHORTEST_LONE);
  const networks = new DisjointSets(vertexCount);
  const networkOf = (curve: Curve): number => networks.find(curve.vertices[0]);
  for (const { vertices } of long) networks.join(vertices[0], vertices[vertices.length - 1]);
  const kept = new Set(long.filter((curve) => lengthOf(curve) >= SHORTEST_JOINED).map(networkOf));
  return long.filter((curve) => kept.has(networkOf(curve)));
}

/** The sharp edges that form lines long enough for the new mesh to follow, other than those in `taken`. */
export function findCreases(source: ClosedSurface, taken: number[], measure: EdgeMeasure): Creases {
  const { twins } = source;
  const bends = bendCosines(source, unitNormals(source));
  const isTaken = new Set(taken);
  const edges = [...taken];
  for (let h = 0; h < twins.length; h++)
    if (bends[h] < CREASE && twins[h] > h && !isTaken.has(h)) edges.push(h);
  const isNew = (h: number): boolean => !isTaken.has(h);
  const curves = traceCurves(source, edges).filter((curve) => curve.edges.some(isNew));
  const hasSmoothSide = (h: number): boolean =>
    bends[nextHalfEdge(h)] > SMOOTH || bends[previousHalfEdge(h)] > SMOOTH;
  const isFirm = (curve: Curve): boolean =>
    !curve.dangling &&
    curve.edges.filter((h) => hasSmoothSide(h) && hasSmoothSide(twins[h])).length > 0.8 * curve.edges.length;
  const edgesOf = (some: Curve[]): number[] => some.flatMap((curve) => curve.edges).filter(isNew);
  const creases = withoutNoise(curves, source.positions.length / 3, measure);
  return { firm: edgesOf(creases.filter(isFirm)), loose: edgesOf(creases.filter((curve) => !isFirm(curve))) };
}
