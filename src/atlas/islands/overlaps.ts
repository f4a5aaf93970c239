// With no scaffold round it, an island can overlap itself. Cutting it in two mends that, and leaves its map as it is.

import Flatbush from 'flatbush';
import { edgesCross, forNearbyEdges } from '../../mesh/planar/crossings.ts';
import { edgeLength, nextHalfEdge, previousHalfEdge, rimOf, triangleOf } from '../../mesh/topology.ts';
import { bestBy, gather } from '../../support/arrays.ts';
import { collide } from '../panels/unroll.ts';
import { Chords } from '../seams/chords.ts';
import type { FlatIsland } from './island.ts';
import { cutAlong, cutAsOwed, cutMirrored, isMade, seamTreeOf, vertexCountOf } from './island.ts';

/** How far from a boundary edge its probes lie, over its length. The outer one finds edges that only touch. */
const PROBE = 1e-3;
/** Chords are weighed against no more than about this many overlaps. */
const SAMPLE = 300;
/** An outline of so few edges is checked sooner than it is indexed. */
const FEW_EDGES = 64;

interface Overlap {
  /** A half-edge of the boundary, and one of a triangle that it lies on or crosses. */
  edge: number;
  other: number;
}

function findOverlaps({ triangles, twins, points, holes }: FlatIsland): Overlap[] {
  const boundary = rimOf(twins);
  const isPlain = boundary.length <= FEW_EDGES && holes.length === 0;
  if (isPlain && !collide(gather(points, 2, triangles), triangles, boundary, boundary)) return [];
  const edges = boundary.flatMap((h) => [triangles[h], triangles[nextHalfEdge(h)]]);
  const overlaps: Overlap[] = [];
  forNearbyEdges(points, edges, 0, (e, other) => {
    if (edgesCross(points, edges, e, other)) overlaps.push({ edge: boundary[e], other: boundary[other] });
  });
  const probes = new Float64Array(4 * boundary.length);
  const index = new Flatbush(2 * boundary.length);
  boundary.forEach((h, e) => {
    const [a, b, c] = [2 * edges[2 * e], 2 * edges[2 * e + 1], 2 * triangles[previousHalfEdge(h)]];
    for (let side = 0; side < 2; side++) {
      for (let k = 0; k < 2; k++) {
        const middle = 0.47 * points[a + k] + 0.53 * points[b + k];
        probes[4 * e + 2 * side + k] = middle + (side ? PROBE : -PROBE) * (points[c + k] - middle);
      }
      index.add(probes[4 * e + 2 * side], probes[4 * e + 2 * side + 1]);
    }
  });
  index.finish();
  const isLeftOf = (from: number, to: number, probe: number): boolean =>
    (points[to] - points[from]) * (probes[2 * probe + 1] - points[from + 1]) >=
    (points[to + 1] - points[from + 1]) * (probes[2 * probe] - points[from]);
  let [first, a, b, c] = [0, 0, 0, 0];
  const test = (probe: number): boolean => {
    const edge = boundary[probe >> 1];
    const isInside = isLeftOf(a, b, probe) && isLeftOf(b, c, probe) && isLeftOf(c, a, probe);
    if (isInside && edge - (edge % 3) !== first) overlaps.push({ edge, other: first });
    return false;
  };
  for (; first < triangles.length; first += 3) {
    a = 2 * triangles[first];
    b = 2 * triangles[first + 1];
    c = 2 * triangles[first + 2];
    index.search(
      Math.min(points[a], points[b], points[c]),
      Math.min(points[a + 1], points[b + 1], points[c + 1]),
      Math.max(points[a], points[b], points[c]),
      Math.max(points[a + 1], points[b + 1], points[c + 1]),
      test,
    );
  }
  return overlaps;
}

