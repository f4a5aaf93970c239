import { Distortion } from '../../optimize/distortion.ts';
import type { TriangleShapes } from '../triangle-shapes.ts';
import * as wasm from '../wasm/kernels.generated.js';

/** Half by area and half by count, so that neither large nor small triangles are neglected. `targets` add up to 1. */
export function triangleWeights({ corners }: TriangleShapes, targets: Float64Array): Float64Array {
  const weights = new Float64Array(targets.length);
  wasm.triangleWeights({ corners, targets, weights });
  return weights;
}

/** The energy of the land, whose triangles come first in `triangles`, with no weight on shape yet. */
export function landDistortion(
  shapes: TriangleShapes,
  targets: Float64Array,
  triangles: Uint32Array,
): Distortion {
  return restLand(new Distortion(triangles), shapes, targets);
}

/** Gives the land's triangles their rest shapes and their weights on area. */
export function restLand(
  distortion: Distortion,
  { corners }: TriangleShapes,
  targets: Float64Array,
): Distortion {
  wasm.restLand({ corners, targets, inverseRest: distortion.inverseRest, weights: distortion.areaWeights });
  return distortion;
}

export function weighShapes(
  { shapeWeights, areaWeights }: Distortion,
  landTriangles: number,
  mu: number,
): void {
  for (let t = 0; t < landTriangles; t++) shapeWeights[t] = mu * areaWeights[t];
}
