import type { Snapshot } from '../playback/snapshot.ts';

const ARROWS_ACROSS = 15;
/** An arrow shorter than this share of the longest would be only a speck. */
const SHORTEST = 0.12;
/** In the land's radii. */
const FAR_SEA = 2.5;
/** An arrowhead's barbs, as multiples of the arrow along it and across it. */
const BARB = { back: 0.35, aside: 0.2 };

/**
 * Each map is scaled to the surface's area, so the far sea seems to move though it is still. This is the factor by which
 * it seems to grow between two steps of a diffusion.
 */
function seemingGrowth(from: Snapshot, to: Snapshot): number {
  const far = FAR_SEA * Math.max(...from.halfSize);
  let [before, after] = [0, 0];
  for (let i = 0; i < 2 * (from.diffused?.length ?? 0); i++) {
    if (Math.abs(from.points[i]) < far) continue;
    before += from.points[i] ** 2;
    after += from.points[i] * to.points[i];
  }
  return after / before || 1;
}

/**
 * Arrows for the move from `from` to `to`, starting at `points`: one in each cell of a grid, the longest as
 * long as a cell. Lengths go by the root of the speed, so that slow parts show too. Returns x, y, z for both ends of each line.
 */
export function velocityArrows(
  points: Float32Array,
  from: Snapshot,
  to: Snapshot,
  vertexCount: number,
): Float32Array {
  const cell = (2 * Math.max(...from.halfSize)) / ARROWS_ACROSS;
  const nearest = new Map<number, { vertex: number; offset: number }>();
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    const [x, y] = [from.points[2 * vertex] / cell, from.points[2 * vertex + 1] / cell];
    if (Math.max(Math.abs(x), Math.abs(y)) > ARROWS_ACROSS) continue;
    const key = Math.round(x) * 4 * ARROWS_ACROSS + Math.round(y);
    const offset = (x - Math.round(x)) ** 2 + (y - Math.round(y)) ** 2;
    if (offset < (nearest.get(key)?.offset ?? Infinity)) nearest.set(key, { vertex, offset });
  }
  const growth = seemingGrowth(from, to);
  const moves = [...nearest.values()].map(({ vertex }) => ({
    x: points[2 * vertex],
    y: points[2 * vertex + 1],
    dx: to.points[2 * vertex] / growth - from.points[2 * vertex],
    dy: to.points[2 * vertex + 1] / growth - from.points[2 * vertex + 1],
  }));
  const longest = Math.max(...moves.map(({ dx, dy }) => Math.hypot(dx, dy)));
  if (!(longest > 0)) return new Float32Array();
  return Float32Array.from(
    moves.flatMap(({ x, y, dx, dy }) => {
      if (Math.hypot(dx, dy) < SHORTEST * longest) return [];
      const [u, v] = [dx, dy].map((part) => (1.1 * part * cell) / Math.sqrt(longest * Math.hypot(dx, dy)));
      const tip = [x + u, y + v, 0];
      const barb = (side: number): number[] => [
        tip[0] - BARB.back * u - side * BARB.aside * v,
        tip[1] - BARB.back * v + side * BARB.aside * u,
        0,
      ];
      return [x, y, 0, ...tip, ...barb(1), ...tip, ...barb(-1), ...tip];
    }),
  );
}
