import { type Baking, remeshThrough, resolveBaking } from '../engine/remesh-engine.ts';
import { SurfaceEngine } from '../engine/surface-engine.ts';
import { trianglePopulation } from '../flatten/population.ts';
import type { SolverSettings } from '../flatten/settings.ts';
import { tubeAspect } from '../flatten/target/tube.ts';
import { triangleShapes } from '../flatten/triangle-shapes.ts';
import type { FlatMap, FlatTarget, Iteration } from '../flatten/types.ts';
import { carriedTo, type SurfaceData, withData } from '../io/data/surface-data.ts';
import type { Mesh, Surface } from '../mesh/mesh.ts';
import { cutSurface, repairSurface } from '../mesh/prepare.ts';
import { validateMesh } from '../mesh/validate.ts';
import { invalidOption } from '../messages.ts';
import type { Likeness } from '../remesh/regular/like.ts';
import { checkRemeshSettings } from '../remesh/settings.ts';
import type { Remeshed, RemeshReport, RemeshSettings } from '../remesh/types.ts';
import type { SphereIteration, SphereMap } from '../sphere/types.ts';
import { drain } from '../support/drain.ts';
import { FLATTEN_OPTIONS, type FlattenOptions, withWelding } from './flatten.ts';
import { failWith, named, type OptionNames, unknownOptions, withWarnings } from './option-names.ts';
import type { SphereOptions } from './sphere.ts';

/** Those of the plane, which a sphere has no use for. */
const PLANAR_OPTIONS = 'method init linearSolver outerVertex aspect corners turn seams stretch'.split(' ');

interface Carrying {
  /** Values or labels to carry onto the new mesh, as the mesh's own properties are. */
  data?: readonly SurfaceData[];
}

interface Matching {
  /** An earlier subject's grid or icosahedron. The new one has its target and size, and its vertices at the like places. */
  like?: Mesh;
}

interface PlanarOptions extends FlattenOptions, RemeshSettings, Baking, Carrying, Matching {
  target?: FlatTarget;
  /** Called with each iteration of the flattening. */
  onIteration?: (iteration: Iteration) => void;
  /** Called once the flattening is done, and from then on, with the rough share of the remeshing that is done. */
  onProgress?: (fraction: number) => void;
}

const REMESH_OPTIONS: OptionNames<PlanarOptions> = {
  ...FLATTEN_OPTIONS,
  ...named(
    'vertices triangles edgeLength keepBoundary deviation grid lattice unwrap data like',
    'onIteration onProgress',
  ),
};
const BAKING_OPTIONS: OptionNames<Exclude<Baking['unwrap'], boolean | undefined>> =
  named('size padding stretch');

export interface RemeshOptions extends PlanarOptions {
  vertices: number;
}

/** With something other than a number of vertices to decide the size. */
type Sizes = Required<Pick<RemeshSettings, 'vertices' | 'triangles' | 'edgeLength' | 'deviation' | 'grid'>>;
type UncountedOptions = PlanarOptions & { [Name in keyof Sizes]: Pick<Sizes, Name> }[keyof Sizes];

export interface SphereRemeshOptions
  extends Omit<SphereOptions, 'radius'>,
    Baking,
    Carrying,
    Matching,
    Pick<RemeshOptions, 'onProgress'> {
  target: 'sphere';
  vertices: number;
  onIteration?: (iteration: Omit<SphereIteration, 'positions'>) => void;
}

export interface RemeshResult<Map extends { report: unknown } = FlatMap> extends Remeshed {
  /** The map of the old mesh that `points` lie on. */
  map: Map;
  /** The `data` that were given, on the new mesh. */
  data?: SurfaceData[];
  /** Its warnings include those of the map that bear on the new mesh. */
  report: RemeshReport & { flatten: Map['report'] };
}

type AnyOptions = SphereRemeshOptions | (Omit<PlanarOptions, 'target'> & Pick<RemeshSettings, 'target'>);

interface Mapped {
  surface: Surface;
  points: Float64Array;
  map: FlatMap | SphereMap;
  /** Those of the map that bear on the new mesh. */
  warnings: string[];
}

async function mapToSphere(mesh: Mesh, options: SphereRemeshOptions, like?: Likeness): Promise<Mapped> {
  const stray = PLANAR_OPTIONS.find((name) => Reflect.get(options, name) !== undefined);
  if (stray)
    throw invalidOption(`"${stray}" belongs to a flat map, and the target is a sphere; leave it out`);
  const engine = (await import('../engine/sphere-engine.ts')).SphereEngine.of(mesh);
  const { surface } = engine;
  const { points: own, report } = await drain(
    engine.solver(options).run(options, options.signal),
    options.onIteration,
  );
  const points = like?.turnedSphere(surface, own) ?? own;
  return {
    surface,
    points,
    map: { positions: engine.positionsOf(points), reversedFaces: surface.reversedFaces.slice(), report },
    warnings: report.warnings,
  };
}

