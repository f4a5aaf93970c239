// Which land a picture draws apart, so that the rest can fill it.

import { type Bounds, boundsOf } from '../../mesh/geometry.ts';
import { counted } from '../../messages.ts';
import { greatest, groupBy, sum } from '../../support/arrays.ts';
import { uprightAt } from '../globe/plane.ts';
import type { EqualAreaProjection } from '../globe/projection.ts';
import type { Inset, InsetSide, Omission } from '../types.ts';
import { indexBoxes } from './polygon-search.ts';
import { polygonArea, type Shape, shapeArea } from './polygons.ts';

/** Lands this close, as a share of the size of all the land together, are never parted. */
const NEAR = 0.1;
/** Land this close to the frame of the main land, in the same measure, is not far. */
const BESIDE = 0.25;
/** Far lands this close, in the same measure, share an inset. */
const ONE_INSET = 0.3;
const MOST_INSETS = 16;
/** Land stays in place if the frame grows by no more than this, and a few times the land's share of the values. */
const FREE_GROWTH = 0.15;
const GROWTH_PER_SHARE = 3;
/** It also stays if it has this share of the values, or is a continent: much of the ground, in several regions. */
const MAJOR_SHARE = 0.15;
/** If more than this share of the values is far off, the map is of scattered land, and has no mainland. */
const MOST_FAR = 0.3;
const CONTINENT = { share: 0.2, regions: 5 };
/** Lands this close are one, when it comes to leaving some out. */
const TOUCHING = 0.01;
/** As shares of all the land, which covers some 200,000 pixels. A world map has no insets for its countries' far islands. */
const SPECK = { whole: 1e-5, part: 3e-5, partOfWorld: 2e-4 };
/** Land with no value takes over the frame if it enlarges it this much, or less but with this share of the ground. */
const TAKES_OVER = { growth: 1.5, leastGrowth: 1.05, share: 0.04 };
const MOST_NAMED = 5;

/** For each feature: its shape in the plane, the area that it is to get, and what the table says of it. */
export interface SizedMap {
  shapes: Shape[];
  targets: number[];
  names: string[];
  /** NaN where there is none. */
  values: Float64Array;
  sides: (InsetSide | undefined)[];
}

/** One polygon, or several together. `area` and `target` are shares of the whole map's. */
interface Land {
  polygons: Inset['polygons'];
  bounds: Bounds;
  area: number;
  target: number;
}

const frameArea = ([left, bottom, right, top]: Bounds): number => (right - left) * (top - bottom);

const together = (lands: Land[]): Land => ({
  polygons: lands.flatMap(({ polygons }) => polygons),
  bounds: boundsOf(lands.flatMap(({ bounds }) => bounds)),
  area: sum(lands.map(({ area }) => area)),
  target: sum(lands.map(({ target }) => target)),
});

/** Joins lands whose boxes are linked by steps of at most `gap`. The one with most of the values comes first. */
function clustered(lands: Land[], gap: number): Land[] {
  if (lands.length === 0) return [];
  const index = indexBoxes(lands.map(({ bounds }) => bounds));
  const isTaken = new Uint8Array(lands.length);
  const take = (l: number): boolean => isTaken[l] === 0 && ++isTaken[l] > 0;
  const clusters = lands.flatMap((_, first) => {
    const members = take(first) ? [first] : [];
    for (let next = 0; next < members.length && members.length < lands.length; next++) {
      const [left, bottom, right, top] = lands[members[next]].bounds;
      for (const l of index.search(left - gap, bottom - gap, right + gap, top + gap, take)) members.push(l);
    }
    return members.length > 0 ? together(members.map((l) => lands[l])) : [];
  });
  return clusters.sort((a, b) => b.target - a.target);
}

function isMajor({ polygons, area, target }: Land): boolean {
  const regions = new Set(polygons.map(([feature]) => feature)).size;
  return target >= MAJOR_SHARE || (area >= CONTINENT.share && regions >= CONTINENT.regions);
}

/** Grows a frame from the main land, by the cheapest neighbour each time, and returns what stays outside. */
function farLands(lands: Land[], size: number): Land[] {
  const clusters = clustered(lands, NEAR * size);
  const [left, bottom, right, top] = together(clusters.filter((land, c) => c === 0 || isMajor(land))).bounds;
  const stays = ({ bounds }: Land): boolean =>
    Math.max(left - bounds[0], bottom - bounds[1], bounds[2] - right, bounds[3] - top) <= BESIDE * size;
  let frame = together(clusters.filter(stays)).bounds;
  let far = clusters.filter((land) => !stays(land));
  const core = frameArea([left, bottom, right, top]);
  for (let allowed = 1 + FREE_GROWTH; far.length > 0; ) {
    const growth = ({ bounds }: Land): number => frameArea(boundsOf([...frame, ...bounds])) / core;
    const excess = (land: Land): number => growth(land) - GROWTH_PER_SHARE * land.target;
    const next = greatest(far, (land) => -excess(land));
    if (excess(next) > allowed) break;
    if (growth(next) > frameArea(frame) / core) allowed += GROWTH_PER_SHARE * next.target;
    frame = boundsOf([...frame, ...next.bounds]);
    far = far.filter((land) => growth(land) > frameArea(frame) / core);
  }
  if (together(far).target > MOST_FAR) return [];
  let gap = ONE_INSET * size;
  while (clustered(far, gap).length > MOST_INSETS) gap *= 1.5;
  return clustered(far, gap);
}

