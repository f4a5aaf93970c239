import { planeDistance } from '../../mesh/geometry.ts';
import type { Shore } from './shore.ts';

/** How much the spacing grows for each unit of distance from the coast. */
const GROWTH = 0.35;
/** A cell may be this much wider than the spacing; halving it then makes it as much narrower. */
const SLACK = Math.SQRT2;
/** The least distance from a point to the coast, in widths of its cell. */
const CLEARANCE = 0.55;
/** Rows are shifted alternately by this share of a cell, so that rounding never decides which diagonal is taken. */
const STAGGER = 0.15;
const MAX_DEPTH = 40;

/**
 * Points within `reach` of the shore's centre, spaced like the nearest coast edges and wider with distance:
 * the centres of a quadtree's leaves. Those on land are among them.
 */
export function gradedPoints({ points, edges, centre }: Shore, reach: number): number[] {
  const count = edges.length / 2;
  const lengths = new Float64Array(count).map((_, e) =>
    planeDistance(points, edges[2 * e], edges[2 * e + 1]),
  );
  // A lone short edge is not worth a cascade of small triangles.
  const spacings = lengths.map((length, e) => Math.max(length, lengths[e - 1] ?? 0, lengths[e + 1] ?? 0));
  const distances = new Float64Array(count);
  const found: number[] = [];

  const distanceToEdge = (x: number, y: number, e: number): number => {
    const fromX = x - points[2 * edges[2 * e]];
    const fromY = y - points[2 * edges[2 * e] + 1];
    const alongX = points[2 * edges[2 * e + 1]] - points[2 * edges[2 * e]];
    const alongY = points[2 * edges[2 * e + 1] + 1] - points[2 * edges[2 * e] + 1];
    const t = Math.max(0, Math.min(1, (fromX * alongX + fromY * alongY) / (lengths[e] * lengths[e]) || 0));
    return Math.sqrt((fromX - t * alongX) ** 2 + (fromY - t * alongY) ** 2);
  };

  const visit = (x: number, y: number, width: number, near: number[], depth: number): void => {
    let spacing = Infinity;
    let clearance = Infinity;
    for (const e of near) {
      distances[e] = distanceToEdge(x, y, e);
      spacing = Math.min(spacing, spacings[e] + GROWTH * distances[e]);
      clearance = Math.min(clearance, distances[e]);
    }
    if (width <= SLACK * spacing || depth === MAX_DEPTH) {
      const isInside = Math.hypot(x - centre[0], y - centre[1]) < 0.8 * reach;
      if (isInside && clearance > CLEARANCE * width)
        found.push(x + (Math.floor((y - centre[1]) / width) & 1 ? STAGGER : -STAGGER) * width, y);
      return;
    }
    // Edges further off cannot ask for a finer cell than this one's children.
    const stillNear = near.filter((e) => distances[e] < width * (0.5 + 0.5 / GROWTH));
    for (let child = 0; child < 4; child++) {
      visit(
        x + (child & 1 ? 0.25 : -0.25) * width,
        y + (child & 2 ? 0.25 : -0.25) * width,
        width / 2,
        stillNear,
        depth + 1,
      );
    }
  };

  visit(centre[0], centre[1], 2 * reach, Array.from(lengths.keys()), 0);
  return found;
}
