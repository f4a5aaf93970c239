import { planeDistance } from '../../mesh/geometry.ts';
import type { Shore } from './shore.ts';

/** A cell may be this much wider than the spacing; halving it then makes it as much narrower. */
const SLACK = Math.SQRT2;
/** The least distance from a point to the coast, in widths of its cell. */
const CLEARANCE = 0.55;
/** Rows are shifted alternately by this share of a cell, so that rounding never decides which diagonal is taken. */
const STAGGER = 0.15;
/** The longest stretch of coast that may go unmeasured, over the least spacing. */
const TELLING = 0.15;
const MAX_DEPTH = 40;

function distanceToEdge(points: Float64Array, a: number, b: number, x: number, y: number): number {
  const fromX = x - points[2 * a];
  const fromY = y - points[2 * a + 1];
  const alongX = points[2 * b] - points[2 * a];
  const alongY = points[2 * b + 1] - points[2 * a + 1];
  const t = Math.max(
    0,
    Math.min(1, (fromX * alongX + fromY * alongY) / (alongX * alongX + alongY * alongY) || 0),
  );
  const offX = fromX - t * alongX;
  const offY = fromY - t * alongY;
  return Math.sqrt(offX * offX + offY * offY);
}

/**
 * Points within `reach` of the shore's centre, spaced like the nearest coast edges and wider with distance:
 * the centres of a quadtree's leaves. Those on land are among them. The spacing is `least` radii or more, and grows by
 * `growth` for each unit of distance.
 */
export function gradedPoints(
  { points, edges, centre, radius }: Shore,
  reach: number,
  { least, growth }: { least: number; growth: number },
): number[] {
  const count = edges.length / 2;
  const lengths = new Float64Array(count).map((_, e) =>
    planeDistance(points, edges[2 * e], edges[2 * e + 1]),
  );
  // A lone short edge is not worth a cascade of small triangles.
  const spacings = lengths.map((length, e) =>
    Math.max(least * radius, length, lengths[e - 1] ?? 0, lengths[e + 1] ?? 0),
  );
  const distances = new Float64Array(count);
  const found: number[] = [];

  const visit = (x: number, y: number, width: number, near: number[], depth: number): void => {
    let spacing = Infinity;
    let clearance = Infinity;
    for (let i = 0; i < near.length; i++) {
      const e = near[i];
      distances[e] = distanceToEdge(points, edges[2 * e], edges[2 * e + 1], x, y);
      spacing = Math.min(spacing, spacings[e] + growth * distances[e]);
      clearance = Math.min(clearance, distances[e]);
    }
    if (width <= SLACK * spacing || depth === MAX_DEPTH) {
      const isInside = Math.hypot(x - centre[0], y - centre[1]) < 0.8 * reach;
      if (isInside && clearance > CLEARANCE * width)
        found.push(x + (Math.floor((y - centre[1]) / width) & 1 ? STAGGER : -STAGGER) * width, y);
      return;
    }
    // Edges further off cannot ask for a finer cell than this one's children.
    const stillNear: number[] = [];
    for (let i = 0; i < near.length; i++)
      if (distances[near[i]] < width * (0.5 + 0.5 / growth)) stillNear.push(near[i]);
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

  // Where the spacing is far wider than the coast's edges, one of them here and there stands for the rest.
  const telling: number[] = [];
  for (let e = 0, skipped = Infinity; e < count; skipped += lengths[e++]) {
    if (skipped + lengths[e] < TELLING * least * radius && edges[2 * e] === edges[2 * e - 1]) continue;
    telling.push(e);
    skipped = -lengths[e];
  }
  visit(centre[0], centre[1], 2 * reach, telling, 0);
  return found;
}
