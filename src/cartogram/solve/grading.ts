// Where the background mesh is fine: at first by what the regions are, and later by what the map has done.

import { boundsOf } from '../../mesh/geometry.ts';
import { sum } from '../../support/arrays.ts';
import { polygonArea, type Shape, shapeArea } from '../geography/polygons.ts';
import { BisectionMesh } from './bisection-mesh.ts';
import { type NumberedMesh, RingClipper } from './numbered-mesh.ts';

/** The first mesh has at least this many triangles on the land, before and after it is resized. */
const LAND_TRIANGLES = 200;
/** And this many for the area of any region, so that each can be sized apart from its neighbours. */
const REGION_TRIANGLES = 2;
/** A sliver gets no more than about this many along its length, or their number would have no bound. */
const SLIVER_TRIANGLES = 32;
/** Islands with less than this share of their region ride along with the sea. */
const MINOR_ISLAND = 0.05;
/** How much a kink shows on a border, inside a region and at sea. */
const [ON_BORDER, INLAND, AT_SEA] = [1, 0.4, 0.15];
/** A kink shows more on a small region, by this power of its share of the map. */
const SIZE_POWER = 0.15;
/** Regions under this share of the mean are too small to look at, and count as if they had it. */
const SMALLEST_SEEN = 0.03;

export function gradedMesh(regions: Shape[], targets: Float64Array): BisectionMesh {
  const mesh = new BisectionMesh();
  const clipper = new RingClipper(mesh);
  const coarsest = sum(targets) / LAND_TRIANGLES;
  regions.forEach((region, r) => {
    const regionArea = shapeArea(region);
    const areas = region.map(polygonArea);
    const mainland = areas.reduce((most, area) => Math.max(most, area));
    region.forEach(([outline], p) => {
      const isMajor = areas[p] >= Math.min(mainland, MINOR_ISLAND * regionArea);
      const [minX, minY, maxX, maxY] = boundsOf(outline);
      const extent = Math.max(maxX - minX, maxY - minY);
      const limit = Math.min(
        coarsest * Math.min(1, regionArea / targets[r]),
        isMajor ? Math.max(regionArea / REGION_TRIANGLES, (extent / SLIVER_TRIANGLES) ** 2) : Infinity,
      );
      clipper.clip(outline, (node, part) => {
        if (mesh.area(node) > limit && part > 1e-9 * areas[p]) mesh.split(node);
      });
    });
  });
  return mesh;
}

/** How far a leaf's linear map, carried on into its neighbours, misses their far corners. */
function kink(mesh: BisectionMesh, images: Float64Array, node: number): number {
  const { points, corners, neighbours } = mesh;
  const a = 2 * corners[3 * node];
  const b = 2 * corners[3 * node + 1];
  const c = 2 * corners[3 * node + 2];
  const perSquare = 1 / (2 * mesh.area(node));
  const legX = perSquare * (points[b] - points[a]);
  const legY = perSquare * (points[b + 1] - points[a + 1]);
  let most = 0;
  for (let k = 3 * node; k < 3 * node + 3; k++) {
    if (neighbours[k] < 0) continue;
    const far = 2 * corners[neighbours.indexOf(node, 3 * neighbours[k])];
    const towardsB = (points[far] - points[a]) * legX + (points[far + 1] - points[a + 1]) * legY;
    const towardsC = (points[far + 1] - points[a + 1]) * legX - (points[far] - points[a]) * legY;
    const towardsA = 1 - towardsB - towardsC;
    const x = towardsA * images[a] + towardsB * images[b] + towardsC * images[c] - images[far];
    const y =
      towardsA * images[a + 1] + towardsB * images[b + 1] + towardsC * images[c + 1] - images[far + 1];
    most = Math.max(most, x * x + y * y);
  }
  return Math.sqrt(most);
}

/** For each triangle, how much a kink of unit length would show. */
function visibility({ coverage, restAreas }: NumberedMesh, targets: Float64Array): Float64Array {
  const total = sum(targets);
  const visible = new Float64Array(restAreas.length).fill(AT_SEA / Math.sqrt(total));
  targets.forEach((target, r) => {
    const size = Math.sqrt(total) * Math.max(target / total, SMALLEST_SEEN / targets.length) ** SIZE_POWER;
    for (let k = coverage.starts[r]; k < coverage.starts[r + 1]; k++) {
      const t = coverage.triangles[k];
      visible[t] = Math.max(visible[t], (coverage.shares[k] < 1 - 1e-6 ? ON_BORDER : INLAND) / size);
    }
  });
  return visible;
}

/**
 * Splits the triangles where the map has kinks larger than `tolerance`, as a share of its size, but no more
 * than the worst `most` of them. Returns whether there were any.
 */
export function splitAtKinks(
  mesh: BisectionMesh,
  level: NumberedMesh,
  images: Float64Array,
  targets: Float64Array,
  tolerance: number,
  most: number,
): boolean {
  const { nodes } = level.leaves;
  const kinks = visibility(level, targets).map((visible, t) => visible * kink(mesh, images, nodes[t]));
  const threshold = Math.max(tolerance, kinks.toSorted().at(-1 - Math.floor(most)) ?? 0);
  const before = mesh.vertexCount;
  nodes.forEach((node, t) => {
    if (kinks[t] <= threshold) return;
    mesh.split(node);
    const child = mesh.firstChild[node];
    if (child < 0 || kinks[t] <= 1.5 * threshold) return;
    mesh.split(child);
    mesh.split(child + 1);
  });
  return mesh.vertexCount > before;
}
