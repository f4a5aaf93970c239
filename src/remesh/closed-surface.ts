import { surfaceAreas } from '../mesh/geometry.ts';
import type { Surface } from '../mesh/surface.ts';
import { findTwins } from '../mesh/topology.ts';

export interface Triangulation {
  positions: Float64Array;
  triangles: Uint32Array;
  twins: Int32Array;
}

/**
 * The old surface with its seams closed, moved to the origin and scaled to a bounding-box diagonal of 1.
 * Triangles and their corners are numbered as in the Surface.
 */
export interface ClosedSurface extends Triangulation {
  areas: Float64Array;
  /** For each vertex, a triangle that has it. */
  hosts: Uint32Array;
}

function normalize(positions: Float64Array): void {
  const extents = [0, 1, 2].map((axis) => {
    let low = Infinity;
    let high = -Infinity;
    for (let i = axis; i < positions.length; i += 3) {
      low = Math.min(low, positions[i]);
      high = Math.max(high, positions[i]);
    }
    for (let i = axis; i < positions.length; i += 3) positions[i] -= low;
    return high - low;
  });
  const diagonal = Math.hypot(...extents);
  for (let i = 0; i < positions.length; i++) positions[i] /= diagonal;
}

export function closeSeams(surface: Surface): ClosedSurface {
  const { uncutVertex } = surface;
  const renumbered = new Uint32Array(uncutVertex.length);
  const room = new Float64Array(surface.positions.length);
  let count = 0;
  for (let v = 0; v < uncutVertex.length; v++) {
    renumbered[v] = uncutVertex[v] === v ? count++ : renumbered[uncutVertex[v]];
    for (let k = 0; k < 3; k++) room[3 * renumbered[v] + k] = surface.positions[3 * v + k];
  }
  const positions = room.subarray(0, 3 * count);
  normalize(positions);
  const hosts = new Uint32Array(count);
  const triangles = new Uint32Array(surface.triangles.length);
  for (let h = 0; h < triangles.length; h++) {
    triangles[h] = renumbered[surface.triangles[h]];
    hosts[triangles[h]] = (h / 3) | 0;
  }
  return {
    hosts,
    positions,
    triangles,
    twins: findTwins(triangles, count),
    areas: surfaceAreas(positions, triangles),
  };
}
