import { Bytes, bytes, Integers, Reals } from '../../../support/wasm/arrays';
import { Vector } from '../geometry';
import { halfEdgeCount, triangles } from '../mesh/half-edges';
import { positions } from '../mesh/vertices';
import { source } from '../source';
import { Box, TriangleTree } from '../triangle-tree';

/** In bounding-box diagonals: triangles that reach less far through one another only touch. */
export const TOUCHING = 1e-10;

const normal = new Vector();
const point = new Vector();
const side = new Vector();
const across = new Vector();
const box = new Box();
const other = new Box();

/** How far a side of triangle t reaches through triangle u: the lesser of its two ends' distances from the plane. */
function sideDepth(points: Reals, sides: Integers, t: i32, faces: Integers, u: i32): f64 {
  const a = faces[3 * u];
  const b = faces[3 * u + 1];
  const c = faces[3 * u + 2];
  const squared = normal.normal(points, a, b, c).squared;
  let deepest: f64 = 0;
  let p = sides[3 * t + 2];
  let from = normal.dot(point.between(points, a, p));
  for (let h = 3 * t; h < 3 * t + 3; h++) {
    const q = sides[h];
    const to = normal.dot(point.between(points, a, q));
    if (from * to < 0 && p !== b && p !== c && q !== b && q !== c) {
      point.between(points, a, p).add(side.between(points, p, q), from / (from - to));
      const s = normal.dot(across.cross(point, side.between(points, a, c))) / squared;
      const r = normal.dot(across.cross(side.between(points, a, b), point)) / squared;
      if (s > 1e-9 && r > 1e-9 && s + r < 1 - 1e-9 && squared > 1e-28)
        deepest = max(deepest, min(abs(from), abs(to)) / Math.sqrt(squared));
    }
    p = q;
    from = to;
  }
  return deepest;
}

/** How far triangle t of one list and triangle u of another reach through one another. */
export function piercingDepth(points: Reals, first: Integers, t: i32, second: Integers, u: i32): f64 {
  let shared = 0;
  for (let h = 3 * t; h < 3 * t + 3; h++)
    if (first[h] === second[3 * u] || first[h] === second[3 * u + 1] || first[h] === second[3 * u + 2])
      shared++;
  if (shared > 1) return 0;
  return max(sideDepth(points, first, t, second, u), sideDepth(points, second, u, first, t));
}

/** Marks the triangles that pierce one of a leaf, and those too. Returns whether there are any. */
function markLeaf(points: Reals, corners: Integers, tree: TriangleTree, leaf: i32, isHit: Bytes): bool {
  const found = tree.search(tree.boxOf(tree.leaves + leaf, box));
  let isAny = false;
  for (let t = tree.first[leaf]; t >= 0; t = tree.next[t]) {
    box.around(points, corners, t);
    for (let i = 0; i < found.length; i++) {
      const u = found.items[i];
      if (u <= t || isHit[t] & isHit[u] || !box.meets(other.around(points, corners, u).low, other.high))
        continue;
      if (piercingDepth(points, corners, t, corners, u) <= TOUCHING) continue;
      isHit[t] = isHit[u] = 1;
      isAny = true;
    }
  }
  return isAny;
}

/** 1 for each new triangle that pierces another, or is pierced. */
export function findPiercing(): Bytes {
  const isHit = bytes(halfEdgeCount / 3);
  const tree = new TriangleTree(positions, triangles, isHit.length);
  for (let leaf = 0; leaf < tree.leaves; leaf++) markLeaf(positions, triangles, tree, leaf, isHit);
  return isHit;
}

export function isSourcePiercing(): bool {
  const isHit = bytes(source.count);
  const tree = source.search.tree;
  for (let leaf = 0; leaf < tree.leaves; leaf++)
    if (markLeaf(source.positions, source.triangles, tree, leaf, isHit)) return true;
  return false;
}
