import { landDistortion, weighShapes } from '../flatten/refine/land-distortion.ts';
import type { TriangleShapes } from '../flatten/triangle-shapes.ts';
import type { Constraints } from '../optimize/constraints.ts';
import type { Distortion } from '../optimize/distortion.ts';
import type { Energy } from '../optimize/energy.ts';
import type { MeshPattern } from '../sparse/pattern.ts';
import { dot, scale } from '../sparse/vectors.ts';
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

export function tangentFrames(places: Float64Array): Float64Array {
  const frames = new Float64Array(2 * places.length);
  wasm.tangentFrames({ places, frames });
  return frames;
}

/**
 * The plane's distortion, with a triangle's solid angle for its area. Its shape is that of its chords, over the volume
 * under them, which also keeps it within a hemisphere. The unknowns are each vertex's move from its anchor,
 * in the tangent plane there.
 */
export class SphereDistortion implements Energy {
  private readonly flat: Distortion;
  private readonly areaStiffness: Float64Array;
  private anchors: Float64Array = new Float64Array(0);
  private frames: Float64Array = new Float64Array(0);
  private probed: { move: Float64Array; terms: AngleTerms } | undefined;

  /** `targets` add up to 1. */
  constructor(
    shapes: TriangleShapes,
    targets: Float64Array,
    private readonly triangles: Uint32Array,
  ) {
    this.flat = landDistortion(shapes, targets, triangles);
    scale(this.flat.inverseRest, WHOLE_SPHERE ** -0.5);
    this.areaStiffness = new Float64Array(targets.length);
  }

  anchorAt(places: Float64Array, mu: number): void {
    [this.anchors, this.frames] = [places, tangentFrames(places)];
    weighShapes(this.flat, this.areaStiffness.length, mu);
  }

  /** The anchors after sweeps that move one vertex at a time. Those with `constraints` stay. */
  relaxed(sweeps: number, constraints: Constraints = new Uint8Array(0)): Float64Array {
    const places = this.anchors.slice();
    wasm.relaxOnSphere({ ...this.flat.terms, constraints, places, sweeps });
    return places;
  }

  /** The moves that lead some vertices towards directions: x, y for each, as long as the arc. */
  movesTo(vertices: number[], directions: Float64Array): Float64Array {
    return Float64Array.from(
      vertices.flatMap((v, i) => {
        const along = (axis: Float64Array, at: number): number =>
          dot(directions.subarray(3 * i, 3 * i + 3), axis.subarray(at, at + 3));
        const [x, y] = [along(this.frames, 6 * v), along(this.frames, 6 * v + 3)];
        const factor = Math.atan2(Math.hypot(x, y), along(this.anchors, 3 * v)) / (Math.hypot(x, y) || 1);
        return [factor * x, factor * y];
      }),
    );
  }

  placesAfter(move: Float64Array): Float64Array {
    const places = new Float64Array(this.anchors.length);
    wasm.placesAfter({ anchors: this.anchors, frames: this.frames, move, places });
    return places;
  }

  value(points: Float64Array): number {
    return wasm.sphereDistortion({ ...this.flat.terms, points, anchors: this.anchors, frames: this.frames });
  }

  differentiate(
    points: Float64Array,
    gradient: Float64Array,
    pattern: MeshPattern,
    hessian?: Float64Array,
  ): void {
    const inputs = { ...this.flat.terms, places: this.placesAfter(points), frames: this.frames };
    wasm.sphereGradient({ ...inputs, gradient });
    if (hessian) wasm.sphereHessian({ ...inputs, ...pattern, hessian, areaStiffness: this.areaStiffness });
  }

  curvatureForce(move: Float64Array, points: Float64Array, force: Float64Array): void {
    const { flat, areaStiffness, frames } = this;
    const [{ growths }, places] = [this.probe(points, move), this.placesAfter(points)];
    wasm.pressureForce({ ...flat.terms, areaStiffness, growths, places, frames, force });
  }

  /** Only to second order in the move, which serves to start a line search. */
  firstCollapse(points: Float64Array, move: Float64Array, kept = 0): number {
    return wasm.firstAngleCollapse({ ...this.probe(points, move), kept });
  }

  private probe(points: Float64Array, move: Float64Array): AngleTerms {
    if (this.probed?.move === move) return this.probed.terms;
    const { triangles, anchors, frames } = this;
    const [angles, rates, growths] = [0, 1, 2].map(() => new Float64Array(triangles.length / 3));
    const terms = { angles, rates, growths };
    wasm.probeAngles({ triangles, anchors, frames, points, move, ...terms, probe: PROBE });
    this.probed = { move, terms };
    return terms;
  }
}
