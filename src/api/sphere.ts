import type { Mesh } from '../mesh/mesh.ts';
import { invalidOption } from '../messages.ts';
import type { SphereIteration, SphereMap, SphereSettings } from '../sphere/types.ts';
import { scale } from '../support/arrays.ts';
import { drain, mapItems } from '../support/drain.ts';
import { once } from '../support/once.ts';
import { RUN_OPTIONS, type RunOptions, type Welding, withWelding } from './flatten.ts';
import { named, type OptionNames, unknownOptions, withWarnings } from './option-names.ts';

export interface SphereOptions extends SphereSettings, Welding, RunOptions {
  /** Default 1. FreeSurfer's and Workbench's spheres have 100. */
  radius?: number;
}

const SPHERE_OPTIONS: OptionNames<SphereOptions> = { ...RUN_OPTIONS, ...named('tolerance pins radius weld') };

/**
 * Maps a mesh to the sphere, yielding each iteration, and returns the map.
 * @example
 * for await (const { positions, error } of sphereSteps(cortex)) draw(positions, error);
 */
export async function* sphereSteps(
  mesh: Mesh,
  options: SphereOptions = {},
): AsyncGenerator<SphereIteration, SphereMap> {
  const { radius = 1 } = options;
  if (!(Number.isFinite(radius) && radius > 0))
    throw invalidOption(`radius is ${radius}; it must be a number above 0`);
  const engine = (await import('../engine/sphere-engine.ts')).SphereEngine.of(withWelding(mesh, options));
  const { points, report } = yield* mapItems(
    engine.solver(options).run(options, options.signal),
    (frame): SphereIteration => {
      const positions = once(() => scale(engine.positionsOf(frame.points), radius));
      return {
        stage: frame.stage,
        step: frame.step,
        get error(): number {
          return frame.error;
        },
        get positions(): Float64Array {
          return positions();
        },
      };
    },
  );
  const map = {
    positions: scale(engine.positionsOf(points), radius),
    reversedFaces: engine.surface.reversedFaces.slice(),
    report,
  };
  return withWarnings(map, unknownOptions('sphere', options, SPHERE_OPTIONS));
}

/**
 * Maps a closed surface of genus 0 onto a sphere, so that each face's area is in proportion to its population.
 * @example
 * const { positions, report } = await sphere(cortex, { vertexWeights: thickness });
 */
export function sphere(mesh: Mesh, options: SphereOptions = {}): Promise<SphereMap> {
  return drain(sphereSteps(mesh, options));
}
