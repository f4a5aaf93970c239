import { emptyBox, enclose, newBox, type Triangles, TriangleTree } from '../../mesh/spatial/triangle-tree.ts';

/** In bounding-box diagonals: triangles that reach less far through one another only touch. */
export const TOUCHING = 1e-10;

/** How far a side of one triangle reaches through another: the lesser of its two ends' distances from the plane. */
function sideDepth(
  positions: Float64Array,
  sides: Uint32Array,
  i: number,
  face: Uint32Array,
  j: number,
): number {
  const a = 3 * face[j];
  const b = 3 * face[j + 1];
  const c = 3 * face[j + 2];
  const x = positions[a];
  const y = positions[a + 1];
  const z = positions[a + 2];
  const ux = positions[b] - x;
  const uy = positions[b + 1] - y;
  const uz = positions[b + 2] - z;
  const vx = positions[c] - x;
  const vy = positions[c + 1] - y;
  const vz = positions[c + 2] - z;
  const nx = uy * vz - uz * vy;
  const ny = uz * vx - ux * vz;
  const nz = ux * vy - uy * vx;
  const squared = nx * nx + ny * ny + nz * nz;
  let deepest = 0;
  let p = 3 * sides[i + 2];
  let from = nx * (positions[p] - x) + ny * (positions[p + 1] - y) + nz * (positions[p + 2] - z);
  for (let k = 0; k < 3; k++) {
    const q = 3 * sides[i + k];
    const to = nx * (positions[q] - x) + ny * (positions[q + 1] - y) + nz * (positions[q + 2] - z);
    if (from * to < 0 && p !== b && p !== c && q !== b && q !== c) {
      const share = from / (from - to);
      const px = positions[p] + share * (positions[q] - positions[p]) - x;
      const py = positions[p + 1] + share * (positions[q + 1] - positions[p + 1]) - y;
      const pz = positions[p + 2] + share * (positions[q + 2] - positions[p + 2]) - z;
      const s = (nx * (py * vz - pz * vy) + ny * (pz * vx - px * vz) + nz * (px * vy - py * vx)) / squared;
      const r = (nx * (uy * pz - uz * py) + ny * (uz * px - ux * pz) + nz * (ux * py - uy * px)) / squared;
      if (s > 1e-9 && r > 1e-9 && s + r < 1 - 1e-9 && squared > 1e-28)
        deepest = Math.max(deepest, Math.min(Math.abs(from), Math.abs(to)) / Math.sqrt(squared));
    }
    p = q;
    from = to;
  }
  return deepest;
}

/** How far two triangles, given by where their corners start in two lists, reach through one another. */
export function piercingDepth(
  positions: Float64Array,
  first: Uint32Array,
  i: number,
  second: Uint32Array,
  j: number,
): number {
  let shared = 0;
  for (let k = i; k < i + 3; k++)
    if (first[k] === second[j] || first[k] === second[j + 1] || first[k] === second[j + 2]) shared++;
  if (shared > 1) return 0;
  return Math.max(sideDepth(positions, first, i, second, j), sideDepth(positions, second, j, first, i));
}

/** Writes the box of the triangle whose corners start at `i`. */
export function boxOf(
  positions: Float64Array,
  corners: Uint32Array,
  i: number,
  boxes: Float64Array,
  at = 0,
): Float64Array {
  emptyBox(boxes, at);
  for (let k = i; k < i + 3; k++) enclose(boxes, at, positions, corners[k]);
  return boxes;
}

function boxesMeet(boxes: Float64Array, a: number, b: number): boolean {
  for (let k = 0; k < 3; k++)
    if (boxes[a + k] > boxes[b + 3 + k] || boxes[b + k] > boxes[a + 3 + k]) return false;
  return true;
}

/** 1 for each triangle that pierces another, or is pierced. With `isOneEnough`, it stops at the first pair. */
export function findPiercing(
  mesh: Triangles,
  tree = new TriangleTree(mesh),
  isOneEnough = false,
): Uint8Array {
  const { positions, triangles } = mesh;
  const isHit = new Uint8Array(triangles.length / 3);
  const [boxes, box] = [new Float64Array(6 * isHit.length), newBox()];
  for (let t = 0; t < isHit.length; t++) boxOf(positions, triangles, 3 * t, boxes, 6 * t);
  // One search serves all the triangles of a leaf.
  for (let leaf = 0; leaf < tree.leaves; leaf++) {
    for (let k = 0; k < 6; k++) box[k] = tree.boxes[6 * (tree.leaves + leaf) + k];
    for (let n = tree.search(box) - 1; n >= 0; n--) {
      const u = tree.found[n];
      for (let t = tree.first[leaf]; t >= 0; t = tree.next[t]) {
        if (u <= t || isHit[t] & isHit[u] || !boxesMeet(boxes, 6 * t, 6 * u)) continue;
        if (piercingDepth(positions, triangles, 3 * t, triangles, 3 * u) <= TOUCHING) continue;
        isHit[t] = isHit[u] = 1;
        if (isOneEnough) return isHit;
      }
    }
  }
  return isHit;
}
