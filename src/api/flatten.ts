import type { SeamSettings } from '../atlas/types.ts';
import { hasSeams, type Solver, SurfaceEngine } from '../engine/surface-engine.ts';
import type { FlatMap, Iteration, Population, Settings } from '../flatten/types.ts';
import type { Mesh } from '../mesh/mesh.ts';
import { drain, mapItems } from '../support/drain.ts';
import { named, type OptionNames, unknownOptions, withWarnings } from './option-names.ts';

export interface RunOptions extends Population {
  /** Stops the run between two iterations; it then rejects with the signal's reason. */
  signal?: AbortSignal;
}

export type Welding = Pick<Mesh, 'weld'>;

export interface FlattenOptions extends Settings, SeamSettings, Welding, RunOptions {}

/**
 * The distance goes with the mesh, so that every step that repairs it welds it alike.
 * @internal
 */
export const withWelding = (mesh: Mesh, options?: Welding): Mesh =>
  options?.weld === undefined ? mesh : { ...mesh, weld: options.weld };

/** @internal */
export const RUN_OPTIONS: OptionNames<RunOptions> = named('weights vertexWeights population signal');
/** @internal */
export const SEAM_OPTIONS: OptionNames<SeamSettings> = named('seams stretch markedEdges clearedEdges');
const SETTINGS: OptionNames<Settings & SeamSettings & Welding> = {
  ...SEAM_OPTIONS,
  ...named('weld method init tolerance backend linearSolver outerVertex target aspect corners pins turn'),
};
/** @internal */
export const FLATTEN_OPTIONS: OptionNames<FlattenOptions> = { ...SETTINGS, ...RUN_OPTIONS };

/** The options that `names` lists. */
const pick = <Options extends object>(options: Options, names: object): Partial<Options> =>
  Object.fromEntries(Object.keys(names).map((name) => [name, Reflect.get(options, name)])) as object;

/**
 * Flattens one mesh for many populations, and repairs and cuts it only once. No answer depends on an earlier run.
 * @example
 * const flattener = new Flattener(mesh, { tolerance: 0.02 });
 * const [plain, painted] = [await flattener.flatten(), await flattener.flatten({ weights })];
 * flattener.dispose();
 */
export class Flattener {
  readonly #mesh: Mesh;
  readonly #settings: Settings & SeamSettings;
  /** Undefined where seams are chosen for each population. */
  readonly #kept?: { engine: SurfaceEngine; solver: Solver };

  constructor(mesh: Mesh, settings: Settings & SeamSettings & Welding = {}) {
    [this.#mesh, this.#settings] = [withWelding(mesh, settings), settings];
    if (hasSeams(settings)) return;
    const engine = SurfaceEngine.of(this.#mesh, settings);
    this.#kept = { engine, solver: engine.solver(settings) };
  }

  flatten(options: RunOptions = {}): Promise<FlatMap> {
    return drain(this.flattenSteps(options));
  }

  /** Yields each iteration and returns the map. */
  async *flattenSteps(options: RunOptions = {}): AsyncGenerator<Iteration, FlatMap> {
    const unknown = [
      ...unknownOptions('new Flattener', this.#settings, SETTINGS),
      ...unknownOptions("a Flattener's run", options, RUN_OPTIONS),
    ];
    const engine =
      this.#kept?.engine ??
      (await SurfaceEngine.seamed(this.#mesh, { ...this.#settings, ...pick(options, RUN_OPTIONS) }));
    const solver = this.#kept?.solver ?? engine.solver(this.#settings);
    try {
      const frames = solver.run(options, options.signal);
      const solution = yield* mapItems(frames, (frame) => engine.toIteration(frame));
      return withWarnings(engine.toFlatMap(solution), unknown);
    } finally {
      if (!this.#kept) solver.dispose();
    }
  }

  /** Frees the GPU device and the last map. */
  dispose(): void {
    this.#kept?.solver.dispose();
  }
}

/**
 * Flattens a mesh, yielding each iteration, and returns the map.
 * @example
 * for await (const { stage, error, uvs } of flattenSteps(mesh, { weights })) draw(uvs, `${stage}: ${error}`);
 */
export async function* flattenSteps(
  mesh: Mesh,
  options: FlattenOptions = {},
): AsyncGenerator<Iteration, FlatMap> {
  const flattener = new Flattener(mesh, pick(options, SETTINGS));
  try {
    const map = yield* flattener.flattenSteps(pick(options, RUN_OPTIONS));
    return withWarnings(map, unknownOptions('flatten', options, FLATTEN_OPTIONS));
  } finally {
    flattener.dispose();
  }
}

/**
 * Flattens a mesh so that each face's area is in proportion to its population.
 * @example
 * const { uvs, report } = await flatten({ positions, indices }, { weights, target: 'disk' });
 */
export function flatten(mesh: Mesh, options: FlattenOptions = {}): Promise<FlatMap> {
  return drain(flattenSteps(mesh, options));
}
