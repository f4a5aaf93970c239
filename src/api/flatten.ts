import type { Solver } from '../engine/surface-engine.ts';
import { SurfaceEngine } from '../engine/surface-engine.ts';
import type { FlatMap, Frame, Iteration, Population, Settings } from '../flatten/types.ts';
import type { Mesh } from '../mesh/mesh.ts';
import { drain, mapItems } from '../support/drain.ts';

export interface RunOptions extends Population {
  /** Stops the run between two iterations; it then rejects with the signal's reason. */
  signal?: AbortSignal;
}

export interface FlattenOptions extends Settings, RunOptions {}

/** Flattens one mesh for many populations. Each run starts from the last map, so a small change is quick. */
export class Flattener {
  readonly #engine: SurfaceEngine;
  readonly #solver: Solver;

  constructor(mesh: Mesh, settings: Settings = {}) {
    this.#engine = SurfaceEngine.of(mesh);
    this.#solver = this.#engine.solver(settings);
  }

  flatten(options: RunOptions = {}): Promise<FlatMap> {
    return drain(this.#run(options, (frame) => frame));
  }

  /** Yields each iteration and returns the map. */
  flattenSteps(options: RunOptions = {}): AsyncGenerator<Iteration, FlatMap> {
    return this.#run(options, (frame) => this.#engine.toIteration(frame));
  }

  /** Frees the GPU device and the last map. */
  dispose(): void {
    this.#solver.dispose();
  }

  async *#run<Item>(options: RunOptions, present: (frame: Frame) => Item): AsyncGenerator<Item, FlatMap> {
    return this.#engine.toFlatMap(yield* mapItems(this.#solver.run(options, options.signal), present));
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
