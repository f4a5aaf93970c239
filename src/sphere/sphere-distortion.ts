import { landDistortion, weighShapes } from '../flatten/refine/land-distortion.ts';
import type { TriangleShapes } from '../flatten/triangle-shapes.ts';
import type { Lists } from '../mesh/topology.ts';
import type { Distortion } from '../optimize/distortion.ts';
import type { Energy } from '../optimize/energy.ts';
import type { MeshPattern } from '../sparse/pattern.ts';
import { addScaled, scale } from '../sparse/vectors.ts';
import { runLoop } from '../support/run-loop.ts';

export const WHOLE_SPHERE = 4 * Math.PI;
/** The share of a move by which areas are differenced along it. */
const PROBE = 0.01;
/** The sizes of the room that `sphereHessian` works in. */
const ROOM = [3, 1, 1, 1, 3, 6, 6, 6, 12, 12];

/** `places` are x, y, z on the unit sphere. */
export function solidAngles(places: Float64Array, triangles: Uint32Array): Float64Array {
  const angles = new Float64Array(triangles.length / 3);
  runLoop('solidAngles', [triangles, places], [angles]);
  return angles;
}

export function tangentFrames(places: Float64Array): Float64Array {
  const frames = new Float64Array(2 * places.length);
  runLoop('tangentFrames', [places], [frames]);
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
  private probed:
    | { move: Float64Array; rates: Float64Array; angles: Float64Array; growths: Float64Array }
    | undefined;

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

  /** The anchors after sweeps that move one vertex at a time. The lists are of the corners at each. */
  relaxed({ starts, entries }: Lists, sweeps: number): Float64Array {
    const places = this.anchors.slice();
    const room = [new Uint8Array(places.length / 3), ...[3, 6, 6].map((size) => new Float64Array(size))];
    runLoop(
      'relaxOnSphere',
      [...this.flat.inputs(places).slice(0, -1), starts, entries, ...room],
      [places],
      sweeps,
    );
    return places;
  }

  placesAfter(move: Float64Array): Float64Array {
    const places = new Float64Array(this.anchors.length);
    runLoop('placesAfter', [this.anchors, this.frames, move], [places]);
    return places;
  }

  value(points: Float64Array): number {
    return runLoop('sphereDistortion', this.flat.inputs(this.placesAfter(points)), []);
  }

  differentiate(
    points: Float64Array,
    gradient: Float64Array,
    pattern: MeshPattern,
    hessian?: Float64Array,
  ): void {
    const inputs = [...this.flat.inputs(this.placesAfter(points)), this.frames];
    runLoop('sphereGradient', inputs, [gradient]);
    if (!hessian) return;
    const room = [Uint32Array.of(0, 1, 2), ...ROOM.map((size) => new Float64Array(size))];
    runLoop(
      'sphereHessian',
      [...inputs, pattern.starts, pattern.mirror, pattern.halfEdgeSlots, ...room],
      [hessian, this.areaStiffness],
    );
  }

  curvatureForce(move: Float64Array, points: Float64Array, force: Float64Array): void {
    const { inverseRest } = this.flat;
    const pressures = this.probe(points, move).growths.map(
      (growth, t) => -this.areaStiffness[t] * (2 * inverseRest[3 * t] * inverseRest[3 * t + 2]) ** 2 * growth,
    );
    runLoop(
      'pressureForce',
      [this.triangles, this.placesAfter(points), this.frames, pressures],
      [force.fill(0)],
    );
  }

  /** Only to second order in the move, which serves to start a line search. */
  firstCollapse(points: Float64Array, move: Float64Array, kept = 0): number {
    const { angles, rates, growths } = this.probe(points, move);
    let fastest = 0;
    for (let t = 0; t < angles.length; t++) {
      const spare = (1 - kept) * angles[t];
      const rate = (Math.sqrt(rates[t] * rates[t] - 4 * spare * growths[t]) - rates[t]) / (2 * spare);
      if (rate > fastest) fastest = rate;
    }
    return 1 / fastest;
  }

  /** Each solid angle along `move`, as angle + rate t + growth t². */
  private probe(points: Float64Array, move: Float64Array): NonNullable<SphereDistortion['probed']> {
    if (this.probed?.move === move) return this.probed;
    const trial = new Float64Array(move.length);
    const [rates, angles, growths] = [-PROBE, 0, PROBE].map((share) => {
      addScaled(trial, points, share, move);
      return solidAngles(this.placesAfter(trial), this.triangles);
    });
    for (let t = 0; t < angles.length; t++) {
      const [behind, ahead] = [rates[t], growths[t]];
      rates[t] = (ahead - behind) / (2 * PROBE);
      growths[t] = (ahead + behind - 2 * angles[t]) / (2 * PROBE * PROBE);
    }
    this.probed = { move, rates, angles, growths };
    return this.probed;
  }
}
