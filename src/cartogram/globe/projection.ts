import type { GeoProjection } from 'd3-geo';
import { type Ring, type Shape, subdivided, tidied } from '../geography/polygons.ts';
import type { GlobeProjection, Plane } from '../types.ts';
import { circlesGlobe, fitPlane, longitudeSpan } from './fit-plane.ts';
import { crossesBackMeridian, cutLine, cutPolygon, projectionOf, wrapped } from './plane.ts';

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
    for (let i = 0; i < degrees.length; i += 2) {
      metres.set(this.projection([wrapped(degrees[i]), degrees[i + 1]]) as number[], i);
    }
    return metres;
  }
}
