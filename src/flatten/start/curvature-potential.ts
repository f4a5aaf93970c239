// Curvature that the seams enclose has to go somewhere. The conformal map that keeps the seams' lengths scales the
// surface by exp(-u), where L u = K and u is 0 on the seams. A map that keeps areas has a stretch of about exp |u|.

import { Cholesky } from '../../sparse/cholesky.ts';
import { analyse, type MeshPattern, meshPattern } from '../../sparse/pattern.ts';
import type { Land } from '../land.ts';
import * as wasm from '../wasm/kernels.generated.js';

/** One connected piece, with the target area of each triangle. */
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
  readonly stiffness: Float64Array;
  /** K for each vertex. */
  readonly curvatures: Float64Array;
  private held: Uint8Array = new Uint8Array(0);

  constructor(island: Unfoldable) {
    const { triangles, shapes, holes, outlines } = island;
    const size = island.positions.length / 3;
    this.pattern = meshPattern(triangles, size);
    this.solver = new Cholesky(analyse(this.pattern));
    this.cotangents = new Float64Array(triangles.length);
    this.stiffness = new Float64Array(this.pattern.mirror.length);
    [this.masses, this.logScales] = [new Float64Array(size), new Float64Array(size)];
    this.curvatures = new Float64Array(size).fill(2 * Math.PI);
    for (const loop of [...outlines.filter(Boolean), ...holes])
      for (const v of loop) this.curvatures[v] = Math.PI + (2 * Math.PI) / loop.length;
    wasm.curvaturePotential({ ...island, ...shapes, ...this });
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
