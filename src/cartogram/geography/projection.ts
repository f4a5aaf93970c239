import {
  type GeoProjection,
  geoArea,
  geoAzimuthalEqualArea,
  geoConicEqualArea,
  geoEqualEarth,
  geoStream,
} from 'd3-geo';
import { boundsOf, sum } from '../../mesh/geometry.ts';
import type { GlobeProjection } from '../types.ts';
import { nestRings, type Polygon, type Ring, reversed, ringArea, type Shape, tidied } from './polygons.ts';

/** The sphere with the Earth's area, in metres. */
const EARTH_RADIUS = 6_371_007;
/** Edges are straight in longitude and latitude, so longer ones than this many degrees are divided. */
const LONGEST_EDGE = 1;
/** The share of the land that a projection is fitted to. */
const BULK = 0.97;
/** A map that spans more degrees of longitude than this is taken for a world map or a polar one. */
const ROUND_THE_GLOBE = 260;
/** Such a map is cut in the Bering Strait, which parts no mainland. */
const WORLD_CENTRE = 11;

/** In metres: enough to round the long edges that a cut makes, too coarse to add points to any others. */
const CUT_PRECISION = 5000;

const wrapped = (degrees: number): number => degrees - 360 * Math.round(degrees / 360);

/** Whether the edge from point `i` is the side of a box that spans the globe, and not a jump of no length. */
function goesRightRound(ring: Ring, i: number): boolean {
  const [before, from, to, after] = [-2, 0, 2, 4].map((step) => ring[(i + step + ring.length) % ring.length]);
  return Math.abs(to - from) === 360 && before === from && after === to && Math.abs(ring[i + 1]) < 89.9;
}

/** Takes the short way round, so an edge may jump the antimeridian. Gives the same points from either end. */
function densified(ring: Ring): Ring {
  const points: number[] = [];
  for (let i = 0; i < ring.length; i += 2) {
    const j = (i + 2) % ring.length;
    const [from, to] = (ring[i] - ring[j] || ring[i + 1] - ring[j + 1]) < 0 ? [i, j] : [j, i];
    const span = ring[to] - ring[from];
    const east = span > 180 && !goesRightRound(ring, i) ? wrapped(span) : span;
    const north = ring[to + 1] - ring[from + 1];
    const pieces = Math.ceil(Math.max(Math.abs(east), Math.abs(north)) / LONGEST_EDGE);
    points.push(ring[i], ring[i + 1]);
    for (let k = 1; k < pieces; k++) {
      const along = (from === i ? k : pieces - k) / pieces;
      points.push(ring[from] + along * east, ring[from + 1] + along * north);
    }
  }
  return Float64Array.from(points);
}

