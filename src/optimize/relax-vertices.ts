// Gauss-Seidel on the distortion, which is convex in any one vertex. A Newton step is only as long as its worst triangle
// allows, and this mends such places for a small part of a step's cost.

import { runLoop } from '../support/run-loop.ts';
import type { Distortion } from './distortion.ts';
import type { Rails } from './rails.ts';

/** Sweeps over the vertices before `firstFixed` that have no rails, in place. No triangle folds. */
export function relaxVertices(
  distortion: Distortion,
  points: Float64Array,
  firstFixed: number,
  sweeps: number,
  rails: Rails = new Uint8Array(0),
): void {
  const [triangles, inverseRest, areaWeights, shapeWeights] = distortion.inputs(points);
  runLoop(
    'relaxVertices',
    [triangles, inverseRest, areaWeights, shapeWeights, rails],
    [points],
    firstFixed,
    sweeps,
  );
}
