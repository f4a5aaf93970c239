// The equal-area projection that suits a map, and where it is centred.

import type { GeoProjection } from 'd3-geo';
import { type Bounds, boundsOf } from '../../mesh/geometry.ts';
import { sum } from '../../support/arrays.ts';
import { type Ring, ringArea, type Shape, subdivided, tidied } from '../geography/polygons.ts';
import type { GlobeProjection, Plane } from '../types.ts';
import { crossesBackMeridian, cutLine, cutPolygon, projectionOf, wrapped } from './plane.ts';

/** Meridians are tried this many to a degree. */
const FINENESS = 20;
const MERIDIANS = 360 * FINENESS;

interface Land {
  /** In degrees, with no edge longer than one. */
  outline: Ring;
  area: number;
  value: number;
}

/** The longitudes that a ring reaches, with `east` past 180 if it crosses the antimeridian. */
export function longitudeSpan(ring: Ring): { west: number; east: number } {
  let [at, west, east] = [ring[0], ring[0], ring[0]];
  for (let i = 2; i < ring.length; i += 2) {
    at += wrapped(ring[i] - ring[i - 2]);
    west = Math.min(west, at);
    east = Math.max(east, at);
  }
  return { west, east };
}

/** No meridian misses land that goes round a pole. */
export const circlesGlobe = ({ west, east }: { west: number; east: number }): boolean => east - west > 358;

/** Where to cut the globe open: at `preferred` if no meridian parts less land, or else midway across the nearest sea. */
function openMeridian(lands: Land[], preferred: number): number {
  const at = (index: number): number => ((index % MERIDIANS) + MERIDIANS) % MERIDIANS;
  const parted = new Float64Array(MERIDIANS);
  for (const { outline, area } of lands) {
    const span = longitudeSpan(outline);
    if (circlesGlobe(span)) continue;
    const last = Math.floor((span.east - preferred) * FINENESS + 1e-6);
    for (let m = Math.ceil((span.west - preferred) * FINENESS - 1e-6); m <= last; m++) parted[at(m)] += area;
  }
  const least = Math.min(...parted);
  if (parted[0] === least) return preferred;
  let distance = 1;
  while (parted[distance] !== least && parted[at(-distance)] !== least) distance++;
  const way = parted[distance] === least ? 1 : -1;
  let far = distance;
  while (parted[at(way * (far + 1))] === least) far++;
  return preferred + (way * (distance + far)) / 2 / FINENESS;
}

/** The share of the land that a projection is fitted to. */
const BULK = 0.97;
/** A map that spans more degrees of longitude than this is taken for a world map or a polar one. */
const ROUND_THE_GLOBE = 260;
/** The Earth's own land is best cut opposite this, in the Bering Strait. */
const WORLD_CENTRE = 11;
/** Where the values lie more degrees than this from the land's middle, they are what should stand upright. */
const FAR_OFF_CENTRE = 10;
/** Their middle is rounded, so that a series of maps does not wobble. */
const CENTRE_STEP = 5;

/** The middle and the width of the narrowest band of longitudes that holds all the rings, to a degree. */
function longitudeBand(rings: Ring[]): { middle: number; width: number } {
  const used = new Uint8Array(360);
  for (const ring of rings)
    for (let i = 0; i < ring.length; i += 2) used[Math.floor(wrapped(ring[i]) + 180) % 360] = 1;
  let gap = { end: 0, width: 0 };
  for (let degree = 0, empty = 0; degree < 720; degree++) {
    empty = used[degree % 360] ? 0 : empty + 1;
    if (empty > gap.width) gap = { end: degree + 1, width: empty };
  }
  const width = 360 - gap.width;
  return { middle: gap.end - 180 + width / 2, width };
}

/** Where a map lies, in degrees. */
interface Extent {
  /** The meridian that should stand upright. */
  centre: number;
  width: number;
  south: number;
  north: number;
}

function areaOf(outline: Ring): number {
  const { west, east } = longitudeSpan(outline);
  const ring = outline.map((value, i) => (i % 2 ? value : wrapped(value - (west + east) / 2)));
  const [, south, , north] = boundsOf(ring);
  return Math.abs(ringArea(ring)) * Math.cos(((south + north) * Math.PI) / 360);
}

/** The extent of most of the land. Far islands are left out, or they would turn and shear the mainland. */
function extentOf(lands: Land[]): Extent {
  const total = sum(lands.map(({ area }) => area));
  let counted = 0;
  const bulk = lands
    .toSorted((a, b) => b.area - a.area)
    .filter(({ area }) => {
      counted += area;
      return counted - area <= BULK * total;
    });
  const { middle, width } = longitudeBand(bulk.map(({ outline }) => outline));
  const boxOf = ({ outline }: Land): Bounds =>
    boundsOf(outline.map((value, i) => (i % 2 ? value : wrapped(value - middle))));
  const [west, south, east, north] = boundsOf((width > ROUND_THE_GLOBE ? lands : bulk).flatMap(boxOf));
  if (width > ROUND_THE_GLOBE) return { centre: WORLD_CENTRE, width, south, north };
  const middles = lands.map(boxOf).map(([left, , right]) => (left + right) / 2);
  const middleBy = (weight: 'area' | 'value'): number =>
    middle +
    (sum(lands.map((land, l) => land[weight] * middles[l])) / sum(lands.map((land) => land[weight])) || 0);
  const [ofLand, ofValues] = [middleBy('area'), middleBy('value')];
  const isOffCentre = lands.some(({ value }) => value > 0) && Math.abs(ofValues - ofLand) > FAR_OFF_CENTRE;
  const centre = isOffCentre ? CENTRE_STEP * Math.round(ofValues / CENTRE_STEP) : ofLand;
  return { centre, width: east - west, south, north };
}

