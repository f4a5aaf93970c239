import { toFlatMap, UvNumbering } from '../flatten/flat-map.ts';
import { pause } from '../flatten/pause.ts';
import type { FlatMap, FlattenReport, Solution } from '../flatten/types.ts';
import type { Mesh } from '../mesh/mesh.ts';
import { prepareSurface } from '../mesh/prepare.ts';
import type { Surface } from '../mesh/surface.ts';
import { checkRemeshSettings, remeshSteps } from '../remesh/remesh.ts';
import type { Remeshed, RemeshReport, RemeshSettings } from '../remesh/types.ts';
import { drain } from './drain.ts';
import { type FlattenOptions, type Iteration, toIteration } from './flatten.ts';
import { createSolver } from './solver.ts';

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

async function solve(surface: Surface, numbering: UvNumbering, options: RemeshOptions): Promise<Solution> {
  const solver = createSolver(surface, options);
  try {
    return await drain(solver.run(options, options.signal), (frame) =>
      options.onIteration?.(toIteration(frame, numbering)),
    );
  } finally {
    solver.dispose();
  }
}

/** Builds a new triangle mesh on a surface, with vertices as dense in each region as its population. */
export async function remesh(mesh: Mesh, options: RemeshOptions): Promise<RemeshResult> {
  checkRemeshSettings(options);
  const began = performance.now();
  const surface = prepareSurface(mesh);
  const repairSeconds = (performance.now() - began) / 1000;
  const numbering = new UvNumbering(surface);
  const solution = await solve(surface, numbering, options);
  const flatten = solution.report;
  flatten.seconds.repair += repairSeconds;
  flatten.seconds.total += repairSeconds;

  const steps = remeshSteps(surface, solution.points, options);
  let step: IteratorResult<number, Remeshed> = { value: 0 };
  for (; !step.done; step = steps.next()) {
    options.onProgress?.(step.value);
    await pause(options.signal);
  }
  const { report } = step.value;
  return {
    ...step.value,
    map: toFlatMap(surface, solution, numbering),
    report: { ...report, warnings: [...flatten.warnings, ...report.warnings], flatten },
  };
}
