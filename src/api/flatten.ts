import { toFlatMap, UvNumbering } from '../flatten/flat-map.ts';
import { once } from '../flatten/once.ts';
import type { FlatMap, Frame, Population, Settings } from '../flatten/types.ts';
import type { Mesh } from '../mesh/mesh.ts';
import { prepareSurface } from '../mesh/prepare.ts';
import type { Surface } from '../mesh/surface.ts';
import { drain, mapItems } from './drain.ts';
import { createSolver, type SurfaceSolver } from './solver.ts';

export interface RunOptions extends Population {
  /** Stops the run between two iterations; it then rejects with the signal's reason. */
  signal?: AbortSignal;
}

export interface FlattenOptions extends Settings, RunOptions {}

/** A map on its way. The first of a run is where it starts from. */
export type Iteration = Pick<Frame, 'stage' | 'step' | 'backend' | 'error'> &
  Pick<FlatMap, 'uvs' | 'uvIndices'>;

export function toIteration(frame: Frame, numbering: UvNumbering): Iteration {
  const { stage, step, backend, error } = frame;
  const uvs = once(() => numbering.uvsOf(frame.points));
  return {
    stage,
    step,
    backend,
    error,
    uvIndices: numbering.uvIndices,
    get uvs(): Float64Array {
      return uvs();
    },
  };
}

/** Flattens one mesh for many populations. Each run starts from the last map, so a small change is quick. */
export class Flattener {
  readonly #surface: Surface;
  readonly #solver: SurfaceSolver;
  readonly #numbering: UvNumbering;
  /** Booked to the first report. */
  #repairSeconds: number;

  constructor(mesh: Mesh, settings: Settings = {}) {
    const began = performance.now();
    this.#surface = prepareSurface(mesh);
    this.#solver = createSolver(this.#surface, settings);
    this.#numbering = new UvNumbering(this.#surface);
    this.#repairSeconds = (performance.now() - began) / 1000;
  }

  flatten(options: RunOptions = {}): Promise<FlatMap> {
    return drain(this.#run(options, (frame) => frame));
  }

  /** Yields each iteration and returns the map. */
  flattenSteps(options: RunOptions = {}): AsyncGenerator<Iteration, FlatMap> {
    return this.#run(options, (frame) => toIteration(frame, this.#numbering));
  }

  /** Frees the GPU device and the last map. */
  dispose(): void {
    this.#solver.dispose();
  }

  async *#run<Item>(options: RunOptions, present: (frame: Frame) => Item): AsyncGenerator<Item, FlatMap> {
    const solution = yield* mapItems(this.#solver.run(options, options.signal), present);
    solution.report.seconds.repair += this.#repairSeconds;
    solution.report.seconds.total += this.#repairSeconds;
    this.#repairSeconds = 0;
    return toFlatMap(this.#surface, solution, this.#numbering);
  }
}

/** Flattens a mesh, yielding each iteration, and returns the map. */
export async function* flattenSteps(
  mesh: Mesh,
  options: FlattenOptions = {},
): AsyncGenerator<Iteration, FlatMap> {
  const flattener = new Flattener(mesh, options);
  try {
    return yield* flattener.flattenSteps(options);
  } finally {
    flattener.dispose();
  }
}

/** Flattens a mesh so that each face's area is in proportion to its population. */
export function flatten(mesh: Mesh, options: FlattenOptions = {}): Promise<FlatMap> {
  return drain(flattenSteps(mesh, options));
}
