import { Distortion } from '../../optimize/distortion.ts';
import type { TriangleShapes } from '../triangle-shapes.ts';
import * as wasm from '../wasm/kernels.generated.js';

/** The energy of the land, whose triangles come first in `triangles`, with no weight on shape yet. */
export function landDistortion(
  shapes: TriangleShapes,
  targets: Float64Array,
  triangles: Uint32Array,
): Distortion {
  const distortion = new Distortion(triangles);
  wasm.restLand({ ...shapes, ...distortion, targets });
  return distortion;
}

export function weighShapes({ shapeWeights, areaWeights }: Distortion, landCount: number, mu: number): void {
  for (let t = 0; t < landCount; t++) shapeWeights[t] = mu * areaWeights[t];
}