async function mapToPlane(
  mesh: Mesh,
  options: PlanarOptions,
  like?: Likeness,
  seedingTolerance?: number,
): Promise<Mapped> {
  const { grid, lattice, tolerance = lattice || grid ? undefined : seedingTolerance } = options;
  const settings: PlanarOptions & SolverSettings = {
    ...options,
    tolerance,
    target: options.target ?? (grid && 'rectangle'),
  };
  const engine = await SurfaceEngine.seamed(mesh, settings);
  if (grid) settings.aspect ??= settings.target === 'tube' ? tubeAspect(engine.surface) : grid[0] / grid[1];
  if (like && settings.target === 'rectangle')
    settings.surfaceCorners = like.corners(engine.surface, engine.land(settings.outerVertex).outlines[0]);
  const solver = engine.solver(settings);
  let early: string[] = [];
  const solution = await drain(solver.run(settings, options.signal), (frame) => {
    early = frame.warnings;
    options.onIteration?.(engine.toIteration(frame));
  }).finally(() => solver.dispose());
  if (like && settings.target === 'tube') solution.points = like.turnedTube(engine.surface, solution.points);
  // How a map turned out is of no interest if it only seeds the vertices, and nothing was asked of it.
  const asked = ['grid', 'pins', 'tolerance', 'target', ...PLANAR_OPTIONS];
  const matters = lattice || asked.some((name) => Reflect.get(options, name) !== undefined);
  return {
    surface: engine.surface,
    points: solution.points,
    map: engine.toFlatMap(solution),
    warnings: matters ? solution.report.warnings : early,
  };
}

/**
 * Builds a new mesh on a surface: the subdivided icosahedron, carried back from the surface's map onto the sphere.
 * @example
 * const { mesh } = await remesh(cortex, { target: 'sphere', vertices: 2562 });
 */
export function remesh(mesh: Mesh, options: SphereRemeshOptions): Promise<RemeshResult<SphereMap>>;
/**
 * Builds the grid or icosahedron of an earlier subject on this one, so that vertex i is at the like place on both.
 * @example
 * const { mesh, report } = await remesh(secondCortex, { like: first.mesh });
 */
export function remesh(
  mesh: Mesh,
  options: AnyOptions & Required<Matching>,
): Promise<RemeshResult<FlatMap | SphereMap>>;
/**
 * Builds a new mesh on a surface, with vertices as dense in each region as its population.
 * @example
 * const { mesh, report } = await remesh(face, { vertices: 5000, weights });
 */
export function remesh(mesh: Mesh, options: RemeshOptions | UncountedOptions): Promise<RemeshResult>;
export async function remesh(mesh: Mesh, options: AnyOptions): Promise<RemeshResult<FlatMap | SphereMap>> {
  const unknown = [
    ...unknownOptions('remesh', options, REMESH_OPTIONS),
    ...unknownOptions("remesh's unwrap", options?.unwrap, BAKING_OPTIONS),
  ];
  const result = await mapAndRemesh(withWelding(mesh, options), options).catch(failWith(unknown));
  return withWarnings(result, unknown);
}

/**
 * A caller that keeps only the new mesh can give a looser tolerance for a map that merely seeds its vertices.
 * @internal
 */
export async function mapAndRemesh(
  given: Mesh,
  asked: AnyOptions,
  seedingTolerance?: number,
): Promise<RemeshResult<FlatMap | SphereMap>> {
  const like = asked?.like && new (await import('../remesh/regular/like.ts')).Likeness(asked.like, asked);
  const options = (like ? { ...asked, ...like.layout } : asked) as PlanarOptions | SphereRemeshOptions;
  checkRemeshSettings(options);
  await resolveBaking(options);
  const mesh = withData(given, options.data);
  const { surface, points, map, warnings } = await (options.target === 'sphere'
    ? mapToSphere(mesh, options, like)
    : mapToPlane(mesh, options, like, seedingTolerance));
  const { report: own, ...remeshed } = await remeshThrough(surface, points, options, options);
  const report = like?.judge(remeshed.mesh.positions, own) ?? own;
  const flatten = map.report;
  // A grid or an icosahedron is only as good as its map.
  const isRegular = options.target === 'sphere' || options.grid !== undefined;
  return {
    ...remeshed,
    ...(options.data && { data: carriedTo(remeshed.mesh, options.data) }),
    map,
    report: {
      ...report,
      converged: report.converged && (!isRegular || flatten.converged),
      warnings: [...warnings, ...report.warnings],
      flatten,
    },
  };
}

/**
 * A deviation needs no map, so a caller that wants neither it nor its report can save the time.
 * @internal
 */
export async function remeshUnmapped(
  given: Mesh,
  options: PlanarOptions,
): Promise<Omit<RemeshResult, 'map' | 'report'> & Remeshed> {
  checkRemeshSettings(options);
  await resolveBaking(options);
  const mesh = withData(given, options.data);
  validateMesh(mesh);
  const surface = cutSurface(mesh, repairSurface(mesh));
  const shapes = triangleShapes(surface.positions, surface.triangles);
  const { warnings } = trianglePopulation(surface, options, shapes);
  const noMap = new Float64Array(2 * surface.uncutVertex.length);
  const { report, ...remeshed } = await remeshThrough(surface, noMap, options, options);
  return {
    ...remeshed,
    ...(options.data && { data: carriedTo(remeshed.mesh, options.data) }),
    report: { ...report, warnings: [...surface.warnings, ...warnings, ...report.warnings] },
  };
}
