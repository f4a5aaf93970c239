import { Line3, Vector3 } from 'three';
import { shortestPaths } from '../../../mesh/cut/shortest-paths.ts';
import { spaceDistance } from '../../../mesh/geometry.ts';
import { nextHalfEdge, previousHalfEdge } from '../../../mesh/topology.ts';
import { CREASE_COSINE } from '../model/drawn-mesh.ts';
import type { Model } from '../model/model.ts';
import { bendAt } from '../model/suited-task.ts';
import { interpolate, type SurfacePoint } from './geodesic-disk.ts';

type Edged = Pick<Model, 'joined' | 'surface' | 'shape' | 'twins'>;

/** In radians: how far a loop may turn at a vertex, within the surface; and a crease, where it meets others. */
const MOST_TURN = { loop: 0.6, crease: 0.9 };

/** An edge that only splits a polygon cannot be a seam. */
const isDiagonal = ({ shape: { diagonals } }: Edged, h: number): boolean =>
  Boolean((diagonals?.[(h / 3) | 0] ?? 0) & (1 << ((h + 2) % 3)));

/** The half-edge of a point's face that is nearest to it. */
export function nearestEdge(model: Edged, point: SurfacePoint): number {
  const { positions, triangles } = model.joined;
  const { sourceFace } = model.surface;
  const place = new Vector3(...interpolate(positions, 3, triangles, point));
  let [first, end] = [point.triangle, point.triangle + 1];
  while (sourceFace[first - 1] === sourceFace[point.triangle]) first--;
  while (sourceFace[end] === sourceFace[point.triangle]) end++;
  const distanceTo = (h: number): number => {
    const [a, b] = [h, nextHalfEdge(h)].map((corner) =>
      new Vector3().fromArray(positions, 3 * triangles[corner]),
    );
    return isDiagonal(model, h)
      ? Infinity
      : new Line3(a, b).closestPointToPoint(place, true, new Vector3()).distanceTo(place);
  };
  return Array.from({ length: 3 * (end - first) }, (_, i) => 3 * first + i).reduce((best, h) =>
    distanceTo(h) < distanceTo(best) ? h : best,
  );
}

/** The half-edges of the shortest way along edges from one half-edge to another, with that last one. */
export function edgePath(model: Edged, from: number, to: number): number[] {
  const { positions, triangles, corners } = model.joined;
  const endsOf = (h: number): number[] => [triangles[h], triangles[nextHalfEdge(h)]];
  const lengthOf = (h: number): number =>
    isDiagonal(model, h) ? Infinity : spaceDistance(positions, triangles[h], triangles[nextHalfEdge(h)]);
  const { arrival, goal } = shortestPaths(triangles, corners, lengthOf, endsOf(from), endsOf(to));
  const path = [to];
  for (let h = arrival[goal] ?? -1; h >= 0; h = arrival[triangles[h]]) path.push(h);
  return path;
}

/** The half-edge with which a crease or an edge loop goes on from the end of `h`, if it does. */
function onward(model: Edged, h: number, isCrease: (h: number) => boolean): number | undefined {
  const { positions, triangles, corners } = model.joined;
  const v = triangles[nextHalfEdge(h)];
  const fan = [...corners.entries.subarray(corners.starts[v], corners.starts[v + 1])];
  if (fan.some((each) => model.twins[each] < 0)) return undefined;
  const along = (each: number): Vector3 =>
    new Vector3()
      .fromArray(positions, 3 * triangles[nextHalfEdge(each)])
      .sub(new Vector3().fromArray(positions, 3 * triangles[each]));
  const ways = fan.filter((each) => each !== model.twins[h] && !isDiagonal(model, each));
  if (isCrease(h)) {
    const creases = ways
      .filter(isCrease)
      .sort((a, b) => along(a).angleTo(along(h)) - along(b).angleTo(along(h)));
    return creases.length === 1 ||
      (creases.length > 1 && along(creases[0]).angleTo(along(h)) < MOST_TURN.crease)
      ? creases[0]
      : undefined;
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
export function edgeLoop(model: Edged, start: number): number[] {
  const { twins } = model;
  if (twins[start] < 0) return [];
  const isCrease = (h: number): boolean => Math.cos(bendAt(model, h)) < CREASE_COSINE;
  const isOnCrease = isCrease(start);
  const loop = new Set([start]);
  for (const first of [start, twins[start]]) {
    const next = (h: number): number | undefined => onward(model, h, (each) => isOnCrease && isCrease(each));
    for (let h = next(first); h !== undefined && !loop.has(h) && !loop.has(twins[h]); h = next(h))
      loop.add(h);
  }
  return [...loop];
}
