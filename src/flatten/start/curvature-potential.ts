// Curvature that the seams enclose has to go somewhere. The conformal map that keeps the seams' lengths scales the
// surface by exp(-u), where L u = K and u is 0 on the seams. A map that keeps areas has a stretch of about exp |u|.

import { nextHalfEdge } from '../../mesh/topology.ts';
import { analyse } from '../../sparse/analyse.ts';
import { Cholesky } from '../../sparse/cholesky.ts';
import type { MeshPattern } from '../../sparse/pattern.ts';
import { meshPattern } from '../../sparse/pattern.ts';
import { addScaled } from '../../sparse/vectors.ts';
import type { Land } from '../land.ts';
import { cornerAngle } from '../triangle-shapes.ts';

/** The weight on a hole's rim, which holds u nearly constant there: the hole keeps its shape, and is no seam. */
const RIM_STIFFNESS = 1e3;

/** One connected piece, with the area due to each triangle. */
export type Unfoldable = Land & { twins: Int32Array; targets: Float64Array };

export class CurvaturePotential {
  readonly pattern: MeshPattern;
  /** A scalar solver on the island's pattern, which others may fill once they are done with this. */
  readonly solver: Cholesky;
  /** For each half-edge, half the cotangent of the angle across from it. */
  readonly cotangents: Float64Array;
  /** For each vertex, a third of the area of its triangles, and the log of the factor that its weight asks of lengths. */
  readonly masses: Float64Array;
  readonly logScales: Float64Array;
  private readonly stiffness: Float64Array;
  /** K for each vertex. */
  readonly curvatures: Float64Array;
  private held: Uint8Array = new Uint8Array(0);

  constructor(island: Unfoldable) {
    const { triangles, twins, shapes, targets, holes, outlines } = island;
    const size = island.positions.length / 3;
    this.pattern = meshPattern(triangles, size);
    const { starts, mirror, halfEdgeSlots } = this.pattern;
    this.solver = new Cholesky(analyse(this.pattern));
    const [cotangents, stiffness] = [new Float64Array(triangles.length), new Float64Array(mirror.length)];
    const [curvatures, masses, logScales, flux] = [2 * Math.PI, 0, 0, 0].map((value) =>
      new Float64Array(size).fill(value),
    );
    for (const loop of [...outlines.filter(Boolean), ...holes])
      for (const v of loop) curvatures[v] = Math.PI + (2 * Math.PI) / loop.length;
    for (let h = 0; h < triangles.length; h += 3) {
      const base = shapes.corners[h];
      const x = shapes.corners[h + 1];
      const y = shapes.corners[h + 2];
      cotangents[h] = (x * (x - base) + y * y) / (2 * base * y);
      cotangents[h + 1] = x / (2 * y);
      cotangents[h + 2] = (base - x) / (2 * y);
      const third = shapes.areas[h / 3] / 3;
      const logScale = 0.5 * Math.log(targets[h / 3] / shapes.areas[h / 3]);
      for (let corner = h; corner < h + 3; corner++) {
        curvatures[triangles[corner]] -= cornerAngle(shapes, corner);
        masses[triangles[corner]] += third;
        logScales[triangles[corner]] += third * logScale;
      }
    }
    for (let v = 0; v < size; v++) logScales[v] /= masses[v];
    for (let h = 0; h < triangles.length; h++) {
      const from = triangles[h];
      const to = triangles[nextHalfEdge(h)];
      const weight = cotangents[h] + (twins[h] < 0 ? RIM_STIFFNESS : 0);
      stiffness[halfEdgeSlots[h]] -= weight;
      stiffness[mirror[halfEdgeSlots[h]]] -= weight;
      stiffness[starts[from]] += weight;
      stiffness[starts[to]] += weight;
      if (twins[h] < 0) continue;
      // Uneven weights curve the surface that the map has to match.
      flux[from] += cotangents[h] * (logScales[from] - logScales[to]);
      flux[to] -= cotangents[h] * (logScales[from] - logScales[to]);
    }
    addScaled(curvatures, curvatures, 1, flux);
    [this.cotangents, this.stiffness, this.curvatures, this.masses, this.logScales] = [
      cotangents,
      stiffness,
      curvatures,
      masses,
      logScales,
    ];
  }

  /** u for each vertex, where it is 0 on the `held` ones. All 0 if rounding spoils the solve. */
  solve(held: Uint8Array): Float64Array {
    const { size, starts, mirror } = this.pattern;
    const { values } = this.solver;
    values.set(this.stiffness);
    for (let v = 0; v < size; v++) {
      if (!held[v]) continue;
      values[starts[v]] = 1;
      for (let slot = starts[v] + 1; slot < starts[v + 1]; slot++) values[slot] = values[mirror[slot]] = 0;
    }
    this.held = this.solver.factor() ? held : new Uint8Array(0);
    return this.spread(this.curvatures.slice());
  }

  /** Replaces a load by its potential, with the seams of the last `solve`. */
  spread(load: Float64Array): Float64Array {
    if (this.held.length === 0) return load.fill(0);
    for (let v = 0; v < load.length; v++) if (this.held[v]) load[v] = 0;
    this.solver.solve(load);
    return load;
  }

  release(): void {
    this.solver.release();
  }
}
