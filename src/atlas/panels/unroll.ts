// A developable surface needs no solver: each triangle is laid against the one before it.

import { laidApart } from '../../flatten/triangle-shapes.ts';
import { boundsOf, planeDistance, type Similarity, signedArea, signedAreas } from '../../mesh/geometry.ts';
import { nextHalfEdge, previousHalfEdge, rimOf, triangleOf } from '../../mesh/topology.ts';
import { gather, scale, scatter, sum } from '../../support/arrays.ts';
import { type FlatIsland, type Island, vertexCountOf } from '../islands/island.ts';

/** How far the two sides of an edge may lie apart, over its length. Files round their coordinates. */
export const CLOSED = 2e-3;
/** The area error of a triangle that counts as none. */
const EXACT = 5e-3;
/** As a share of a triangle's shortest side. */
const DRAWN_BACK = 2e-4;

// `laid` has x, y for the start of each half-edge throughout.

/** The rigid motion that lays a half-edge against its twin. */
export function motionOnto(laid: Float64Array, h: number, twin: number): Similarity {
  const [a, b, c, d] = [2 * h, 2 * nextHalfEdge(h), 2 * nextHalfEdge(twin), 2 * twin];
  const [ux, uy] = [laid[b] - laid[a], laid[b + 1] - laid[a + 1]];
  const [vx, vy] = [laid[d] - laid[c], laid[d + 1] - laid[c + 1]];
  const size = Math.sqrt((ux * ux + uy * uy) * (vx * vx + vy * vy));
  const [cosine, sine] = [(ux * vx + uy * vy) / size, (ux * vy - uy * vx) / size];
  const x = laid[c] - cosine * laid[a] + sine * laid[a + 1];
  return [cosine, sine, x, laid[c + 1] - sine * laid[a] - cosine * laid[a + 1]];
}

export function moveTriangle(laid: Float64Array, t: number, motion: Similarity): void {
  for (let i = 6 * t; i < 6 * t + 6; i += 2) {
    const x = laid[i];
    laid[i] = motion[0] * x - motion[1] * laid[i + 1] + motion[2];
    laid[i + 1] = motion[1] * x + motion[0] * laid[i + 1] + motion[3];
  }
}

const squaredGap = (laid: Float64Array, a: number, b: number): number =>
  (laid[2 * a] - laid[2 * b]) ** 2 + (laid[2 * a + 1] - laid[2 * b + 1]) ** 2;

export const liesAgainst = (laid: Float64Array, h: number, twin: number): boolean =>
  squaredGap(laid, h, nextHalfEdge(twin)) + squaredGap(laid, twin, nextHalfEdge(h)) <=
  CLOSED * CLOSED * squaredGap(laid, h, nextHalfEdge(h));

/** Unrolls the triangles that `twins` joins to `seed`, and gives them; false if they do not close up. */
export function unrollFrom(
  laid: Float64Array,
  twins: Int32Array,
  seed: number,
  isLaid: Uint8Array,
): number[] | false {
  const members = [seed];
  isLaid[seed] = 1;
  for (const t of members) {
    for (let h = 3 * t; h < 3 * t + 3; h++) {
      if (twins[h] < 0) continue;
      const other = triangleOf(twins[h]);
      if (isLaid[other] && !liesAgainst(laid, h, twins[h])) return false;
      if (isLaid[other]) continue;
      moveTriangle(laid, other, motionOnto(laid, twins[h], h));
      isLaid[other] = 1;
      members.push(other);
    }
  }
  return members;
}

/** Two corners of a rim that meet in a point would cross after rounding, so each is drawn back into its triangle. */
function partPinches({ triangles, twins }: Island, points: Float64Array): void {
  const slant = (h: number): number => points[2 * triangles[h]] + 0.618 * points[2 * triangles[h] + 1];
  const rim = rimOf(twins).sort((a, b) => slant(a) - slant(b));
  const gap = (h: number, other: number): number => planeDistance(points, triangles[h], triangles[other]);
  const reachOf = (h: number): number =>
    DRAWN_BACK *
    Math.min(gap(h, nextHalfEdge(h)), gap(h, previousHalfEdge(h)), gap(nextHalfEdge(h), previousHalfEdge(h)));
  const meets = (h: number, other?: number): boolean => other !== undefined && gap(h, other) < reachOf(h);
  for (const h of rim.filter((side, i) => meets(side, rim[i - 1]) || meets(side, rim[i + 1]))) {
    for (const other of [nextHalfEdge(h), previousHalfEdge(h)]) {
      const [a, b, share] = [2 * triangles[h], 2 * triangles[other], reachOf(h) / gap(h, other)];
      for (let k = 0; k < 2; k++) points[a + k] += share * (points[b + k] - points[a + k]);
    }
  }
}

