import type { SeamSettings } from '../atlas/types.ts';
import type { Solver } from '../engine/surface-engine.ts';
import { hasSeams, SurfaceEngine } from '../engine/surface-engine.ts';
import type { FlatMap, Frame, Iteration, Population, Settings } from '../flatten/types.ts';
import type { Mesh } from '../mesh/mesh.ts';
import { drain, mapItems } from '../support/drain.ts';

export interface RunOptions extends Population {
  /** Stops the run between two iterations; it then rejects with the signal's reason. */
  signal?: AbortSignal;
}

export interface FlattenOptions extends Settings, SeamSettings, RunOptions {}

/** Flattens one mesh for many populations, and repairs and cuts it only once. No answer depends on an earlier run. */
export class Flattener {
  readonly #mesh: Mesh;
  readonly #settings: Settings & SeamSettings;
  /** Undefined where seams are chosen for each population. */
  readonly #kept?: { engine: SurfaceEngine; solver: Solver };

  constructor(mesh: Mesh, settings: Settings & SeamSettings = {}) {
    [this.#mesh, this.#settings] = [mesh, settings];
    if (hasSeams(settings)) return;
    const engine = SurfaceEngine.of(mesh);
    this.#kept = { engine, solver: engine.solver(settings) };
  }

  flatten(options: RunOptions = {}): Promise<FlatMap> {
    return drain(this.#run(options, (frame) => frame));
  }

  /** Yields each iteration and returns the map. */
  flattenSteps(options: RunOptions = {}): AsyncGenerator<Iteration, FlatMap> {
    return this.#run(options, (frame, engine) => engine.toIteration(frame));
  }

  /** Frees the GPU device and the last map. */
  dispose(): void {
    this.#kept?.solver.dispose();
  }

  async *#run<Item>(
    options: RunOptions,
    present: (frame: Frame, engine: SurfaceEngine) => Item,
  ): AsyncGenerator<Item, FlatMap> {
    const { weights, vertexWeights, population, signal } = options;
    const engine =
      this.#kept?.engine ??
      (await SurfaceEngine.seamed(this.#mesh, {
        ...this.#settings,
        weights,
        vertexWeights,
        population,
        signal,
      }));
    const solver = this.#kept?.solver ?? engine.solver(this.#settings);
    try {
      return engine.toFlatMap(
        yield* mapItems(solver.run(options, signal), (frame) => present(frame, engine)),
      );
    } finally {
      if (!this.#kept) solver.dispose();
    }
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
