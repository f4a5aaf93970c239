import { SurfaceEngine } from '../engine/surface-engine.ts';
import { landOf } from '../flatten/land.ts';
import { trianglePopulation } from '../flatten/population.ts';
import { densitiesOf, triangleStretches } from '../flatten/result/quality.ts';
import type { FlatMap, Population } from '../flatten/types.ts';
import { curvatureWeights as weightsOfSurface } from '../mesh/curvature.ts';
import { signedAreas } from '../mesh/geometry.ts';
import type { Mesh } from '../mesh/mesh.ts';
import { prepareSurface } from '../mesh/prepare.ts';
import { sphereStretches } from '../sphere/measure.ts';
import { solidAngles } from '../sphere/sphere-distortion.ts';
import { gather } from '../support/arrays.ts';
import { unknownOptions, warnOnConsole } from './option-names.ts';
import { type AnyMap, onSurface } from './surface-map.ts';

/**
 * The free-boundary conformal map, which keeps angles and not areas, to compare with. It may overlap itself.
 * @example
 * const { densities } = measureMap(mesh, conformalMap(mesh));
 */
export function conformalMap(mesh: Mesh): Omit<FlatMap, 'report'> {
  const engine = SurfaceEngine.of(mesh);
  return engine.uvsOf(engine.conformalMap());
}

/**
 * For each face in a flat or spherical map, or in an iteration: its share of the population over its share of the area,
 * which is negative if it is flipped, and its stretch, which is 1 if it keeps its angles. A face without area has NaN.
 * @example
 * const { densities, stretches } = measureMap(mesh, await flatten(mesh, { weights }), { weights });
 */
export function measureMap(
  mesh: Mesh,
  map: AnyMap,
  population: Population = {},
): { densities: Float64Array; stretches: Float64Array } {
  const { surface, places, corners, isSphere } = onSurface(mesh, map);
  const { shapes } = landOf(surface);
  const { values: targets, warnings } = trianglePopulation(surface, population, shapes);
  const known = { weights: true, vertexWeights: true, population: true } as const;
  [...unknownOptions('measureMap', population, known), ...warnings].forEach(warnOnConsole);
  const [areas, stretches] = isSphere
    ? [solidAngles(places, corners), sphereStretches(surface, places)]
    : [signedAreas(places, corners), triangleStretches({ triangles: corners, shapes }, places)];
  const byFace = (values: Float64Array): Float64Array => {
    const totals = new Float64Array(surface.original.length);
    for (const [t, face] of surface.sourceFace.entries())
      if (!shapes.degenerate[t]) totals[face] += values[t];
    return totals;
  };
  const sizes = byFace(shapes.areas);
  const weighted = byFace(stretches.map((stretch, t) => stretch * shapes.areas[t]));
  const means = weighted.map((total, face) => total / sizes[face]);
  const densities = densitiesOf(byFace(areas), byFace(targets)).map((x, face) =>
    sizes[face] > 0 ? x : Number.NaN,
  );
  return { densities: gather(densities, 1, surface.original), stretches: gather(means, 1, surface.original) };
}

/**
 * The curvature preset: a weight for each face that is higher where the surface bends, whatever its scale.
 * @example
 * const finer = await remesh(mesh, { vertices: 5000, weights: curvatureWeights(mesh) });
 */
export function curvatureWeights(mesh: Mesh): Float64Array {
  return weightsOfSurface(prepareSurface(mesh));
}
