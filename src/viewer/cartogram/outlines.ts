import { geoIdentity, geoPath } from 'd3-geo';
import type { MapFeatures } from '../../engine/vocabulary.ts';
import { type Bounds, boundsOf } from '../../mesh/geometry.ts';

/** The longer side of the undistorted map. */
export const MAP_SIZE = 1000;
const POINT_RADIUS = 1.5;

/** A map as lines to draw, with y down. */
export interface Outlines {
  /** x, y pairs. A ring ends on its first point. */
  points: Float32Array;
  /** Line i owns `points[lineStarts[i]]` up to `points[lineStarts[i + 1]]`. */
  lineStarts: Uint32Array;
  /** Feature f owns lines `featureStarts[f]` up to `featureStarts[f + 1]`. */
  featureStarts: Uint32Array;
  bounds: Bounds;
}

/** Traces the frames of one run, all at the place and scale of the first. */
export class Tracer {
  private readonly view;

  constructor(first: MapFeatures, isYDown: boolean) {
    this.view = geoIdentity().reflectY(!isYDown).fitSize([MAP_SIZE, MAP_SIZE], first);
  }

  /** The length on the map of one unit of the outlines. */
  get unit(): number {
    return 1 / this.view.scale();
  }

  /** Leaves out points closer than `detail` to the one before. */
  trace({ features }: MapFeatures, detail: number): Outlines {
    const points: number[] = [];
    const lineStarts: number[] = [];
    const moveTo = (x: number, y: number): void => {
      lineStarts.push(points.length);
      points.push(x, y);
    };
    const lineTo = (x: number, y: number): void => {
      if (Math.abs(x - points[points.length - 2]) + Math.abs(y - points[points.length - 1]) >= detail)
        points.push(x, y);
    };
    const closePath = (): void => {
      const first = lineStarts[lineStarts.length - 1];
      points.push(points[first], points[first + 1]);
    };
    // d3 draws a point as a circle from its right side; a diamond will do.
    const arc = (x: number, y: number, radius: number): void => {
      points.push(x, y + radius, x - radius, y, x, y - radius, x + radius, y);
    };
    const path = geoPath(this.view, { beginPath: () => {}, moveTo, lineTo, closePath, arc }).pointRadius(
      POINT_RADIUS,
    );
    const featureStarts = new Uint32Array(features.length + 1);
    features.forEach((feature, f) => {
      path(feature);
      featureStarts[f + 1] = lineStarts.length;
    });
    lineStarts.push(points.length);
    return {
      points: Float32Array.from(points),
      lineStarts: Uint32Array.from(lineStarts),
      featureStarts,
      bounds: boundsOf(points),
    };
  }
}
