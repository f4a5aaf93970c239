// A region's total alone would let the solver put it wherever there is room, which is on its islands.

import { sum } from '../../../mesh/geometry.ts';
import { DisjointSets } from '../../../mesh/topology.ts';
import { once } from '../../../support/once.ts';
import { indexSegments, type Polygon, polygonArea, type Shape } from '../../geography/polygons.ts';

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
function clearanceTest(
  polygons: Polygon[],
  areas: number[],
  landmasses: number[],
): (polygon: number) => boolean {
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
    const pieces = new Map<number, number[]>();
    for (const [p, piece] of (shape.length > 1 ? landmassesOf(shape) : [0]).entries())
      if (!pieces.get(piece)?.push(p)) pieces.set(piece, [p]);
    const [main, ...others] = [...pieces.values()].sort((a, b) => shareOf(b) - shareOf(a));
    const ofMap = (members: number[]): number =>
      (shareOf(members) * Math.max(whole, targets[region])) / total;
    const standsAlone = (members: number[]): boolean =>
      ofMap(members) >= (shareOf(members) >= LEAST_OF_REGION ? UNSEEN : LEAST_OF_MAP);
    const specks = others.filter((members) => !standsAlone(members)).flat();
    const isFree = (members: number[]): boolean => {
      const largest = first + members.reduce((a, b) => (areas[first + b] > areas[first + a] ? b : a));
      const ownsLandmass = whole * shareOf(members) >= NEARLY_ALL * landmassAreas[landmasses[largest]];
      return ownsLandmass && ofMap(members) >= UNSEEN && isClear()(largest);
    };
    return [main, ...others.filter(standsAlone)].map((members) => {
      const all = members === main ? [...main, ...specks] : members;
      return { region, polygons: all, share: shareOf(all), isFree: isFree(members) };
    });
  });
}
