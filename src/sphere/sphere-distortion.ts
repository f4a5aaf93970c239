import { landDistortion, type TriangleShapes } from '../flatten/triangle-shapes.ts';
import { dot3, pointAt } from '../mesh/geometry.ts';
import type { Constraints } from '../optimize/constraints.ts';
import type { Distortion } from '../optimize/distortion.ts';
import type { Derivatives, Energy } from '../optimize/energy.ts';
import { scale } from '../support/arrays.ts';
import * as wasm from './wasm/kernels.generated.js';

export const WHOLE_SPHERE = 4 * Math.PI;
/** The share of a move by which areas are differenced along it. */
const PROBE = 0.01;

/** Each solid angle along a move is angle + rate t + growth t². */
type AngleTerms = Record<'angles' | 'rates' | 'growths', Float64Array>;

/** `places` are x, y, z on the unit sphere. */
export function solidAngles(places: Float64Array, triangles: Uint32Array): Float64Array {
  const angles = new Float64Array(triangles.length / 3);
  wasm.solidAngles({ triangles, places, angles });
  return angles;
}

/**
 * The plane's distortion, with a triangle's solid angle for its area. Its shape is that of its chords, over the volume
 * under them, which also keeps it within a hemisphere. The unknowns are each vertex's move from its anchor,
 * in the tangent plane there.
 */
export class SphereDistortion implements Energy {
  private readonly flat: Distortion;
  private anchors: Float64Array = new Float64Array(0);
  private frames: Float64Array = new Float64Array(0);
  private probed: { move: Float64Array; terms: AngleTerms } | undefined;

  /** `targets` add up to 1. */
  constructor(shapes: TriangleShapes, targets: Float64Array, triangles: Uint32Array) {
    this.flat = landDistortion(shapes, targets, triangles);
    scale(this.flat.inverseRest, WHOLE_SPHERE ** -0.5);
  }

  anchorAt(places: Float64Array, mu: number): void {
    [this.anchors, this.frames] = [places, new Float64Array(2 * places.length)];
    wasm.tangentFrames({ places, frames: this.frames });
    this.flat.weighShapes(mu);
  }

  /** The anchors after sweeps that move one vertex at a time. Those with `constraints` stay. */
  relaxed(sweeps: number, constraints: Constraints = new Uint8Array(0)): Float64Array {
    const places = this.anchors.slice();
    wasm.relaxOnSphere({ energy: this.flat, constraints, places, sweeps });
    return places;
  }

  /** The moves that lead some vertices towards directions: x, y for each, as long as the arc. */
  movesTo(vertices: number[], directions: Float64Array): Float64Array {
    const moves = vertices.flatMap((v, i) => {
      const direction = pointAt(directions, i);
      const [x, y] = [0, 1].map((k) => dot3(direction, pointAt(this.frames, 2 * v + k)));
      const arc = Math.atan2(Math.hypot(x, y), dot3(direction, pointAt(this.anchors, v)));
      return [x, y].map((along) => (arc / (Math.hypot(x, y) || 1)) * along);
    });
    return Float64Array.from(moves);
  }

  placesAfter(move: Float64Array): Float64Array {
    const places = new Float64Array(this.anchors.length);
    wasm.placesAfter({ anchors: this.anchors, frames: this.frames, move, places });
    return places;
  }

  value(points: Float64Array): number {
    return wasm.sphereDistortion({ energy: this.flat, points, anchors: this.anchors, frames: this.frames });
  }

  differentiate(points: Float64Array, { gradient, pattern, hessian }: Derivatives): void {
    const inputs = { energy: this.flat, places: this.placesAfter(points), frames: this.frames };
    wasm.sphereGradient({ ...inputs, gradient });
    if (hessian) wasm.sphereHessian({ ...inputs, pattern, hessian, areaStiffness: this.flat.areaStiffness });
  }

  curvatureForce(move: Float64Array, points: Float64Array, force: Float64Array): void {
    const [{ growths }, places] = [this.probe(points, move), this.placesAfter(points)];
    wasm.pressureForce({ ...this.flat, growths, places, frames: this.frames, force });
  }

  /** Only to second order in the move, which serves to start a line search. */
  firstCollapse(points: Float64Array, move: Float64Array, kept = 0): number {
    return wasm.firstAngleCollapse({ ...this.probe(points, move), kept });
  }

  private probe(points: Float64Array, move: Float64Array): AngleTerms {
    if (this.probed?.move === move) return this.probed.terms;
    const [{ anchors, frames }, { triangles }] = [this, this.flat];
    const [angles, rates, growths] = [0, 1, 2].map(() => new Float64Array(triangles.length / 3));
    const terms = { angles, rates, growths };
    wasm.probeAngles({ triangles, anchors, frames, points, move, ...terms, probe: PROBE });
    this.probed = { move, terms };
    return terms;
  }
}
