import { landOf } from '../flatten/land.ts';
import { measureAreas, measureStretch, triangleStretches } from '../flatten/result/quality.ts';
import { laidApart, triangleShapes } from '../flatten/triangle-shapes.ts';
import type { Quality } from '../flatten/types.ts';
import type { Surface } from '../mesh/mesh.ts';
import { countingNumbers, sum } from '../support/arrays.ts';
import { solidAngles } from './sphere-distortion.ts';

/** Of the flat triangles between the places. */
export function sphereStretches(surface: Surface, places: Float64Array): Float64Array {
  const apart = laidApart(triangleShapes(places, surface.triangles));
  return triangleStretches(
    { shapes: landOf(surface).shapes, triangles: countingNumbers(apart.length / 2) },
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
