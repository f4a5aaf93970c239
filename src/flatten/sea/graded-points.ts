import * as wasm from '../wasm/kernels.generated.js';
import type { Shore } from './shore.ts';

/**
 * Points within `reach` of the shore's centre, spaced like the nearest coast edges and wider with distance:
 * the centres of a quadtree's leaves. Those on land are among them. The spacing is `least` radii or more, and grows by
 * `growth` for each unit of distance.
 */
export function gradedPoints(
  { points, edges, centre, radius }: Shore,
  reach: number,
  { least, growth }: { least: number; growth: number },
): Float64Array {
  return wasm.gradedPoints({ points, edges, x: centre[0], y: centre[1], radius, reach, least, growth });
}
