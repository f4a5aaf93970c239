import { cosineOfDegrees } from '../../mesh/geometry.ts';
import { DisjointSets, edgeLength, edgesWhere } from '../../mesh/topology.ts';
import type { ClosedSurface } from '../closed-surface.ts';
import { type Curve, traceCurves } from './curves.ts';
import { type EdgeMeasure, lengthOf, resampleCurve } from './resample-curve.ts';

/** Faces that meet at more than this make a crease. */
export const CREASE = cosineOfDegrees(40);
/** Faces that meet at less than this are one smooth side. */
const SMOOTH = cosineOfDegrees(8);
/** A ragged crease is followed only if it runs this many new edges from one corner to the next. */
const SHORTEST_RAGGED = 5;
/** A clean one that ends in the open must be this long. */
const SHORTEST_LONE = 2;
/** A network of creases is taken for noise if none of them is this many new edges long. */
const SHORTEST_JOINED = 1;

/** The diagonal of a flat facet bends this many times less than its edge. The quads of a sculpted surface twist more. */
const FLATNESS = 40;

export const bendAt = ({ bends }: ClosedSurface, h: number): number => Math.acos(Math.min(1, bends[h])) || 0;

/** Whether the triangle of a half-edge is part of a larger flat facet, as on a machined part. */
export const isOnFacet = (source: ClosedSurface, h: number): boolean =>
  Math.acos(Math.min(1, source.facets().flattest[h])) < Math.min(1, bendAt(source, h)) / FLATNESS;

/** The length in new edges of the whole side of a facet that a half-edge is on. */
export const sideOf = (source: ClosedSurface, h: number, measure: EdgeMeasure): number =>
  (measure(h) * source.facets().lengths[h]) / edgeLength(source, h);

/**
 * The lines of sharp edges that the new mesh can follow, other than those in `taken`, longest first. The ragged ridges
 * of a scan would force slivers, and are left to the guard.
 */
export function findCreases(source: ClosedSurface, taken: number[], measure: EdgeMeasure): number[][] {
  const { twins, bends, positions } = source;
  const isTaken = new Set(taken);
  const isNew = (h: number): boolean => !isTaken.has(h) && !isTaken.has(twins[h]);
  const sharp = edgesWhere(twins, (h) => bends[h] < CREASE && isNew(h));
  const hasSmoothSide = (h: number): boolean => source.facets().flattest[h] > SMOOTH;
  const isClean = ({ edges }: Curve): boolean =>
    edges.filter((h) => hasSmoothSide(h) && hasSmoothSide(twins[h])).length > 0.8 * edges.length;
  const followable = (edges: number[]): (Curve & { length: number })[] =>
    traceCurves(source, taken.concat(edges))
      .filter((curve) => curve.edges.some(isNew))
      .map((curve) => ({ ...curve, length: lengthOf(curve.edges, measure) }))
      .filter((curve) =>
        isClean(curve)
          ? !curve.dangling || curve.length >= SHORTEST_LONE
          : curve.length >=
            SHORTEST_RAGGED * Math.max(1, resampleCurve(positions, curve, measure).corners.length - 1),
      );
  // Twice, since a crease may have ended on one that is left out.
  const creases = followable(followable(sharp).flatMap((curve) => curve.edges.filter(isNew)));
  const networks = new DisjointSets(positions.length / 3);
  const networkOf = (curve: Curve): number => networks.find(curve.vertices[0]);
  for (const { vertices } of creases) networks.join(vertices[0], vertices[vertices.length - 1]);
  const kept = new Set(creases.filter(({ length }) => length >= SHORTEST_JOINED).map(networkOf));
  return creases
    .filter((curve) => kept.has(networkOf(curve)))
    .sort((a, b) => b.length - a.length)
    .map((curve) => curve.edges.filter(isNew));
}
