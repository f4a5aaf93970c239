import { spaceDistance, sum } from '../../mesh/geometry.ts';

/** Every edge counts as at least this share of a mean one, so that no two vertices start in one place. */
const LEAST_EDGE = 0.05;

/** The share of a loop's length that lies before each of its vertices, and then 1. */
export function arcsOf(positions: Float64Array, loop: Uint32Array): Float64Array {
  const lengths = Float64Array.from(loop, (v, i) => spaceDistance(positions, v, loop[(i + 1) % loop.length]));
  const least = (LEAST_EDGE * sum(lengths)) / loop.length || 1;
  const arcs = new Float64Array(loop.length + 1);
  for (let i = 0; i < loop.length; i++) arcs[i + 1] = arcs[i] + Math.max(lengths[i], least);
  return arcs.map((arc) => arc / arcs[loop.length]);
}
