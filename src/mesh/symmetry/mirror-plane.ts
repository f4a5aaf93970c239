// Finds a mesh's plane of symmetry: exactly, where its vertices come in pairs. fit-mirror.ts fits one to any surface.
import { boxOf, dot3, normalized, plus, pointAt, spaceDistance, type Vector3, ZERO } from '../geometry.ts';

/** The points p with p · `normal` = `offset`. The normal is a unit vector. */
export interface Plane {
  normal: Vector3;
  offset: number;
}

/** How far a vertex may lie from the image of its partner, over the mesh's extent and its median edge. Files round their coordinates. */
const PAIRED = { ofExtent: 2e-4, ofEdge: 0.05 };
const PROBES = 200;
/** A plane that pairs this share of the vertices ends the search. A figure that holds a sword has only most of them. */
const [ALL, MOST] = [0.98, 0.6];
const MOST_BISECTORS = 24;

export const heightOver = ({ normal, offset }: Plane, point: Vector3): number => dot3(normal, point) - offset;
export const reflected = (plane: Plane, point: Vector3): Vector3 =>
  plus(point, plane.normal, -2 * heightOver(plane, point));

export function planeThrough(point: Vector3, across: Vector3): Plane {
  const normal = normalized(across);
  return { normal, offset: dot3(normal, point) };
}

/** In the order in which they are preferred as a plane's normal. */
export const AXES: Vector3[] = [
  [1, 0, 0],
  [0, 0, 1],
  [0, 1, 0],
];

/** Gives the first of the nearest vertices within `reach` of a point, or -1. */
function vertexFinder(positions: Float64Array, origin: Vector3, reach: number): (point: Vector3) => number {
  const count = positions.length / 3;
  const heads = new Int32Array(2 ** Math.ceil(Math.log2(2 * count))).fill(-1);
  const next = new Int32Array(count);
  const cell = (value: number, k: number): number => Math.floor((value - origin[k]) / (8 * reach) + 0.37);
  const slot = (x: number, y: number, z: number): number =>
    (Math.imul(x, 73856093) ^ Math.imul(y, 19349663) ^ Math.imul(z, 83492791)) & (heads.length - 1);
  for (let v = count - 1; v >= 0; v--) {
    const at = slot(cell(positions[3 * v], 0), cell(positions[3 * v + 1], 1), cell(positions[3 * v + 2], 2));
    next[v] = heads[at];
    heads[at] = v;
  }
  return ([px, py, pz]) => {
    let best = -1;
    let least = reach * reach;
    for (let x = cell(px - reach, 0); x <= cell(px + reach, 0); x++)
      for (let y = cell(py - reach, 1); y <= cell(py + reach, 1); y++)
        for (let z = cell(pz - reach, 2); z <= cell(pz + reach, 2); z++)
          for (let v = heads[slot(x, y, z)]; v >= 0; v = next[v]) {
            const gap =
              (positions[3 * v] - px) ** 2 +
              (positions[3 * v + 1] - py) ** 2 +
              (positions[3 * v + 2] - pz) ** 2;
            if (gap < least) [best, least] = [v, gap];
          }
    return best;
  };
}

/** A mirror keeps the distance from the centre, so it exchanges a vertex with one of the few that are as far out. */
function* bisectors(positions: Float64Array, probes: number[], reach: number): Generator<Plane> {
  const count = positions.length / 3;
  let centre = ZERO;
  for (let v = 0; v < count; v++) centre = plus(centre, pointAt(positions, v), 1 / count);
  const radii = new Float64Array(count).map((_, v) => Math.hypot(...plus(pointAt(positions, v), centre, -1)));
  const outermost = probes.toSorted((a, b) => radii[b] - radii[a]);
  // Any one of them may lie in the plane.
  for (const v of [0, 0.1, 0.3, 0.5].map((rank) => outermost[Math.floor(rank * probes.length)])) {
    const point = pointAt(positions, v);
    const ways = Array.from(radii.keys())
      .filter((other) => Math.abs(radii[other] - radii[v]) < reach)
      .sort((a, b) => Math.abs(radii[a] - radii[v]) - Math.abs(radii[b] - radii[v]))
      .slice(0, MOST_BISECTORS)
      .map((other) => plus(pointAt(positions, other), point, -1));
    for (const way of ways)
      if (Math.hypot(...way) > 100 * reach) yield planeThrough(plus(point, way, 0.5), way);
  }
}

export interface ExactMirror {
  plane: Plane;
  /** For each vertex, the first one at its own place, and the first one at its image or -1. */
  places: Int32Array;
  images: Int32Array;
}

/** The plane in which most vertices have a partner, if there is one. */
export function findExactMirror(positions: Float64Array, triangles: Uint32Array): ExactMirror | undefined {
  const count = positions.length / 3;
  const { middle, extent } = boxOf(positions);
  const edges = new Float64Array(PROBES).map((_, i) => {
    const h = 3 * Math.floor((i * triangles.length) / 3 / PROBES);
    return spaceDistance(positions, triangles[h], triangles[h + 1]);
  });
  const reach = Math.min(PAIRED.ofExtent * extent, PAIRED.ofEdge * edges.sort()[PROBES / 2] || Infinity);
  const vertexAt = vertexFinder(positions, middle, reach);
  const probes = Array.from({ length: Math.min(count, PROBES) }, (_, i) =>
    count <= PROBES ? i : Math.floor(count * ((i * 0.618034) % 1)),
  );
  let best: { plane?: Plane; share: number } = { share: MOST };
  const consider = (planes: Iterable<Plane>): void => {
    for (const plane of planes) {
      let [tried, paired] = [0, 0];
      for (const v of probes) {
        const point = pointAt(positions, v);
        if (Math.abs(heightOver(plane, point)) < reach) continue;
        if (vertexAt(reflected(plane, point)) >= 0) paired++;
        if (++tried > 2 * paired + 10) break;
      }
      if (paired > best.share * tried) best = { plane, share: paired / tried };
      if (best.share >= ALL) return;
    }
  };
  consider([middle, ZERO].flatMap((point) => AXES.map((axis) => planeThrough(point, axis))));
  if (best.share < ALL) consider(bisectors(positions, probes, reach));
  const { plane } = best;
  if (!plane) return undefined;
  const places = new Int32Array(count).map((_, v) => vertexAt(pointAt(positions, v)));
  const images = places.map((_, v) => vertexAt(reflected(plane, pointAt(positions, v))));
  return { plane, places, images };
}
