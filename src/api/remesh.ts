import { SurfaceEngine } from '../engine/surface-engine.ts';
import type { FlatMap, FlattenReport, Iteration } from '../flatten/types.ts';
import type { Mesh } from '../mesh/mesh.ts';
import { checkRemeshSettings } from '../remesh/settings.ts';
import type { Remeshed, RemeshReport, RemeshSettings } from '../remesh/types.ts';
import { drain } from '../support/drain.ts';
import type { FlattenOptions } from './flatten.ts';

export interface RemeshOptions extends FlattenOptions, RemeshSettings {
  /** Called with each iteration of the flattening. */
  onIteration?: (iteration: Iteration) => void;
  /** Called once the flattening is done, and from then on, with the rough share of the remeshing that is done. */
  onProgress?: (fraction: number) => void;
}

export interface RemeshResult extends Remeshed {
  /** The flattening of the old mesh that `points` lie on. */
  map: FlatMap;
  /** Its warnings include the flattening's. */
  report: RemeshReport & { flatten: FlattenReport };
}

/** Builds a new triangle mesh on a surface, with vertices as dense in each region as its population. */
export async function remesh(mesh: Mesh, options: RemeshOptions): Promise<RemeshResult> {
  checkRemeshSettings(options);
  const engine = await SurfaceEngine.seamed(mesh, options);
  const solver = engine.solver(options);
  const solution = await drain(solver.run(options, options.signal), (frame) =>
    options.onIteration?.(engine.toIteration(frame)),
  ).finally(() => solver.dispose());
  const flatten = solution.report;
  const { report, ...remeshed } = await engine.remesh(solution.points, options, options);
  return {
    ...remeshed,
    map: engine.toFlatMap(solution),
    report: { ...report, warnings: [...flatten.warnings, ...report.warnings], flatten },
  };
}