function suitableProjection({ width, south, north }: Extent): GlobeProjection {
  if (width > ROUND_THE_GLOBE) return south > 30 || north < -30 ? 'azimuthal' : 'equal-earth';
  if (width < 20 && north - south < 20) return 'azimuthal';
  if (south > 0 || north < 0) return 'albers';
  return width < 120 && north - south < 120 ? 'azimuthal' : 'equal-earth';
}

/** `outlines` has each feature's outer rings, and `values` its value or NaN. */
function fitPlane(
  outlines: Ring[][],
  values: Float64Array,
  asked?: GlobeProjection,
): { plane: Plane; isWorld: boolean } {
  const lands = outlines.flatMap((rings, f) => {
    const areas = rings.map(areaOf);
    const density = values[f] / sum(areas);
    const perArea = Number.isFinite(density) ? density : 0;
    return rings.map((outline, r) => ({ outline, area: areas[r], value: perArea * areas[r] }));
  });
  const extent = extentOf(lands);
  const { centre, width, south, north } = extent;
  const name = asked ?? suitableProjection(extent);
  const isWorld = width > ROUND_THE_GLOBE;
  if (name === 'azimuthal' && isWorld && south * north > 0)
    return { plane: { name, longitude: 0, latitude: 90 * Math.sign(north) }, isWorld };
  if (name === 'azimuthal')
    return { plane: { name, longitude: wrapped(centre), latitude: (south + north) / 2 }, isWorld };
  const plane: Plane = { name, longitude: wrapped(openMeridian(lands, centre + 180) - 180), latitude: 0 };
  const inset = (north - south) / 6;
  if (name === 'albers') plane.parallels = [south + inset, north - inset];
  return { plane, isWorld };
}

/** Edges are straight in longitude and latitude, so longer ones than this many degrees are divided. */
const LONGEST_EDGE = 1;
/** In metres: enough to round the long edges that a cut makes, too coarse to add points to any others. */
const CUT_PRECISION = 5000;

/** Whether the edge from point `i` is the side of a box that spans the globe, and not a jump of no length. */
function goesRightRound(ring: Ring, i: number): boolean {
  const [before, from, to, after] = [-2, 0, 2, 4].map((step) => ring[(i + step + ring.length) % ring.length]);
  return Math.abs(to - from) === 360 && before === from && after === to && Math.abs(ring[i + 1]) < 89.9;
}

/** Takes the short way round, so an edge may jump the antimeridian. */
const densified = (ring: Ring, isClosed = true): Ring =>
  subdivided(ring, isClosed, (span, north, i) => {
    const east = span > 180 && !goesRightRound(ring, i) ? wrapped(span) : span;
    return { east, pieces: Math.ceil(Math.max(Math.abs(east), Math.abs(north)) / LONGEST_EDGE) };
  });

/** An equal-area projection fitted to some shapes, from degrees to metres with north up. */
export class EqualAreaProjection {
  readonly plane: Plane;
  readonly isWorld: boolean;
  /** The shapes that lie on both edges of the map, though they do not go round a pole. */
  readonly parted: number[];
  private readonly projection: GeoProjection;

  constructor(shapes: Shape[], values: Float64Array, name?: GlobeProjection) {
    const outlines = shapes.map((shape) =>
      shape.flatMap((polygon) => polygon.slice(0, 1).map((ring) => densified(ring))),
    );
    ({ plane: this.plane, isWorld: this.isWorld } = fitPlane(outlines, values, name));
    this.projection = projectionOf(this.plane).precision(CUT_PRECISION);
    this.parted = [...outlines.keys()].filter((s) =>
      outlines[s].some((ring) => this.isCut(ring) && !circlesGlobe(longitudeSpan(ring))),
    );
  }

  /** A line's pieces. One point is a line too. */
  line(degrees: Float64Array): Float64Array[] {
    const line = densified(degrees, false);
    return this.isCut(line) ? cutLine(line, this.projection) : [this.points(line)];
  }

  shape(shape: Shape): Shape {
    return shape.flatMap((polygon) => {
      const rings = polygon.map((ring) => densified(ring));
      const isCut = rings.length > 0 && this.isCut(rings[0]);
      return tidied(isCut ? cutPolygon(rings, this.projection) : [rings.map((ring) => this.points(ring))]);
    });
  }

  private isCut(ring: Ring): boolean {
    return this.plane.name !== 'azimuthal' && crossesBackMeridian(ring, this.plane.longitude);
  }

  private points(degrees: Float64Array): Float64Array {
    const metres = new Float64Array(degrees.length);
    for (let i = 0; i < degrees.length; i += 2)
      metres.set(this.projection([wrapped(degrees[i]), degrees[i + 1]]) as number[], i);
    return metres;
  }
}