/** The middle and the width of the narrowest band of longitudes that holds all the rings, to a degree. */
function longitudeBand(rings: Ring[]): { middle: number; width: number } {
  const used = new Uint8Array(360);
  for (const ring of rings) {
    for (let i = 0; i < ring.length; i += 2) used[Math.floor(wrapped(ring[i]) + 180) % 360] = 1;
  }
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

/** The extent of most of the land. Far islands are left out, or they would turn and shear the mainland. */
function extentOf(outlines: Ring[]): Extent {
  const { middle, width } = longitudeBand(outlines);
  const lands = outlines
    .map((outline) => {
      const ring = outline.map((value, i) => (i % 2 ? value : wrapped(value - middle)));
      const bounds = boundsOf(ring);
      const area = Math.abs(ringArea(ring)) * Math.cos(((bounds[1] + bounds[3]) * Math.PI) / 360);
      return { bounds, area };
    })
    .sort((a, b) => b.area - a.area);
  const total = sum(lands.map(({ area }) => area));
  let counted = 0;
  const bulk = lands.filter(({ area }) => {
    counted += area;
    return width > ROUND_THE_GLOBE || counted - area <= BULK * total;
  });
  const [west, south, east, north] = boundsOf(bulk.flatMap(({ bounds }) => bounds));
  if (width > ROUND_THE_GLOBE) return { centre: WORLD_CENTRE, width, south, north };
  const centroid = sum(lands.map(({ bounds, area }) => (area * (bounds[0] + bounds[2])) / 2)) / total;
  return { centre: wrapped(middle + (centroid || 0)), width: east - west, south, north };
}

function suitableProjection({ width, south, north }: Extent): GlobeProjection {
  if (width > ROUND_THE_GLOBE) return south > 30 || north < -30 ? 'azimuthal' : 'equal-earth';
  if (width < 20 && north - south < 20) return 'azimuthal';
  if (south > 0 || north < 0) return 'albers';
  return width < 120 && north - south < 120 ? 'azimuthal' : 'equal-earth';
}

function fitted(name: GlobeProjection, { centre, width, south, north }: Extent): GeoProjection {
  if (name === 'equal-earth') return geoEqualEarth().rotate([-centre, 0]);
  const inset = (north - south) / 6;
  if (name === 'albers')
    return geoConicEqualArea()
      .parallels([south + inset, north - inset])
      .rotate([-centre, 0]);
  const isPolar = width > ROUND_THE_GLOBE && south * north > 0;
  return geoAzimuthalEqualArea().rotate(
    isPolar ? [0, -90 * Math.sign(north)] : [-centre, -(south + north) / 2],
  );
}

/** An equal-area projection fitted to some shapes, from degrees to metres with north up. */
export class EqualAreaProjection {
  readonly name: GlobeProjection;
  private readonly projection: GeoProjection;
  private readonly centre: number;

  constructor(shapes: Shape[], name?: GlobeProjection) {
    const extent = extentOf(shapes.flat().flatMap((polygon) => polygon.slice(0, 1).map(densified)));
    this.name = name ?? suitableProjection(extent);
    this.centre = extent.centre;
    this.projection = fitted(this.name, extent)
      .center([0, 0])
      .scale(EARTH_RADIUS)
      .translate([0, 0])
      .reflectY(true)
      .precision(CUT_PRECISION);
  }

  points(degrees: Float64Array): Float64Array {
    const metres = new Float64Array(degrees.length);
    for (let i = 0; i < degrees.length; i += 2) {
      metres.set(this.projection([wrapped(degrees[i]), degrees[i + 1]]) as number[], i);
    }
    return metres;
  }

  shape(shape: Shape): Shape {
    return shape.flatMap((polygon) => {
      const rings = polygon.map(densified);
      const isCut = this.name !== 'azimuthal' && crossesBackMeridian(rings[0], this.centre);
      return tidied(isCut ? this.cut(rings) : [rings.map((ring) => this.points(ring))]);
    });
  }

  /** d3 cuts polygons at the map's edge, and takes their winding to say which side is inside. */
  private cut(polygon: Polygon): Shape {
    const coordinates = polygon.map((ring, i) => {
      const closed = Array.from({ length: ring.length / 2 + 1 }, (_, k) => [
        wrapped(ring[(2 * k) % ring.length]),
        ring[(2 * k + 1) % ring.length],
      ]);
      const isSmallSide = geoArea({ type: 'Polygon', coordinates: [closed] }) < 2 * Math.PI;
      return isSmallSide === (i === 0) ? closed : closed.reverse();
    });
    const lines: number[][] = [];
    const ignore = (): void => {};
    const sink = {
      point: (x: number, y: number) => lines[lines.length - 1].push(x, y),
      lineStart: () => lines.push([]),
      lineEnd: ignore,
      polygonStart: ignore,
      polygonEnd: ignore,
    };
    geoStream({ type: 'Polygon', coordinates }, this.projection.stream(sink));
    return nestRings(lines.map((line) => reversed(Float64Array.from(line))));
  }
}

function crossesBackMeridian(ring: Ring, centre: number): boolean {
  for (let i = 0, j = ring.length - 2; i < ring.length; j = i, i += 2) {
    if (Math.abs(wrapped(ring[i] - centre) - wrapped(ring[j] - centre)) > 180) return true;
  }
  return false;
}
