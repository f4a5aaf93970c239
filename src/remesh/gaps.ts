import { SurfaceWalker } from './closest-point.ts';
import type { Source, Triangulation } from './source.ts';

/** How far each old vertex is from the new mesh. */
export interface Gaps {
  distances: Float64Array;
  /** For each old vertex, the new triangle that it is measured to. */
  nearest: Int32Array;
  /** For each old vertex, an old triangle that has it. */
  hosts: Uint32Array;
}

/** Spreads out from the hosts of the new vertices, each old vertex starting its search where a neighbour's ended. */
export function measureGaps(source: Source, mesh: Triangulation, hosts: Uint32Array): Gaps {
  const { triangles, twins } = source;
  const oldCount = source.positions.length / 3;
  const gaps: Gaps = {
    distances: new Float64Array(oldCount),
    nearest: new Int32Array(oldCount).fill(-1),
    hosts: new Uint32Array(oldCount),
  };
  const startOf = new Int32Array(source.areas.length).fill(-1);
  const queue = new Uint32Array(source.areas.length);
  let count = 0;
  for (let h = 0; h < mesh.triangles.length; h++) {
    const t = hosts[mesh.triangles[h]];
    if (startOf[t] >= 0) continue;
    startOf[t] = (h / 3) | 0;
    queue[count++] = t;
  }
  const walker = new SurfaceWalker(mesh);
  for (let i = 0; i < count; i++) {
    const t = queue[i];
    for (let h = 3 * t; h < 3 * t + 3; h++) {
      const v = triangles[h];
      if (gaps.nearest[v] < 0) {
        walker.aim(source.positions, v);
        walker.walkFrom(startOf[t]);
        gaps.distances[v] = walker.distance;
        gaps.nearest[v] = walker.triangle;
        gaps.hosts[v] = t;
      }
      const neighbour = (twins[h] / 3) | 0;
      if (twins[h] < 0 || startOf[neighbour] >= 0) continue;
      startOf[neighbour] = gaps.nearest[v];
      queue[count++] = neighbour;
    }
  }
  return gaps;
}
