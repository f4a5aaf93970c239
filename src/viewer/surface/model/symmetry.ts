import { Plane, Triangle, Vector3 } from 'three';
import type { MeshBVH } from 'three-mesh-bvh';
import { sum, surfaceAreas } from '../../../mesh/geometry.ts';
import { interpolate, type SurfacePoint } from '../painting/geodesic-disk.ts';
import { treeOf } from './drawn-mesh.ts';
import { inertiaOf } from './inertia.ts';
import type { Model } from './model.ts';

const SAMPLES = 200;
/** Directions that are tried besides the axes, and how many of the best are then improved. */
const DIRECTIONS = 60;
const FINALISTS = 4;
const ROUNDS = 8;
const POLISH = { first: 0.04, last: 0.001 };
/** A plane that the surface lies in, to within this, mirrors nothing. */
const FLAT = 0.02;
/** An axis wins over a slanted plane unless that is this much better. */
const PREFERENCE = { axis: 0.004, x: 0.002 };

/** In view units. `misfit` is the mean distance of the mirror image from the surface. */
export interface Symmetry {
  normal: number[];
  constant: number;
  misfit: number;
}

interface Fit {
  plane: Plane;
  misfit: number;
  better: Plane;
}

export const planeOf = ({ normal, constant }: Symmetry): Plane => new Plane(new Vector3(...normal), constant);

export const reflected = (point: Vector3, plane: Plane): Vector3 =>
  point.clone().addScaledVector(plane.normal, -2 * plane.distanceToPoint(point));

/** Carries surface points to the other side. */
export class Mirror {
  private readonly tree: MeshBVH;

  constructor(private readonly model: Pick<Model, 'shape' | 'tree'>) {
    this.tree = treeOf(model);
  }

  /** The nearest surface point to the image of `point`, if there is one within `reach`. */
  imageOf(point: SurfacePoint, symmetry: Symmetry, reach: number): SurfacePoint | undefined {
    const { positions, triangles } = this.model.shape;
    const image = reflected(new Vector3(...interpolate(positions, 3, triangles, point)), planeOf(symmetry));
    const hit = this.tree.closestPointToPoint(image, undefined, 0, reach);
    if (!hit) return undefined;
    const corners = Array.from(triangles.subarray(3 * hit.faceIndex, 3 * hit.faceIndex + 3), (v) =>
      new Vector3().fromArray(positions, 3 * v),
    );
    return {
      triangle: hit.faceIndex,
      barycentric: new Triangle(...corners).getBarycoord(hit.point, new Vector3())?.toArray() ?? [1, 0, 0],
    };
  }

  findSymmetry(): Symmetry {
    const samples = this.evenSamples();
    const { centre, axes: principal } = inertiaOf(this.model.shape);
    const spiral = Array.from({ length: DIRECTIONS }, (_, i) =>
      new Vector3().setFromSphericalCoords(1, Math.acos((i + 0.5) / DIRECTIONS), 2.39996 * i),
    );
    const axes = [0, 1, 2].map((axis) => new Vector3().setComponent(axis, 1));
    const rough = samples.filter((_, i) => i % 4 === 0);
    const through = (normal: Vector3): Plane => new Plane().setFromNormalAndCoplanarPoint(normal, centre);
    const slanted = spiral
      .map((normal) => this.judge(through(normal), rough))
      .sort((a, b) => a.misfit - b.misfit)
      .slice(0, FINALISTS);
    // The view is centred on the bounding box, which a true plane of symmetry halves.
    const exact = axes.map((normal) => this.judge(new Plane(normal, 0), samples));
    const improved = [...[...axes, ...principal].map(through), ...slanted.map(({ plane }) => plane)].map(
      (plane) => {
        const first = this.judge(plane, samples);
        let fit = first;
        for (let round = 0; round < ROUNDS; round++) fit = this.judge(fit.better, samples);
        return fit.misfit < first.misfit ? fit : first;
      },
    );
    const polished = this.polish(improved.sort((a, b) => a.misfit - b.misfit)[0], samples);
    const score = (fit: Fit): number =>
      fit.misfit - (exact.includes(fit) ? PREFERENCE.axis : 0) - PREFERENCE.x * Math.abs(fit.plane.normal.x);
    const [{ plane, misfit }] = [...exact, polished, ...improved].sort((a, b) => score(a) - score(b));
    return { normal: plane.normal.toArray(), constant: plane.constant, misfit };
  }

  /** A compass search. The rounds before it crawl where the image can slide along the surface. */
  private polish(start: Fit, samples: Vector3[]): Fit {
    let best = start;
    for (let step = POLISH.first; step > POLISH.last; ) {
      const { normal, constant } = best.plane;
      const trials = [0, 1, 2, 3].flatMap((k) =>
        [-step, step].map((by) =>
          k < 3
            ? new Plane(new Vector3().setComponent(k, by).add(normal).normalize(), constant)
            : new Plane(normal, constant + by),
        ),
      );
      const [next] = trials.map((plane) => this.judge(plane, samples)).sort((a, b) => a.misfit - b.misfit);
      if (next.misfit < 0.99 * best.misfit) best = next;
      else step /= 2;
    }
    return best;
  }

  /** A plane's misfit, and the plane that best halves the lines from the samples to their images. */
  private judge(plane: Plane, samples: Vector3[]): Fit {
    const [direction, middle] = [new Vector3(), new Vector3()];
    let [misfit, depth] = [0, 0];
    for (const point of samples) {
      const hit = this.tree.closestPointToPoint(reflected(point, plane));
      if (!hit) continue;
      const side = plane.distanceToPoint(point);
      direction.addScaledVector(point.clone().sub(hit.point), side);
      middle.add(point).add(hit.point);
      misfit += hit.distance / samples.length;
      depth += Math.abs(side) / samples.length;
    }
    if (depth < FLAT) return { plane, misfit: 1, better: plane };
    return {
      plane,
      misfit,
      better: new Plane().setFromNormalAndCoplanarPoint(
        direction.normalize(),
        middle.divideScalar(2 * samples.length),
      ),
    };
  }

  private evenSamples(): Vector3[] {
    const { positions, triangles } = this.model.shape;
    const areas = surfaceAreas(positions, triangles);
    const [samples, step] = [[] as Vector3[], sum(areas) / SAMPLES];
    for (let triangle = 0, covered = 0; triangle < areas.length; triangle++) {
      for (covered += areas[triangle]; (samples.length + 0.5) * step < covered; ) {
        const [r, s] = [Math.sqrt((samples.length * 0.7549 + 0.5) % 1), (samples.length * 0.5698 + 0.5) % 1];
        samples.push(
          new Vector3(
            ...interpolate(positions, 3, triangles, { triangle, barycentric: [1 - r, r * s, r - r * s] }),
          ),
        );
      }
    }
    return samples;
  }
}
