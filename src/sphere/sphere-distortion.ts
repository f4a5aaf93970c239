import { landDistortion, weighShapes } from '../flatten/refine/land-distortion.ts';
import type { TriangleShapes } from '../flatten/triangle-shapes.ts';
import type { Distortion } from '../optimize/distortion.ts';
import type { Energy } from '../optimize/energy.ts';
import type { MeshPattern } from '../sparse/pattern.ts';
import { scale } from '../sparse/vectors.ts';
import { blank, runLoop } from '../support/run-loop.ts';

export const WHOLE_SPHERE = 4 * Math.PI;
/** The share of a move by which areas are differenced along it. */
const PROBE = 0.01;

/** `places` are x, y, z on the unit sphere. */
export function solidAngles(places: Float64Array, triangles: Uint32Array): Float64Array {
  const angles = new Float64Array(triangles.length / 3);
  runLoop('solidAngles', [triangles, places], [blank(angles)]);
  return angles;
}

export function tangentFrames(places: Float64Array): Float64Array {
  const frames = new Float64Array(2 * places.length);
  runLoop('tangentFrames', [places], [blank(frames)]);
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
  private probed: { move: Float64Array; terms: Float64Array[] } | undefined;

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

  /** The anchors after sweeps that move one vertex at a time. */
  relaxed(sweeps: number): Float64Array {
    const places = this.anchors.slice();
    runLoop('relaxOnSphere', this.flat.inputs(places).slice(0, -1), [places], sweeps);
    return places;
  }

  placesAfter(move: Float64Array): Float64Array {
    const places = new Float64Array(this.anchors.length);
    runLoop('placesAfter', [this.anchors, this.frames, move], [blank(places)]);
    return places;
  }

  value(points: Float64Array): number {
    return runLoop('sphereDistortion', [...this.flat.inputs(points), this.anchors, this.frames], []);
  }

  differentiate(
    points: Float64Array,
    gradient: Float64Array,
    pattern: MeshPattern,
    hessian?: Float64Array,
  ): void {
    const inputs = [...this.flat.inputs(this.placesAfter(points)), this.frames];
    runLoop('sphereGradient', inputs, [blank(gradient)]);
    if (!hessian) return;
    runLoop(
      'sphereHessian',
      [...inputs, pattern.starts, pattern.mirror, pattern.halfEdgeSlots],
      [hessian, this.areaStiffness].map(blank),
    );
  }

  curvatureForce(move: Float64Array, points: Float64Array, force: Float64Array): void {
    const reads = [this.triangles, this.flat.inverseRest, this.areaStiffness, this.probe(points, move)[2]];
    runLoop('pressureForce', [...reads, this.placesAfter(points), this.frames], [blank(force)]);
  }

  /** Only to second order in the move, which serves to start a line search. */
  firstCollapse(points: Float64Array, move: Float64Array, kept = 0): number {
    return runLoop('firstAngleCollapse', this.probe(points, move), [], kept);
  }

  /** Each solid angle along `move` is angle + rate t + growth t². These are the three terms. */
  private probe(points: Float64Array, move: Float64Array): Float64Array[] {
    if (this.probed?.move === move) return this.probed.terms;
    const terms = [0, 1, 2].map(() => new Float64Array(this.areaStiffness.length));
    runLoop(
      'probeAngles',
      [this.triangles, this.anchors, this.frames, points, move],
      terms.map(blank),
      PROBE,
    );
    this.probed = { move, terms };
    return terms;
  }
}
