import { Distortion } from '../../optimize/distortion.ts';
import type { TriangleShapes } from '../triangle-shapes.ts';

/** A triangle thinner than this weighs less in proportion, or its stiffness would swamp its neighbours' digits. */
const SLIVER = 0.01;

/** Half by area and half by count, so that neither large nor small triangles are neglected. `targets` add up to 1. */
export function triangleWeights({ corners }: TriangleShapes, targets: Float64Array): Float64Array {
  const weights = new Float64Array(targets.length);
  for (let t = 0; t < targets.length; t++) {
    const base = corners[3 * t];
    const x = corners[3 * t + 1];
    const y = corners[3 * t + 2];
    const thickness = (base * y) / Math.max(base * base, x * x + y * y, (x - base) * (x - base) + y * y);
    weights[t] = (Math.min(1, thickness / SLIVER) * (targets[t] + 1 / targets.length)) / 2;
  }
  return weights;
}

/** The energy of the land, whose triangles come first in `triangles`, with no weight on shape yet. */
export function landDistortion(
  shapes: TriangleShapes,
  targets: Float64Array,
  triangles: Uint32Array,
): Distortion {
  const distortion = new Distortion(triangles);
  const { corners } = shapes;
  for (let t = 0; t < targets.length; t++)
    distortion.setRest(t, corners[3 * t], corners[3 * t + 1], corners[3 * t + 2], targets[t]);
  distortion.areaWeights.set(triangleWeights(shapes, targets));
  return distortion;
}

export function weighShapes(
  { shapeWeights, areaWeights }: Distortion,
  landTriangles: number,
  mu: number,
): void {
  for (let t = 0; t < landTriangles; t++) shapeWeights[t] = mu * areaWeights[t];
}
