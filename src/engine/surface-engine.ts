import { type SeamMode, type SeamSettings, USABLE_STRETCH } from '../atlas/types.ts';
import { conformalMap } from '../flatten/conformal-map.ts';
import { type Land, landOf } from '../flatten/land.ts';
import { trianglePopulation } from '../flatten/population.ts';
import { densitiesOf, densityError, measureQuality, triangleStretches } from '../flatten/result/quality.ts';
import { UvNumbering } from '../flatten/result/uv-numbering.ts';
import { DEFAULT_TOLERANCE } from '../flatten/settings.ts';
import { SurfaceSolver } from '../flatten/solver.ts';
import { prepareTube } from '../flatten/target/tube.ts';
import type { FlatMap, Frame, Iteration, Population, Quality, Settings, Solution } from '../flatten/types.ts';
import { signedAreas } from '../mesh/geometry.ts';
import type { Mesh, Surface } from '../mesh/mesh.ts';
import { prepareSurface } from '../mesh/prepare.ts';
import { invalidOption, rounded } from '../messages.ts';
import { wakeSecondCoreFor } from '../sparse/cholesky.ts';
import type { Watching } from '../support/drain.ts';
import { once } from '../support/once.ts';
import { acceleratorFor } from './accelerator.ts';

/** Where no stretch is asked for, a near miss of the aim is no fault. */
const FLAT_MAP_STRETCH = 3;

/** `stretch` by itself asks for `auto`. */
const seamModeOf = ({ seams, stretch }: SeamSettings): SeamMode =>
  seams ?? (stretch === undefined ? 'none' : 'auto');

/** Whether the options ask for more seams than every flattening has. */
export const hasSeams = (options: SeamSettings): boolean =>
  seamModeOf(options) !== 'none' || Boolean(options.markedEdges?.length);

export type Solver = Pick<SurfaceSolver, 'run' | 'sketch' | 'dispose'>;

/** What the viewer shows of one iterate. */
export interface Measures {
  quality: Quality;
  /** For each triangle. */
  areas: Float64Array;
  densities: Float64Array;
  stretches: Float64Array;
}

/**
 * Everything that can be computed on one prepared surface. The library's functions and the viewer's workers all
 * come through here. A `Surface` can be posted to a worker; an engine cannot, and costs nothing to make there.
 */
export class SurfaceEngine {
  private readonly numbering = once(() => new UvNumbering(this.surface));

  /** `repairSeconds` are booked to the first report. */
  constructor(
    readonly surface: Surface,
    private repairSeconds = 0,
    /** The map that its seams were chosen on, and the stretch that they were chosen for. */
    private readonly seamed?: { points: Float64Array; stretch: number },
  ) {}

  /** Validates, repairs and cuts a mesh. A tube has a cut of its own, which only its own solver should be given. */
  static of(mesh: Mesh, { target, outerVertex }: Settings = {}): SurfaceEngine {
    const began = performance.now();
    wakeSecondCoreFor(mesh);
    const surface = target === 'tube' ? prepareTube(mesh, outerVertex) : prepareSurface(mesh);
    return new SurfaceEngine(surface, (performance.now() - began) / 1000);
  }

  /** The same, with the seams that the options ask for. Those of `auto` depend on the population. */
  static async seamed(
    mesh: Mesh,
    options: Settings & SeamSettings & Population & Pick<Watching, 'signal'>,
  ): Promise<SurfaceEngine> {
    if (!hasSeams(options)) return SurfaceEngine.of(mesh, options);
    if (options.target === 'tube')
      throw invalidOption('a tube has one seam of its own; leave seams and stretch out');
    const began = performance.now();
    const { cutForFlatten } = await import('../atlas/cut-for-flatten.ts');
    const { stretch = USABLE_STRETCH, tolerance = DEFAULT_TOLERANCE } = options;
    const [seams, allowedStretch] = [seamModeOf(options), options.stretch ?? FLAT_MAP_STRETCH];
    const { surface, points } = await cutForFlatten(mesh, {
      ...options,
      seams,
      stretch,
      allowedStretch,
      tolerance,
    });
    const seamed = { points, stretch: seams === 'auto' ? allowedStretch : Infinity };
    return new SurfaceEngine(surface, (performance.now() - began) / 1000, seamed);
  }

  /** Pieces, boundary loops and areas. Throws if `outerVertex` is on no loop. */
  land(outerVertex?: number): Land {
    return landOf(this.surface, outerVertex);
  }

  /** The area that each triangle should have in the map. */
  targets(population: Population): Float64Array {
    return trianglePopulation(this.surface, population, landOf(this.surface).shapes).values;
  }

  /** A solver for many populations. By default it has the back end that its settings ask for. */
  solver(settings: Settings = {}, accelerator = acceleratorFor(settings.backend)): Solver {
    const solver = new SurfaceSolver(this.surface, settings, accelerator, this.seamed?.points);
    return {
      run: (...given) => this.withOwnRemarks(solver.run(...given)),
      sketch: (population) => solver.sketch(population),
      dispose: () => solver.dispose(),
    };
  }

  conformalMap(): Float64Array {
    return conformalMap(this.surface);
  }

  /** The figure that frames carry as their `error`. */
  error(points: Float64Array, targets: Float64Array): number {
    return densityError(points, this.surface.triangles, targets).error;
  }

  measure(points: Float64Array, targets: Float64Array): Measures {
    const { surface } = this;
    const areas = signedAreas(points, surface.triangles);
    return {
      areas,
      quality: measureQuality(surface, points, targets),
      densities: densitiesOf(areas, targets),
      stretches: triangleStretches(landOf(surface), points),
    };
  }

  /** A map of the surface's vertices, in the numbering of the user's mesh. */
  uvsOf(points: Float64Array): Omit<FlatMap, 'report'> {
    const numbering = this.numbering();
    return {
      uvs: numbering.uvsOf(points),
      uvIndices: numbering.uvIndices.slice(),
      reversedFaces: this.surface.reversedFaces.slice(),
    };
  }

  toFlatMap({ points, report }: Solution): FlatMap {
    return { ...this.uvsOf(points), report };
  }

  toIteration(frame: Frame): Iteration {
    const { stage, step, backend } = frame;
    const numbering = this.numbering();
    const uvs = once(() => numbering.uvsOf(frame.points));
    return {
      stage,
      step,
      backend,
      uvIndices: numbering.uvIndices,
      get error(): number {
        return frame.error;
      },
      get spread(): number | undefined {
        return frame.spread;
      },
      get uvs(): Float64Array {
        return uvs();
      },
    };
  }

  private async *withOwnRemarks(run: AsyncGenerator<Frame, Solution>): AsyncGenerator<Frame, Solution> {
    const solution = yield* run;
    solution.report.seconds.repair += this.repairSeconds;
    solution.report.seconds.total += this.repairSeconds;
    this.repairSeconds = 0;
    const { areaStretchP95, warnings } = solution.report;
    if (this.seamed && areaStretchP95 > this.seamed.stretch)
      warnings.push(
        `95% of the area has a stretch under ${rounded(areaStretchP95)} (asked: ${this.seamed.stretch}); a larger tolerance helps`,
      );
    return solution;
  }
}
