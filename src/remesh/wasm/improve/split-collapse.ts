import { group } from '../../../mesh/wasm/topology';
import { Bytes, bytes, Integers, integers } from '../../../support/wasm/arrays';
import { collapse, collapseToMiddle, split } from '../guard/editor';
import { guard } from '../guard/guard';
import { edgeLength, endOf, fan, gatherFan, isRemoved, tipOf } from '../mesh/adjacency';
import { halfEdgeCount, triangles, twins } from '../mesh/half-edges';
import { featureSizes, isEdited, Role, roles, sizes, vertexCount } from '../mesh/vertices';

/** Edges are ranked by length over wanted length, in steps of 1 / STEPS. */
const STEPS = 64;
const LONGEST_RANK = 4 * STEPS;
/** A tip gives way only to an edge under this share of its wanted length. */
const CROWDED = 0.4;

/** One half-edge of each edge, from the shortest for its place to the longest. */
class Ranking {
  edges: Integers;
  private starts: Integers;

  constructor() {
    const ranks = integers(halfEdgeCount).fill(LONGEST_RANK + 1);
    for (let h = 0; h < halfEdgeCount; h++)
      if (twins[h] < h)
        ranks[h] = i32(
          min<f64>(LONGEST_RANK, (edgeLength(h) * 2 * STEPS) / (sizes[triangles[h]] + sizes[endOf(h)])),
        );
    const starts = integers(LONGEST_RANK + 3);
    this.edges = group(ranks, starts);
    this.starts = starts;
  }

  /** How many are under this multiple of their wanted length. */
  countUnder(length: f64): i32 {
    return this.starts[i32(min<f64>(LONGEST_RANK + 1, Math.round(length * STEPS)))];
  }
}

function givesWay(h: i32, v: i32, other: i32): bool {
  const mayGo =
    roles[v] !== Role.tip || (roles[other] !== Role.free && edgeLength(h) < CROWDED * sizes[triangles[h]]);
  return mayGo && collapse(h, v);
}

/** Merges the ends of an edge in whichever way is allowed, and returns the one that is left, or -1. */
function mergeEnds(h: i32): i32 {
  const a = triangles[h];
  const b = endOf(h);
  if (roles[a] === Role.free && roles[b] === Role.free && collapseToMiddle(h)) return b;
  return givesWay(h, a, b) ? b : givesWay(h, b, a) ? a : -1;
}

function isOpen(h: i32, isTouched: Bytes): bool {
  return !isRemoved(h) && !isTouched[triangles[h]] && !isTouched[endOf(h)];
}

/** With `isShort`, an edge that has to stay is noted at its ends. */
function collapseIfOpen(h: i32, isShort: bool, isTouched: Bytes): i32 {
  if (!isOpen(h, isTouched)) return 0;
  const kept = mergeEnds(h);
  if (kept < 0 && isShort) {
    featureSizes[triangles[h]] = min(featureSizes[triangles[h]], edgeLength(h));
    featureSizes[endOf(h)] = min(featureSizes[endOf(h)], edgeLength(h));
  }
  if (kept < 0) return 0;
  touchAround(kept, isTouched);
  return 1;
}

function splitIfOpen(h: i32, isTouched: Bytes): i32 {
  if (!isOpen(h, isTouched) || !split(h)) return 0;
  touchAround(vertexCount - 1, isTouched);
  return 1;
}

function touchAround(v: i32, isTouched: Bytes): void {
  for (let i = gatherFan(v) - 1; i >= 0; i--)
    isTouched[endOf(fan[i])] = isTouched[tipOf(fan[i])] = isTouched[v] = 1;
}

/**
 * Collapses the edges under `shortest` times their wanted length and splits those over `longest`, then goes on with the
 * next shortest or longest, up to `reach` times it, to bring the count to `vertices`. No edit is next to another, so that
 * each sees the lengths that it was ranked by. Returns the number of edits.
 */
export function splitAndCollapseEdges(vertices: i32, shortest: f64, longest: f64, reach: f64): i32 {
  const ranking = new Ranking();
  const edges = ranking.edges;
  // A split takes up two vertices at least, and adds one.
  const isTouched = bytes(2 * vertexCount);
  const missing = vertices - vertexCount;
  let collapses = 0;
  let splits = 0;
  let low = 0;
  let high = ranking.countUnder(Infinity);
  while (low < ranking.countUnder(shortest)) collapses += collapseIfOpen(edges[low++], true, isTouched);
  while (high > ranking.countUnder(longest)) splits += splitIfOpen(edges[--high], isTouched);
  while (splits - collapses > missing && low < min(high, ranking.countUnder(reach)))
    collapses += collapseIfOpen(edges[low++], false, isTouched);
  while (splits - collapses < missing && high > max(low, ranking.countUnder(1 / reach)))
    splits += splitIfOpen(edges[--high], isTouched);
  if (collapses + splits > 0) guard.compact();
  return collapses + splits;
}

/** Collapses all the edges that it can, shortest first, but for those that were refused and have not changed since. */
export function collapseEdges(): void {
  const ranking = new Ranking();
  const isNew = isEdited.slice<Bytes>(0, vertexCount);
  const hasMerged = bytes(vertexCount);
  isEdited.fill(0, 0, vertexCount);
  for (let i = 0, count = ranking.countUnder(Infinity); i < count; i++) {
    const h = ranking.edges[i];
    if (!isOpen(h, hasMerged) || !(isNew[triangles[h]] || isNew[endOf(h)])) continue;
    const kept = mergeEnds(h);
    if (kept >= 0) hasMerged[kept] = 1;
  }
  guard.compact();
}
