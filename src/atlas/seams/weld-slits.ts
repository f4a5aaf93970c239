import { isUnfolded } from '../../flatten/result/density-error.ts';
import { planeDistance, signedArea } from '../../mesh/geometry.ts';
import { DisjointSets, nextHalfEdge, previousHalfEdge } from '../../mesh/topology.ts';
import type { FlatIsland } from '../islands/island.ts';
import { cutAlong, genusOf, vertexCountOf } from '../islands/island.ts';

/** A slit has bought nothing where its sides lie closer than this, over the height of the triangles on them. */
const CLOSED = 0.03;

/**
 * Closes the seams whose sides have stayed together in the map, as they do across a flat face between corners that
 * cancel. `mayWeld` gives, for a half-edge of the uncut surface, the one across it or -1.
 */
export function weldSlits(island: FlatIsland, mayWeld: (source: number) => number): FlatIsland {
  const { triangles, twins, source, points } = island;
  const boundary = new Map<number, number>();
  for (let h = twins.indexOf(-1); h >= 0; h = twins.indexOf(-1, h + 1)) boundary.set(source[h], h);
  const welded = twins.slice();
  const copies = new DisjointSets(vertexCountOf(island));
  const heightOf = (h: number): number =>
    signedArea(points, triangles[h], triangles[nextHalfEdge(h)], triangles[previousHalfEdge(h)]) /
    Math.max(
      planeDistance(points, triangles[h], triangles[nextHalfEdge(h)]),
      planeDistance(points, triangles[h], triangles[previousHalfEdge(h)]),
    );
  let count = 0;
  for (const h of boundary.values()) {
    const twin = boundary.get(mayWeld(source[h])) ?? -1;
    if (twin < h) continue;
    const ends = [
      [triangles[h], triangles[nextHalfEdge(twin)]],
      [triangles[twin], triangles[nextHalfEdge(h)]],
    ];
    const gap = 2 * CLOSED * Math.min(heightOf(h), heightOf(twin));
    if (ends.some(([a, b]) => planeDistance(points, a, b) > gap)) continue;
    for (const [a, b] of ends) copies.join(a, b);
    [welded[h], welded[twin]] = [twin, h];
    count++;
  }
  if (count === 0) return island;
  const joined = { ...island, triangles: triangles.map((v) => copies.find(v)), twins: welded };
  const [result] = cutAlong(joined, new Uint8Array(twins.length));
  const isSound = result.outlines[0] && genusOf(result) === 0 && isUnfolded(result.points, result.triangles);
  return isSound ? result : island;
}
