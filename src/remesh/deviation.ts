import { spaceDistance } from '../mesh/geometry.ts';
import type { ClosedSurface, Triangulation } from './closed-surface.ts';
import { SurfaceWalker } from './closest-point.ts';

/** Measures how far old vertices are from a new mesh. */
export class Deviation {
  /** Stands on the new mesh, at the point that the last old vertex was measured to. */
  readonly walker: SurfaceWalker;
  /** For each old triangle, a new one nearby. */
  private readonly starts: Int32Array;
  private readonly source: ClosedSurface;
  private readonly mesh: Triangulation;

  /** `hosts` holds the old triangle of each new vertex. */
  constructor(source: ClosedSurface, mesh: Triangulation, hosts: Uint32Array) {
    this.source = source;
    this.mesh = mesh;
    this.walker = new SurfaceWalker(mesh);
    this.starts = new Int32Array(source.areas.length).fill(-1);
    const queue = new Uint32Array(source.areas.length);
    spread(source.twins, this.starts, queue, seed(mesh.triangles, hosts, this.starts, queue));
  }

  /** A new triangle near an old vertex. */
  startOf(old: number): number {
    return this.starts[this.source.hosts[old]];
  }

  /** An upper bound on the distance from an old vertex to the new mesh. The search stops within `enough`. */
  estimate(old: number, enough: number): number {
    const { walker } = this;
    walker.aim(this.source.positions, old);
    walker.settleFor(enough);
    walker.walkFrom(this.startOf(old));
    return walker.distance;
  }

  /** Like `estimate`, but looks beyond any dent that the walk ends in. */
  measure(old: number, enough: number): number {
    const { walker } = this;
    const { positions, triangles } = this.mesh;
    const estimate = this.estimate(old, enough);
    if (estimate < enough) return estimate;
    const width = spaceDistance(
      positions,
      triangles[3 * walker.triangle],
      triangles[3 * walker.triangle + 1],
    );
    walker.walkFrom(walker.triangle, estimate + width / 2);
    return walker.distance;
  }
}

function seed(triangles: Uint32Array, hosts: Uint32Array, starts: Int32Array, queue: Uint32Array): number {
  let count = 0;
  for (let h = 0; h < triangles.length; h++) {
    const t = hosts[triangles[h]];
    if (starts[t] >= 0) continue;
    starts[t] = (h / 3) | 0;
    queue[count++] = t;
  }
  return count;
}

function spread(twins: Int32Array, starts: Int32Array, queue: Uint32Array, seeds: number): void {
  for (let i = 0, count = seeds; i < count; i++) {
    const t = queue[i];
    for (let h = 3 * t; h < 3 * t + 3; h++) {
      const neighbour = (twins[h] / 3) | 0;
      if (twins[h] < 0 || starts[neighbour] >= 0) continue;
      starts[neighbour] = starts[t];
      queue[count++] = neighbour;
    }
  }
}
