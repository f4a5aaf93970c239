import { EquimapError } from '../errors.ts';
import { landOf } from '../flatten/land.ts';
import { trianglePopulation } from '../flatten/population.ts';
import { signedAreas, sum } from '../mesh/geometry.ts';
import type { Surface } from '../mesh/surface.ts';
import { findTwins } from '../mesh/topology.ts';
import { carryAttributes, findUvSeams } from './attributes.ts';
import { type ClosedSurface, closeSeams } from './closed-surface.ts';
import { findFeatures, measureBySize, resampleBoundary } from './features/features.ts';
import { countStops, type SampledCurve } from './features/resample-curve.ts';
import { IsotropicRemesher } from './improve/isotropic.ts';
import { sampleLattice } from './lattice/lattice.ts';
import { tilePlane } from './lattice/planar-tiling.ts';
import { retile, toTiling } from './lattice/retile.ts';
import { measureRemesh } from './quality.ts';
import { COUNT_TOLERANCE, judgeRemesh } from './report.ts';
import { interpolate, type Samples, type Tiling } from './samples.ts';
import { checkRemeshSettings } from './settings.ts';
import { CELL_AREA, targetSizes } from './sizing.ts';
import type { Remeshed, RemeshSettings } from './types.ts';

interface Job {
  surface: Surface;
  source: ClosedSurface;
  points: Float64Array;
  /** The area of each triangle in the map, folded or not. */
  flatAreas: Float64Array;
  /** The edge length that the population asks for on each triangle. */
  sizes: Float64Array;
  uvSeams: number[];
  vertices: number;
  warnings: string[];
}

/** A few more points than the curves leave room for: those that crowd the curves are removed later. */
function sampleMap({ surface, points, flatAreas, vertices }: Job, curves: SampledCurve[]): Samples {
  const spacing = Math.sqrt(sum(flatAreas) / CELL_AREA / (vertices - countStops(curves) / 2));
  return sampleLattice(points, surface.triangles, spacing);
}

function warnOfUvSeams({ warnings }: Job, reason: string): void {
  warnings.push(
    `the new edges do not follow the seams of the UVs, so a texture is smeared along them; ${reason}`,
  );
}

function* tileIsotropically(job: Job): Generator<number, Tiling> {
  const { source, sizes, vertices } = job;
  const { curves, keepsUvSeams } = findFeatures(source, job.uvSeams, measureBySize(source, sizes), vertices);
  if (!keepsUvSeams) warnOfUvSeams(job, 'that takes more vertices');
  const mesh = yield* retile(source, sampleMap(job, curves), curves);
  yield* new IsotropicRemesher(mesh, source, sizes, vertices).run();
  return toTiling(source, mesh);
}

/** Where the plane cannot join the lattice (across seams, or on an overlapping map), the surface does. */
function* tileWithLattice(job: Job): Generator<number, Tiling> {
  const { surface, source, flatAreas, vertices } = job;
  if (job.uvSeams.length > 0) warnOfUvSeams(job, 'remesh without the lattice option to keep them');
  if (source.positions.length === surface.positions.length) {
    const tiling = tilePlane(surface, source, job.points, sum(flatAreas), vertices);
    if (tiling) return tiling;
    job.warnings.push(
      'the map overlaps itself or is too narrow for the lattice, so its points were joined on the surface',
    );
  }
  const sizes = targetSizes(source, flatAreas, vertices);
  const loops = resampleBoundary(source, measureBySize(source, sizes), vertices);
  const mesh = yield* retile(source, sampleMap(job, loops), loops);
  new IsotropicRemesher(mesh, source, sizes, vertices).matchCount();
  return toTiling(source, mesh);
}

function planJob(surface: Surface, points: Float64Array, settings: RemeshSettings): Job {
  checkRemeshSettings(settings);
  const flatAreas = signedAreas(points, surface.triangles).map(Math.abs);
  const flatArea = sum(flatAreas);
  if (!(flatArea > 0 && flatArea < Infinity))
    throw new EquimapError('UNSOLVABLE', 'the flat map has no area to sample');
  const { vertices } = settings;
  const source = closeSeams(surface);
  const sizes = targetSizes(
    source,
    trianglePopulation(surface, settings, landOf(surface).shapes).values,
    vertices,
  );
  return {
    surface,
    source,
    points,
    flatAreas,
    sizes,
    uvSeams: findUvSeams(surface, source),
    vertices,
    warnings: [],
  };
}

/** `remeshSurface` yielding the rough share that is done after each pass over the mesh. */
export function* remeshSteps(
  surface: Surface,
  points: Float64Array,
  settings: RemeshSettings,
): Generator<number, Remeshed> {
  const start = performance.now();
  const job = planJob(surface, points, settings);
  const { source, vertices } = job;
  const { samples, triangles } = yield* settings.lattice ? tileWithLattice(job) : tileIsotropically(job);
  const count = samples.hosts.length;
  if (count > (1 + COUNT_TOLERANCE) * vertices) {
    const cause = `is too few for the surface's pieces, handles and boundary`;
    throw new EquimapError('INVALID_OPTION', `vertices: ${vertices} ${cause}; ask for at least ${count}`);
  }
  yield 0.95;
  const positions = interpolate(samples, source.triangles, source.positions, 3);
  const tiled = { positions, triangles, twins: findTwins(triangles, count) };
  const report = judgeRemesh(measureRemesh(source, tiled, samples.hosts, job.sizes), settings);
  return {
    mesh: carryAttributes(surface, source, job.uvSeams, tiled, samples),
    points: interpolate(samples, surface.triangles, points, 2),
    report: {
      ...report,
      seconds: (performance.now() - start) / 1000,
      warnings: [...report.warnings, ...job.warnings],
    },
  };
}

/** Remeshes a surface through a flat map of it, given as x, y for each surface vertex. */
export function remeshSurface(surface: Surface, points: Float64Array, settings: RemeshSettings): Remeshed {
  const steps = remeshSteps(surface, points, settings);
  for (let step = steps.next(); ; step = steps.next()) if (step.done) return step.value;
}
