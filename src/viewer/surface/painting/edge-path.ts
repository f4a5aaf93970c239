import { Line3, Vector3 } from 'three';
import { shortestPaths } from '../../../mesh/cut/shortest-paths.ts';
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
  const lengthOf = (h: number): number =>
    isDiagonal(model, h) ? Infinity : spaceDistance(positions, triangles[h], triangles[nextHalfEdge(h)]);
  const { arrival, goal } = shortestPaths(triangles, corners, lengthOf, endsOf(from), endsOf(to));
  const path = [to];
  for (let h = arrival[goal] ?? -1; h >= 0; h = arrival[triangles[h]]) path.push(h);
  return path;
}
