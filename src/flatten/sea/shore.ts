import { concatenated, gather } from '../../mesh/arrays.ts';
import { boundsOf } from '../../mesh/geometry.ts';
import { loopEdges } from '../../mesh/topology.ts';

/** The coast by itself. Its points are numbered loop after loop, and its edges have the sea on their left. */
export interface Shore {
  /** The land's vertex for each point. */
  vertices: Uint32Array;
  points: Float64Array;
  edges: Uint32Array;
  centre: [x: number, y: number];
  radius: number;
}

export function shoreOf(points: Float64Array, loops: Uint32Array[]): Shore {
  const vertices = concatenated(loops);
  const shorePoints = gather(points, 2, vertices);
  let first = 0;
  const edges = loopEdges(
    loops.map((loop) => {
      first += loop.length;
      return loop.map((_, i) => first - 1 - i);
    }),
  );
  const [minX, minY, maxX, maxY] = boundsOf(shorePoints);
  const [x, y] = [(minX + maxX) / 2, (minY + maxY) / 2];
  const radius = vertices.reduce(
    (most, v) => Math.max(most, Math.hypot(points[2 * v] - x, points[2 * v + 1] - y)),
    0,
  );
  return { vertices, points: shorePoints, edges, centre: [x, y], radius };
}

export function circle([x, y]: Shore['centre'], radius: number, count: number): number[] {
  const angles = Array.from({ length: count }, (_, i) => (2 * Math.PI * i) / count);
  return angles.flatMap((angle) => [x + radius * Math.cos(angle), y + radius * Math.sin(angle)]);
}
