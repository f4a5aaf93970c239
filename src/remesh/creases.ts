import { DisjointSets, nextHalfEdge, previousHalfEdge } from '../mesh/topology.ts';
import { type Curve, traceCurves } from './curves.ts';
import type { EdgeMeasure } from './resample-curve.ts';
import { cosine, cosineOfDegrees, newVector, triangleNormal } from './shape.ts';
import type { Source } from './source.ts';

/** Faces that meet at more than this make a crease. */
const CREASE = cosineOfDegrees(40);
/** Faces that meet at less than this are one smooth side. */
const SMOOTH = cosineOfDegrees(8);
/** A crease that ends in the open, or a ring, is taken for noise if it is under this many new edges long. */
const SHORTEST_LONE = 4;
/** So is a network of creases, if none of them is this long. */
const SHORTEST_JOINED = 2;

export interface Creases {
  /** The edges of a machined part: they end on other curves and have smooth sides. Kept at any cost. */
  firm: number[];
  /** The ridges of a scan, kept except where they force a thin triangle. */
  loose: number[];
}

/** For each half-edge, the cosine of the bend there; NaN on the boundary and beside triangles of no area. */
function bendCosines(source: Source): Float32Array {
  const { twins } = source;
  const [normal, other] = [newVector(), newVector()];
  const bends = new Float32Array(twins.length).fill(Number.NaN);
  for (let h = 0; h < twins.length; h++) {
    if (h % 3 === 0) triangleNormal(source, h / 3, normal);
    if (twins[h] > h)
      bends[h] = bends[twins[h]] = cosine(normal, triangleNormal(source, (twins[h] / 3) | 0, other));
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
export function findCreases(source: Source, taken: number[], measure: EdgeMeasure): Creases {
  const { twins } = source;
  const bends = bendCosines(source);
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
