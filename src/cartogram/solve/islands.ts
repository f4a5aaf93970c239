// A region's total alone would let the solver put it wherever there is room, which is on its islands. And the sea would
// hold the islands of a shrinking archipelago in their places, as specks far apart.

import { convexHull } from '../../mesh/planar/convex-hull.ts';
import { countCrossings } from '../../mesh/planar/crossings.ts';
import { DisjointSets } from '../../mesh/topology.ts';
import { gather, greatest, groupBy, sum } from '../../support/arrays.ts';
import { once } from '../../support/once.ts';
import { indexSegments, polygonContains } from '../geography/polygon-search.ts';
import type { Point, Polygon, Shape } from '../geography/polygons.ts';
import { polygonArea, segmentsOf, shapeArea, shapeBounds, tidied } from '../geography/polygons.ts';

/** An outlying part is sized by itself if it has this share of its region, or of the whole map. */
const LEAST_OF_REGION = 0.05;
const LEAST_OF_MAP = 1e-4;
/** Under this share of the map, before and after, not even a region's own large part can be seen. */
const UNSEEN = 1e-6;
/** An island is free if most of its coast is this far from other land, as a share of its size. */
const CLEARANCE = 0.05;
const MOST_CROWDED = 0.35;
const COAST_SAMPLES = 48;
/** A speck that touches it does not count. */
const NEARLY_ALL = 0.98;

/** What is given one target: a region's mainland, an island or an exclave. */
export interface Part {
  region: number;
  /** Their numbers within the region. */
  polygons: number[];
  /** Of the region's area. */
  share: number;
  /** It has a landmass to itself, and open sea round it. */
  isFree: boolean;
}

/** For each polygon, the first of those that it is joined to by shared corners. */
function landmassesOf(polygons: Polygon[]): number[] {
  const landmasses = new DisjointSets(polygons.length);
  const owners = new Map<number, number>();
  polygons.forEach((polygon, p) => {
    for (const ring of polygon) {
      for (let i = 0; i < ring.length; i += 2) {
        // Two corners with one number would only join two landmasses.
        const corner = ring[i] + Math.PI * ring[i + 1];
        const owner = owners.get(corner);
        if (owner === undefined) owners.set(corner, p);
        else landmasses.join(p, owner);
      }
    }
  });
  return polygons.map((_, p) => landmasses.find(p));
}

/** Tells islands at sea from regions that only a narrow gap parts from their neighbours. */
function clearanceTest(polygons: Polygon[], areas: number[], landmasses: number[]): (p: number) => boolean {
  const { index, polygonOf } = indexSegments(polygons);
  return (p) => {
    const [coast] = polygons[p];
    const reach = CLEARANCE * Math.sqrt(areas[p]);
    const stride = 2 * Math.ceil(coast.length / 2 / COAST_SAMPLES);
    const isObstacle = (segment: number): boolean =>
      landmasses[polygonOf[segment]] !== landmasses[p] &&
      areas[polygonOf[segment]] > LEAST_OF_REGION * areas[p];
    let crowded = 0;
    for (let i = 0; i < coast.length; i += stride)
      crowded += index.neighbors(coast[i], coast[i + 1], 1, reach, isObstacle).length;
    return crowded <= (MOST_CROWDED * coast.length) / stride;
  };
}

export const wholeRegions = (regions: Shape[]): Part[] =>
  regions.map((shape, region) => ({ region, polygons: [...shape.keys()], share: 1, isFree: false }));

/** Divides each region into the parts that hang together. Specks go with its largest part. */
export function partsOf(regions: Shape[], targets: Float64Array): Part[] {
  const polygons = regions.flat();
  const areas = polygons.map(polygonArea);
  const landmasses = landmassesOf(polygons);
  const landmassAreas = new Float64Array(polygons.length);
  for (const [p, landmass] of landmasses.entries()) landmassAreas[landmass] += areas[p];
  const isClear = once(() => clearanceTest(polygons, areas, landmasses));
  const total = sum(targets);
  let end = 0;
  return regions.flatMap((shape, region) => {
    const first = end;
    end += shape.length;
    const whole = sum(areas.slice(first, end));
    const shareOf = (members: number[]): number => sum(members.map((p) => areas[first + p])) / whole;
    const pieceOf = shape.length > 1 ? landmassesOf(shape) : [0];
    const pieces = groupBy(pieceOf.keys(), (p) => pieceOf[p]);
    const [main, ...others] = [...pieces.values()].sort((a, b) => shareOf(b) - shareOf(a));
    const ofMap = (members: number[]): number =>
      (shareOf(members) * Math.max(whole, targets[region])) / total;
    const standsAlone = (members: number[]): boolean =>
      ofMap(members) >= (shareOf(members) >= LEAST_OF_REGION ? UNSEEN : LEAST_OF_MAP);
    const specks = others.filter((members) => !standsAlone(members)).flat();
    const isFree = (members: number[]): boolean => {
      const largest = first + greatest(members, (p) => areas[first + p]);
      const ownsLandmass = whole * shareOf(members) >= NEARLY_ALL * landmassAreas[landmasses[largest]];
      return ownsLandmass && ofMap(members) >= UNSEEN && isClear()(largest);
    };
    return [main, ...others.filter(standsAlone)].map((members) => {
      const all = members === main ? [...main, ...specks] : members;
      return { region, polygons: all, share: shareOf(all), isFree: isFree(members) };
    });
  });
}

/** It costs another pass, so it is done for those that shrink this much, and spread over this share of the map's area. */
const LEAST_SHRINKING = 2;
const LEAST_SPREAD = 0.15;

function hullOf(shape: Shape): Polygon {
  const points = Float64Array.from(shape.flatMap(([outline]) => [...outline]));
  return tidied([[gather(points, 2, convexHull(points))]])[0];
}

/** For each region that should shrink as a whole, sea and all, the hull round it. No other land is in one. */
export function archipelagosOf(regions: Shape[], targets: Float64Array): Map<number, Polygon> {
  const least = LEAST_SPREAD * sum(targets);
  const hulls = new Map<number, Polygon>();
  regions.forEach((shape, r) => {
    const [left, bottom, right, top] = shapeBounds(shape);
    const isShrinking = shapeArea(shape) >= LEAST_SHRINKING * targets[r];
    if (shape.length < 2 || !isShrinking || (right - left) * (top - bottom) < least) return;
    const hull = hullOf(shape);
    const others = [...regions.filter((_, other) => other !== r).flat(), ...hulls.values()];
    const corners = others.map(([ring]): Point => [ring[0], ring[1]]).sort((a, b) => a[1] - b[1]);
    if (polygonArea(hull) < Math.max(least, 1.5 * shapeArea(shape))) return;
    if (polygonContains(hull, corners).includes(1)) return;
    if (others.some((polygon) => polygonContains(polygon, [[hull[0][0], hull[0][1]]])[0])) return;
    const { points, edges } = segmentsOf([others, [hull]]);
    if (countCrossings(points, edges) === 0) hulls.set(r, hull);
  });
  return hulls;
}
