// What a click selects: an edge, a path, a loop, or a region and its outline.

import { Line3, Vector3 } from 'three';
import { ShortestPaths } from '../../../mesh/cut/shortest-paths.ts';
import { edgeLength, nextHalfEdge, previousHalfEdge } from '../../../mesh/topology.ts';
import { greatest } from '../../../support/arrays.ts';
import { faceAt, isCrease } from '../model/drawn-mesh.ts';
import type { Model } from '../model/model.ts';
import type { SettingValues } from '../state/settings.ts';
import { interpolate, type SurfacePoint } from './geodesic-disk.ts';

type FillBound = SettingValues['fillBound'];

/** In radians: how far a loop may turn at a vertex, within the surface; and a crease, where it meets others. */
const MOST_TURN = { loop: 0.6, crease: 0.9 };

/** An edge that only splits a polygon cannot be a seam. */
const isDiagonal = ({ shape: { diagonals } }: Model, h: number): boolean =>
  Boolean((diagonals?.[(h / 3) | 0] ?? 0) & (1 << ((h + 2) % 3)));

const cornerAt = ({ joined }: Model, h: number): Vector3 =>
  new Vector3().fromArray(joined.positions, 3 * joined.triangles[h]);

/** The half-edge of a point's face that is nearest to it. */
export function nearestEdge(model: Model, point: SurfacePoint): number {
  const { positions, triangles } = model.joined;
  const { sourceFace } = model.surface;
  const place = new Vector3(...interpolate(positions, 3, triangles, point));
  let [first, end] = [point.triangle, point.triangle + 1];
  while (sourceFace[first - 1] === sourceFace[point.triangle]) first--;
  while (sourceFace[end] === sourceFace[point.triangle]) end++;
  const distanceTo = (h: number): number => {
    if (isDiagonal(model, h)) return Infinity;
    const edge = new Line3(cornerAt(model, h), cornerAt(model, nextHalfEdge(h)));
    return edge.closestPointToPoint(place, true, new Vector3()).distanceTo(place);
  };
  const halfEdges = Array.from({ length: 3 * (end - first) }, (_, i) => 3 * first + i);
  return greatest(halfEdges, (h) => -distanceTo(h));
}

/** The half-edges of the shortest way along edges from one half-edge to another, with that last one. */
export function edgePath(model: Model, from: number, to: number): number[] {
  const { triangles, corners } = model.joined;
  const endsOf = (h: number): number[] => [triangles[h], triangles[nextHalfEdge(h)]];
  const lengthOf = (h: number): number => (isDiagonal(model, h) ? Infinity : edgeLength(model.joined, h));
  const paths = new ShortestPaths(triangles, corners, lengthOf, endsOf(from));
  const goals = endsOf(to);
  return [to, ...paths.pathTo(paths.update((v) => goals.includes(v)))];
}

/** The half-edge with which a crease or an edge loop goes on from the end of `h`, if it does. */
function onward(model: Model, h: number, isOnCrease: boolean): number | undefined {
  const { triangles, corners } = model.joined;
  const v = triangles[nextHalfEdge(h)];
  const fan = [...corners.entries.subarray(corners.starts[v], corners.starts[v + 1])];
  if (fan.some((each) => model.twins[each] < 0)) return undefined;
  const along = (each: number): Vector3 => cornerAt(model, nextHalfEdge(each)).sub(cornerAt(model, each));
  const ways = fan.filter((each) => each !== model.twins[h] && !isDiagonal(model, each));
  if (isOnCrease) {
    const bend = (way: number): number => along(way).angleTo(along(h));
    const [best, ...others] = ways.filter((way) => isCrease(model, way)).sort((a, b) => bend(a) - bend(b));
    return others.length === 0 || bend(best) < MOST_TURN.crease ? best : undefined;
  }
  // The straightest way has half of the angles round the vertex on each side. Among quads it is the second of three.
  const round: { way: number; angle: number }[] = [];
  let total = 0;
  for (let each = model.twins[h]; round.length < fan.length; each = model.twins[previousHalfEdge(each)]) {
    round.push({ way: each, angle: total });
    total += along(each).angleTo(along(previousHalfEdge(each)).negate());
  }
  const open = round.filter(({ way }) => ways.includes(way));
  if (open.length === 3) return open[1].way;
  const turn = ({ angle }: { angle: number }): number => Math.abs(angle / total - 0.5) * 2 * Math.PI;
  const [best] = open.sort((a, b) => turn(a) - turn(b));
  return best && turn(best) < MOST_TURN.loop ? best.way : undefined;
}

/** The half-edges of the whole crease that a half-edge is on, or else of its edge loop. */
export function edgeLoop(model: Model, start: number): number[] {
  const { twins } = model;
  if (twins[start] < 0) return [];
  const isOnCrease = isCrease(model, start);
  const next = (h: number): number | undefined => onward(model, h, isOnCrease);
  const loop = new Set([start]);
  for (const first of [start, twins[start]]) {
    for (let h = next(first); h !== undefined && !loop.has(h) && !loop.has(twins[h]); h = next(h))
      loop.add(h);
  }
  return [...loop];
}

/** The triangles that can be reached from some others without crossing a half-edge that `isStop`. */
function flood({ twins }: Model, starts: number[], isStop: (h: number) => boolean): Set<number> {
  const reached = new Set(starts);
  for (const t of reached) {
    for (let h = 3 * t; h < 3 * t + 3; h++) {
      const next = Math.floor(twins[h] / 3);
      if (next >= 0 && !reached.has(next) && !isStop(h)) reached.add(next);
    }
  }
  return reached;
}

function stopsOf(model: Model, bound: FillBound, isSeam?: Uint8Array): (h: number) => boolean {
  const { surface, twins, parts } = model;
  const materialAt = (h: number): number => parts.Material.ofFace[faceAt(surface, h)];
  const tests = {
    seams: (h: number): boolean => isSeam?.[h] === 1,
    materials: (h: number): boolean => materialAt(h) !== materialAt(twins[h]),
    creases: (h: number): boolean => faceAt(surface, h) !== faceAt(surface, twins[h]) && isCrease(model, h),
  };
  return bound === 'all' ? (h) => Object.values(tests).some((isStop) => isStop(h)) : tests[bound];
}

/** The faces that can be reached from some triangles without crossing what bounds a fill. */
export function facesToFill(
  model: Model,
  starts: number[],
  bound: FillBound,
  isSeam: Uint8Array,
): Set<number> {
  const triangles = flood(model, starts, stopsOf(model, bound, isSeam));
  return new Set(Array.from(triangles, (t) => model.surface.sourceFace[t]));
}

/**
 * The half-edges round the region that a triangle is in: the paint about it, down to half its strength, or where there is
 * none, what a fill would cover. Seams do not bound it, or marking its outline would change it.
 */
export function regionOutline(model: Model, weights: Float64Array, start: number): number[] {
  const paintAt = (h: number): number => Math.log(weights[faceAt(model.surface, h)]);
  const own = paintAt(3 * start);
  const leavesPaint = (h: number): boolean => !(Math.abs(paintAt(model.twins[h]) / own - 1) < 0.5);
  const region = flood(model, [start], own === 0 ? stopsOf(model, 'all') : leavesPaint);
  return [...region]
    .flatMap((t) => [3 * t, 3 * t + 1, 3 * t + 2])
    .filter((h) => model.twins[h] >= 0 && !region.has((model.twins[h] / 3) | 0));
}
