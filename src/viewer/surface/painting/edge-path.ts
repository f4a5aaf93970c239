import FlatQueue from 'flatqueue';
import { Line3, Vector3 } from 'three';
import { spaceDistance } from '../../../mesh/geometry.ts';
import { faceStart } from '../../../mesh/mesh.ts';
import { nextHalfEdge } from '../../../mesh/topology.ts';
import type { Model } from '../model/model.ts';
import { interpolate, type SurfacePoint } from './geodesic-disk.ts';

type Edged = Pick<Model, 'joined' | 'surface'>;

/** An edge that only splits a polygon cannot be a seam. */
function isDiagonal({ surface: { mesh, sourceCorner, sourceFace } }: Edged, h: number): boolean {
  const face = sourceFace[(h / 3) | 0];
  const apart = Math.abs(sourceCorner[h] - sourceCorner[nextHalfEdge(h)]);
  return apart !== 1 && apart !== faceStart(mesh, face + 1) - faceStart(mesh, face) - 1;
}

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
  const reached = new Map(endsOf(from).map((v) => [v, { distance: 0, by: -1 }]));
  const [queue, goals] = [new FlatQueue<number>(), endsOf(to)];
  for (const v of endsOf(from)) queue.push(v, 0);
  let v = queue.pop();
  for (; v !== undefined && !goals.includes(v); v = queue.pop()) {
    for (const h of corners.entries.subarray(corners.starts[v], corners.starts[v + 1])) {
      const next = triangles[nextHalfEdge(h)];
      const distance = (reached.get(v)?.distance ?? 0) + spaceDistance(positions, v, next);
      if (isDiagonal(model, h) || distance >= (reached.get(next)?.distance ?? Infinity)) continue;
      reached.set(next, { distance, by: h });
      queue.push(next, distance);
    }
  }
  const path = [to];
  for (let h = reached.get(v ?? -1)?.by ?? -1; h >= 0; h = reached.get(triangles[h])?.by ?? -1) path.push(h);
  return path;
}
