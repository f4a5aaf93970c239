import { landOf } from '../flatten/land.ts';
import { measureAreas, measureStretch, triangleStretches } from '../flatten/result/quality.ts';
import { triangleShapes } from '../flatten/triangle-shapes.ts';
import type { Quality } from '../flatten/types.ts';
import { countingNumbers } from '../mesh/arrays.ts';
import { sum } from '../mesh/geometry.ts';
import type { Surface } from '../mesh/surface.ts';
import { solidAngles } from './sphere-distortion.ts';

/** Of the flat triangles between the places. */
export function sphereStretches(surface: Surface, places: Float64Array): Float64Array {
  const { corners } = triangleShapes(places, surface.triangles);
  const apart = new Float64Array(2 * corners.length);
  for (let t = 0; t < corners.length / 3; t++) {
    apart[6 * t + 2] = corners[3 * t];
    apart[6 * t + 4] = corners[3 * t + 1];
    apart[6 * t + 5] = corners[3 * t + 2];
  }
  return triangleStretches(
    { triangles: countingNumbers(corners.length), shapes: landOf(surface).shapes },
    apart,
  );
}

export function measureSphere(surface: Surface, places: Float64Array, targets: Float64Array): Quality {
  return {
    ...measureAreas(surface, solidAngles(places, surface.triangles), targets),
    crossings: 0,
    ...measureStretch(sphereStretches(surface, places), landOf(surface).shapes.areas),
  };
}

/** The root mean square of the log of the density, weighted by population. */
export function sphereError({ triangles }: Surface, places: Float64Array, targets: Float64Array): number {
  const angles = solidAngles(places, triangles);
  const factor = sum(angles) / sum(targets);
  return Math.sqrt(
    sum(angles.map((angle, t) => targets[t] * Math.log(angle / (factor * targets[t])) ** 2)) / sum(targets),
  );
}
