// Gauss-Seidel on the distortion, which is convex in any one vertex. A Newton step is only as long as its worst triangle
// allows, and this mends such places for a small part of a step's cost.

import type { Distortion } from './distortion.ts';
import type { Rails } from './rails.ts';
import * as wasm from './wasm/kernels.generated.js';

/** Sweeps over the vertices before `firstFixed` that have no rails, in place. No triangle folds. */
export function relaxVertices(
  distortion: Distortion,
  points: Float64Array,
  firstFixed: number,
  sweeps: number,
  rails: Rails = new Uint8Array(0),
): void {
  wasm.relaxVertices({ ...distortion.terms, rails, points, firstFixed, sweeps });
}
