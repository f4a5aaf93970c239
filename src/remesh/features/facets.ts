// Features are told from noise by the shapes of the triangles beside an edge. So that subdividing a mesh changes nothing,
// coplanar triangles that together make a larger triangle are measured as that one.

import { cornerAngle, cosineOfDegrees } from '../../mesh/geometry.ts';
import type { Triangulation } from '../../mesh/topology.ts';
import { DisjointSets, edgeLength, nextHalfEdge, previousHalfEdge } from '../../mesh/topology.ts';

const COPLANAR = cosineOfDegrees(0.1);
/** In radians: the outline of a flat region has a corner where its edges meet at less than this. */
const STRAIGHT = Math.PI - 0.01;

/** For each half-edge, of the whole triangle that it is on a side of. */
export interface Facets {
  /** The length of that side, and the triangle's height over it. */
  lengths: Float32Array;
  heights: Float32Array;
  /** The cosine of the lesser bend at the other two sides; -1 if both are on the boundary. */
  flattest: Float32Array;
  /** For each triangle, 1 if it is part of a flat region that is more than a triangle. */
  isFlat: Uint8Array;
}

export function measureFacets(mesh: Triangulation, areas: Float64Array, bends: Float32Array): Facets {
  const { positions, triangles, twins } = mesh;
  const [lengths, heights, flattest] = [0, 1, 2].map(() => new Float32Array(twins.length));
  const flatterOf = (h: number, other: number): number =>
    Math.max(twins[h] < 0 ? -1 : bends[h], twins[other] < 0 ? -1 : bends[other]);
  const regions = new DisjointSets(areas.length);
  for (let h = 0; h < twins.length; h++) {
    lengths[h] = edgeLength(mesh, h);
    heights[h] = (2 * areas[(h / 3) | 0]) / lengths[h];
    flattest[h] = flatterOf(nextHalfEdge(h), previousHalfEdge(h));
    if (bends[h] > COPLANAR) regions.join((h / 3) | 0, (twins[h] / 3) | 0);
  }
  const regionAreas = new Float64Array(areas.length);
  for (let t = 0; t < areas.length; t++) regionAreas[regions.find(t)] += areas[t];

  const isFlat = new Uint8Array(areas.length).map((_, t) => Number(regionAreas[regions.find(t)] > areas[t]));
  const isTraced = new Uint8Array(twins.length);
  for (let first = 0; first < twins.length; first++) {
    if (isTraced[first] || bends[first] > COPLANAR || !(flattest[first] > COPLANAR)) continue;
    // Follow the outline of the flat region, and start a new side at each corner.
    const sides: number[][] = [[]];
    for (let h = first; !isTraced[h]; ) {
      isTraced[h] = 1;
      sides[sides.length - 1].push(h);
      const from = triangles[h];
      for (h = nextHalfEdge(h); bends[h] > COPLANAR; ) h = nextHalfEdge(twins[h]);
      if (cornerAngle(positions, triangles[h], from, triangles[nextHalfEdge(h)]) < STRAIGHT) sides.push([]);
    }
    if (sides.length !== 4) continue;
    sides[0].push(...sides.splice(3)[0]);
    const region = regions.find((first / 3) | 0);
    const area = regionAreas[region];
    isFlat[region] = 0;
    sides.forEach((side, k) => {
      const length = side.reduce((total, h) => total + lengths[h], 0);
      const bend = flatterOf(sides[(k + 1) % 3][0], sides[(k + 2) % 3][0]);
      for (const h of side) [lengths[h], heights[h], flattest[h]] = [length, (2 * area) / length, bend];
    });
  }
  return { lengths, heights, flattest, isFlat: isFlat.map((_, t) => isFlat[regions.find(t)]) };
}
