// How an island lies in the texture: with its straight edges along u and v, or else upright.

import { planeDistance, type Vector3 } from '../../mesh/geometry.ts';
import { nextHalfEdge, rimOf } from '../../mesh/topology.ts';
import { sum } from '../../support/arrays.ts';
import { alongAxis, type FlatIsland, isMade } from '../islands/island.ts';
import { USUAL_POSE } from '../seams/pose.ts';

const QUARTER = Math.PI / 2;
/** In radians: edges this near to parallel, or to a right angle, have one direction. */
const PARALLEL = 0.012;
/** Edges that run along the model's axes decide if so much of them agrees, over the root of the island's area. */
const TELLING = 0.5;
/** They must also be this share of all such edges, unless the island is flat or rolled. A grown thing has some by chance. */
const AGREEING = 0.5;
/** An island whose up is less steady than this lies level, and is turned by its depth. */
const LEVEL = 0.15;

type Direction = Record<'angle' | 'length' | 'total', number>;

/** The direction, up to quarter turns, that the greatest length of some half-edges has; with that length, and all of it. */
function commonDirection({ triangles, points }: FlatIsland, edges: number[]): Direction {
  const lines = edges
    .map((h) => {
      const [a, b] = [triangles[h], triangles[nextHalfEdge(h)]];
      const angle = Math.atan2(points[2 * b + 1] - points[2 * a + 1], points[2 * b] - points[2 * a]);
      return { angle: (angle + 2 * Math.PI) % QUARTER, length: planeDistance(points, a, b) };
    })
    .sort((p, q) => p.angle - q.angle);
  const angleAt = (i: number): number => lines[i % lines.length].angle + (i < lines.length ? 0 : QUARTER);
  const best = { angle: 0, length: 0, total: sum(lines.map(({ length }) => length)) };
  for (let first = 0, end = 0, length = 0, moment = 0; first < lines.length; first++) {
    for (; angleAt(end) <= angleAt(first) + PARALLEL; end++) {
      length += lines[end % lines.length].length;
      moment += lines[end % lines.length].length * angleAt(end);
    }
    if (length > best.length) [best.angle, best.length] = [moment / length, length];
    length -= lines[first].length;
    moment -= lines[first].length * angleAt(first);
  }
  return best;
}

/** The mean gradient, in the map, of the height along a unit vector: of length 1 on an upright wall. */
function slopeOf({ triangles, twins, positions, points, targets, area }: FlatIsland, way: Vector3): number[] {
  let [x, y] = [0, 0];
  // By the divergence theorem it is an integral round the outline.
  for (const h of rimOf(twins)) {
    const [a, b] = [triangles[h], triangles[nextHalfEdge(h)]];
    let height = 0;
    for (let k = 0; k < 3; k++)
      height += way[k] * ((positions[3 * a + k] + positions[3 * b + k]) / 2 - positions[k]);
    x += height * (points[2 * b + 1] - points[2 * a + 1]);
    y -= height * (points[2 * b] - points[2 * a]);
  }
  const size = Math.sqrt(area * sum(targets));
  return [x / size, y / size];
}

/** The turn that an island should have, and whether it is a made one, which is as good after quarter turns. */
export function orient(island: FlatIsland): { angle: number; isSquared: boolean } {
  const { twins, targets, guides, isDiagonal } = island;
  const { up, front } = guides.pose ?? USUAL_POSE;
  const rise = slopeOf(island, up);
  const [x, y] = Math.hypot(...rise) > LEVEL ? rise : slopeOf(island, front).map((value) => -value);
  const upright = QUARTER - Math.atan2(y, x);
  const squared = (direction: number): { angle: number; isSquared: boolean } => ({
    angle: QUARTER * Math.round((upright + direction) / QUARTER) - direction,
    isSquared: true,
  });
  const total = sum(targets);
  const edges: number[] = [];
  for (let h = 0; h < twins.length; h++) if (!isDiagonal[h] && alongAxis(island, h)) edges.push(h);
  const axes = commonDirection(island, edges);
  if (axes.length > TELLING * Math.sqrt(total) && (isMade(island) || axes.length > AGREEING * axes.total))
    return squared(axes.angle);
  if (!isMade(island)) return { angle: upright, isSquared: false };
  // A made thing that stands askew has straight sides all the same.
  return squared(commonDirection(island, rimOf(twins)).angle);
}