/** The seams round the triangle of a half-edge, and round all that it reaches across those that are `isJoined`. */
function rimAround({ twins }: FlatIsland, edge: number, isJoined: (h: number) => boolean): Uint8Array {
  const isSeam = new Uint8Array(twins.length);
  const members = new Set([triangleOf(edge)]);
  for (const t of members) {
    for (let h = 3 * t; h < 3 * t + 3; h++) {
      if (twins[h] < 0) continue;
      if (isJoined(h)) members.add(triangleOf(twins[h]));
      else isSeam[h] = isSeam[twins[h]] = 1;
    }
  }
  return isSeam;
}

/** Opens the hole that a half-edge borders on to the outline or, if it is on the outline, cuts its face loose. */
function cutLoose(island: FlatIsland, edge: number): FlatIsland[] {
  const tree = seamTreeOf(island);
  tree.plant([island.outlines[0][0]]);
  const isOpened = tree.connect(island.triangles[edge]) > 0;
  const isDiagonal = (h: number): boolean => island.isDiagonal[h] === 1;
  return cutAlong(island, isOpened ? tree.isSeam : rimAround(island, edge, isDiagonal));
}

/** One cut that parts as much overlap as it can for its cost; undefined if there is none, or no cut is possible. */
function partOnce(island: FlatIsland): FlatIsland[] | undefined {
  const overlaps = findOverlaps(island);
  if (overlaps.length === 0) return undefined;
  const { triangles, twins, isFlat } = island;
  // A trim that is in the way comes off again, rather than a flat face being cut for it.
  const trim = overlaps.flatMap(({ edge, other }) => [edge, other]).find((h) => !isFlat[triangleOf(h)]);
  const leadsToTrim = (h: number): boolean => !isFlat[triangleOf(twins[h])];
  if (trim !== undefined && isMade(island))
    return cutMirrored(island, rimAround(island, trim, leadsToTrim), true);
  const chords = new Chords(island);
  const count = island.outlines[0].length;
  // Halfway along an outline's edge, or else among the places nearest to a triangle's corners, so never at a chord's end.
  const placeOf = (h: number): number => {
    const first = h - (h % 3);
    const own = [first, first + 1, first + 2].find((side) => (side === h || h === first) && twins[side] < 0);
    if (own !== undefined) return (chords.nearest[triangles[own]] + 0.5) % count;
    return [0, 1, 2].map((k) => chords.nearest[triangles[first + k]]).sort((p, q) => p - q)[1] + 0.5;
  };
  const stride = Math.ceil(overlaps.length / SAMPLE);
  const sample = overlaps.filter((_, i) => i % stride === 0);
  const places = Float64Array.from(sample.flatMap(({ edge, other }) => [placeOf(edge), placeOf(other)]));
  const lengths = sample.map(({ edge }) => edgeLength(island, edge));
  const slack = 0.2 * Math.sqrt(island.area);
  const chord = bestBy(chords.all, ({ from, to, cost, balance }) => {
    const isBetween = (i: number): boolean => places[i] > from && places[i] < to;
    let parted = 0;
    for (let i = 0; i < lengths.length; i++)
      if (isBetween(2 * i) !== isBetween(2 * i + 1)) parted += lengths[i];
    return (parted ** 1.5 * (balance + 1e-4) ** 0.7) / (cost + slack);
  });
  const outline = new Set(island.outlines[0]);
  const onHole = overlaps.find(({ edge }) => !outline.has(triangles[edge]));
  const parts = chord ? chords.cut(chord) : cutLoose(island, (onHole ?? overlaps[0]).edge);
  return parts.length > 1 || vertexCountOf(parts[0]) > vertexCountOf(island) ? parts : undefined;
}

export const overlapsItself = (island: FlatIsland): boolean => findOverlaps(island).length > 0;

export function partOverlaps(island: FlatIsland): FlatIsland[] {
  const [pending, done]: FlatIsland[][] = [[island], []];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const parts = cutAsOwed(next, true) ?? partOnce(next);
    if (parts) pending.push(...parts);
    else done.push(next);
  }
  return done;
}
