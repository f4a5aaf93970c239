import type { Mesh } from '../mesh/mesh.ts';
import type { SphereIteration, SphereMap, SphereSettings } from '../sphere/types.ts';
import { drain, mapItems } from '../support/drain.ts';
import { once } from '../support/once.ts';
import { RUN_OPTIONS, type RunOptions, type Welding, withWelding } from './flatten.ts';
import { type OptionNames, unknownOptions, withWarnings } from './option-names.ts';

export interface SphereOptions extends SphereSettings, Welding, RunOptions {}

const SPHERE_OPTIONS: OptionNames<SphereOptions> = { ...RUN_OPTIONS, tolerance: true, weld: true };

/**
 * Maps a mesh to the sphere, yielding each iteration, and returns the map.
 * @example
 * for await (const { positions, error } of sphereSteps(cortex)) draw(positions, error);
 */
export async function* sphereSteps(
  mesh: Mesh,
  options: SphereOptions = {},
): AsyncGenerator<SphereIteration, SphereMap> {
  const engine = (await import('../engine/sphere-engine.ts')).SphereEngine.of(withWelding(mesh, options));
  const { points, report } = yield* mapItems(
    engine.solver(options).run(options, options.signal),
    (frame): SphereIteration => {
      const positions = once(() => engine.positionsOf(frame.points));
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
    positions: engine.positionsOf(points),
    reversedFaces: engine.surface.reversedFaces.slice(),
    report,
  };
  return withWarnings(map, unknownOptions('sphere', options, SPHERE_OPTIONS));
}

/**
 * Maps a closed surface of genus 0 onto the unit sphere, so that each face's area is in proportion to its population.
 * @example
 * const { positions, report } = await sphere(cortex, { vertexWeights: thickness });
 */
export function sphere(mesh: Mesh, options: SphereOptions = {}): Promise<SphereMap> {
  return drain(sphereSteps(mesh, options));
}