/** The island in a map without stretch, if it has one in which every triangle has its target area. */
export function unrolled(island: Island): FlatIsland | undefined {
  const { triangles, twins, shapes, targets, area } = island;
  const laid = laidApart(shapes);
  if (!unrollFrom(laid, twins, 0, new Uint8Array(targets.length))) return undefined;
  const factor = Math.sqrt(sum(targets) / area);
  const points = new Float64Array(2 * vertexCountOf(island));
  scatter(scale(laid, factor), 2, triangles, points);
  const shares = signedAreas(points, triangles).map((area, t) => area / targets[t]);
  if (!shares.every((share, t) => (shapes.degenerate[t] ? share > 0 : Math.abs(share - 1) < EXACT)))
    return undefined;
  partPinches(island, points);
  return { ...island, points };
}

/** Whether the start of half-edge p lies on half-edge h, other than as one of its own vertices. */
function touches(laid: Float64Array, triangles: Uint32Array, p: number, h: number, reach: number): boolean {
  const next = nextHalfEdge(h);
  const ux = laid[2 * next] - laid[2 * h];
  const uy = laid[2 * next + 1] - laid[2 * h + 1];
  const x = laid[2 * p] - laid[2 * h];
  const y = laid[2 * p + 1] - laid[2 * h + 1];
  const along = Math.max(0, Math.min(1, (x * ux + y * uy) / (ux * ux + uy * uy)));
  if ((x - along * ux) ** 2 + (y - along * uy) ** 2 > reach) return false;
  const end = along < 0.5 ? h : next;
  return triangles[end] !== triangles[p] || squaredGap(laid, p, end) > reach;
}

/** Whether p and q lie on either side of the line through a and b. */
const straddle = (laid: Float64Array, a: number, b: number, p: number, q: number): boolean =>
  signedArea(laid, a, b, p) * signedArea(laid, a, b, q) < 0;

/** Whether two rims cross or touch, other than at a vertex that they share. */
export function collide(
  laid: Float64Array,
  triangles: Uint32Array,
  rim: number[],
  others: number[],
): boolean {
  const isBeyond = (h: number, k: number, low: number, high: number): boolean =>
    Math.max(laid[2 * h + k], laid[2 * nextHalfEdge(h) + k]) < low ||
    Math.min(laid[2 * h + k], laid[2 * nextHalfEdge(h) + k]) > high;
  const [left, bottom, right, top] = boundsOf(gather(laid, 2, rim.concat(rim.map(nextHalfEdge))));
  const margin = CLOSED * (right - left + top - bottom);
  const near = others.filter(
    (h) => !isBeyond(h, 0, left - margin, right + margin) && !isBeyond(h, 1, bottom - margin, top + margin),
  );
  for (const c of near) {
    const d = nextHalfEdge(c);
    const lowX = Math.min(laid[2 * c], laid[2 * d]) - margin;
    const highX = Math.max(laid[2 * c], laid[2 * d]) + margin;
    const lowY = Math.min(laid[2 * c + 1], laid[2 * d + 1]) - margin;
    const highY = Math.max(laid[2 * c + 1], laid[2 * d + 1]) + margin;
    for (const a of rim) {
      if (isBeyond(a, 0, lowX, highX) || isBeyond(a, 1, lowY, highY)) continue;
      const b = nextHalfEdge(a);
      const reach = CLOSED * CLOSED * Math.min(squaredGap(laid, a, b), squaredGap(laid, c, d));
      if (touches(laid, triangles, a, c, reach) || touches(laid, triangles, c, a, reach)) return true;
      if (!straddle(laid, a, b, c, d) || !straddle(laid, c, d, a, b)) continue;
      if ([a, b].every((end) => squaredGap(laid, end, c) > reach && squaredGap(laid, end, d) > reach))
        return true;
    }
  }
  return false;
}