function landsOf({ shapes, targets }: SizedMap): Land[] {
  const areas = shapes.map(shapeArea);
  const [total, totalTarget] = [sum(areas), sum(targets)];
  return shapes.flatMap((shape, f) =>
    shape.map((polygon, p): Land => {
      const area = polygonArea(polygon);
      const target = (area / areas[f]) * (targets[f] / totalTarget) || 0;
      return { polygons: [[f, p]], bounds: boundsOf(polygon[0]), area: area / total, target };
    }),
  );
}

/** Land with no value that would take over the frame, and specks outside the frame of the rest. */
export function omittedLand(map: SizedMap, keepsMissing: boolean, isWorld = false): Omission[] {
  const { shapes, names, values, sides } = map;
  const size = Math.sqrt(sum(shapes.map(shapeArea)));
  const inPlace = landsOf(map).filter(({ polygons }) => !sides[polygons[0][0]]);
  const clusters = clustered(inPlace, TOUCHING * size);
  const largest = shapes.map((shape) => shape.indexOf(greatest(shape, polygonArea)));
  const isWhole = ([f, p]: Inset['polygons'][0]): boolean => largest[f] === p;
  const isBlank = ({ polygons }: Land): boolean => polygons.every(([f]) => Number.isNaN(values[f]));
  const isSpeck = ({ polygons, target }: Land): boolean =>
    target < (polygons.some(isWhole) ? SPECK.whole : isWorld ? SPECK.partOfWorld : SPECK.part);
  const seen = clusters.filter((land) => !isSpeck(land) && !isBlank(land));
  // A map of countless islets has nothing else to show.
  const valued = together(clusters.filter((land) => !isBlank(land)));
  if (seen.length === 0 || together(seen).target < 0.5 * valued.target) return [];
  const frame = together(seen).bounds;
  const growth = ({ bounds }: Land): number => frameArea(boundsOf([...frame, ...bounds])) / frameArea(frame);
  const takesOver = (land: Land): boolean =>
    isBlank(land) &&
    growth(land) > (land.area > TAKES_OVER.share ? TAKES_OVER.leastGrowth : TAKES_OVER.growth);
  const intruding = together(keepsMissing ? [] : clusters.filter(takesOver));
  const unwanted = new Set(intruding.polygons.filter(isWhole).map(([f]) => f));
  const blank = clusters.filter((land) => isBlank(land) && land.polygons.some(([f]) => unwanted.has(f)));
  const isOutside = (land: Land): boolean => growth(land) > 1 + 2 * TOUCHING;
  const specks = clusters.filter((land) => !blank.includes(land) && isSpeck(land) && isOutside(land));
  return [blank, specks].flatMap((lands) => {
    const { polygons } = together(lands);
    const whole = polygons.filter(isWhole).map(([f]) => names[f]);
    const rest = whole.length > MOST_NAMED ? [counted(whole.length - MOST_NAMED, 'other')] : [];
    const islands =
      lands === specks && lands.some((land) => !land.polygons.some(isWhole)) ? ['some far islands'] : [];
    const list = [...whole.slice(0, MOST_NAMED), ...rest, ...islands].join(', ');
    const note = `${list} (${lands === specks ? 'too small to see' : 'no data'})`;
    return lands.length > 0 ? { polygons, isSpecks: lands === specks, note } : [];
  });
}

/** The insets that the table asks for, and one for each group of far islands. A world map has no far islands. */
export function findInsets(map: SizedMap, omitted: Omission[], globe?: EqualAreaProjection): Inset[] {
  const { shapes, names, sides } = map;
  const total = sum(shapes.map(shapeArea));
  const gone = new Set(omitted.flatMap(({ polygons }) => polygons.map(String)));
  const lands = landsOf(map).filter(({ polygons }) => !gone.has(String(polygons[0])));
  const sideOf = ({ polygons }: Land): InsetSide | undefined => sides[polygons[0][0]];
  const main = lands.filter((land) => !sideOf(land));
  if (main.length === 0) return [];
  const asked = [...groupBy(lands.filter(sideOf), sideOf).values()].map(together);
  const far = globe?.isWorld ? [] : farLands(main, Math.sqrt(total * sum(main.map(({ area }) => area))));
  return [...asked, ...far].map((land) => {
    const { polygons, bounds } = land;
    const features = [...new Set(polygons.map(([feature]) => feature))];
    const [x, y] = [(bounds[0] + bounds[2]) / 2, (bounds[1] + bounds[3]) / 2];
    return {
      name: features.length <= 2 ? features.map((f) => names[f]).join(', ') : '',
      polygons,
      side: sideOf(land),
      upright: globe && uprightAt(globe.plane, [x, y]),
    };
  });
}
