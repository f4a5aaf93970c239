import { landOf } from '../flatten/land.ts';
import { trianglePopulation } from '../flatten/population.ts';
import { densitiesOf } from '../flatten/result/quality.ts';
import type { Population } from '../flatten/types.ts';
import type { Mesh, Surface } from '../mesh/mesh.ts';
import { wakeSecondCoreFor } from '../sparse/cholesky.ts';
import { prepareSphere } from '../sphere/closed-surface.ts';
import { measureSphere, sphereError, sphereStretches } from '../sphere/measure.ts';
import { SphereSolver } from '../sphere/solver.ts';
import { solidAngles } from '../sphere/sphere-distortion.ts';
import type { SphereSettings } from '../sphere/types.ts';
import { gather } from '../support/arrays.ts';
import type { Measures } from './surface-engine.ts';

/** `SurfaceEngine`'s twin for maps onto the sphere, whose points are x, y, z. */
export class SphereEngine {
  constructor(readonly surface: Surface) {}

  /** Validates and repairs a mesh. Throws if its topology is not a sphere's. */
  static of(mesh: Mesh): SphereEngine {
    wakeSecondCoreFor(mesh);
    return new SphereEngine(prepareSphere(mesh));
  }

  targets(population: Population): Float64Array {
    return trianglePopulation(this.surface, population, landOf(this.surface).shapes).values;
  }

  solver(settings: SphereSettings = {}): SphereSolver {
    return new SphereSolver(this.surface, settings);
  }

  error(points: Float64Array, targets: Float64Array): number {
    return sphereError(this.surface, points, targets);
  }

  measure(points: Float64Array, targets: Float64Array): Measures {
    const { surface } = this;
    const areas = solidAngles(points, surface.triangles);
    return {
      quality: measureSphere(surface, points, targets),
      areas,
      densities: densitiesOf(areas, targets),
      stretches: sphereStretches(surface, points),
    };
  }

  /** A map of the surface's vertices, in the numbering of the user's mesh. Unused vertices go where the first used one is. */
  positionsOf(points: Float64Array): Float64Array {
    const { mesh, cornerVertex, sourceCorner } = this.surface;
    const sources = new Uint32Array(mesh.positions.length / 3);
    for (let corner = 0; corner < cornerVertex.length; corner++)
      sources[mesh.indices[corner]] = cornerVertex[corner];
    // A face without area may have lent its corners another place.
    for (const corner of sourceCorner) sources[mesh.indices[corner]] = cornerVertex[corner];
    return gather(points, 3, sources);
  }
}
