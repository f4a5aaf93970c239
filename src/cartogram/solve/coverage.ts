import { type Shape, shapeArea } from '../geography/polygons.ts';
import type { BisectionMesh, Leaves } from './bisection-mesh.ts';
import { RingClipper } from './clip.ts';

/** Parts of a region smaller than this share of it are rounding errors. */
const NEGLIGIBLE = 1e-13;

/**
 * How much of each triangle each region covers. A map that is linear on each triangle keeps these shares, so a
 * region's area is always the same weighted sum of triangle areas.
 */
export interface Coverage {
  /** Region r owns entries `starts[r]` up to `starts[r + 1]`. */
  starts: Uint32Array;
  triangles: Uint32Array;
  shares: Float64Array;
}

export function coverageOf(mesh: BisectionMesh, leaves: Leaves, regions: Shape[]): Coverage {
  const clipper = new RingClipper(mesh);
  const starts = new Uint32Array(regions.length + 1);
  const triangles: number[] = [];
  const shares: number[] = [];
  const areas = new Float64Array(leaves.nodes.length);
  const touched: number[] = [];
  const add = (node: number, area: number): void => {
    touched.push(leaves.triangleOf[node]);
    areas[leaves.triangleOf[node]] += area;
  };
  regions.forEach((region, r) => {
    for (const ring of region.flat()) clipper.clip(ring, add);
    const least = NEGLIGIBLE * shapeArea(region);
    for (const t of touched) {
      if (areas[t] > least) {
        triangles.push(t);
        shares.push(areas[t] / mesh.area(leaves.nodes[t]));
      }
      areas[t] = 0;
    }
    touched.length = 0;
    starts[r + 1] = triangles.length;
  });
  return { starts, triangles: Uint32Array.from(triangles), shares: Float64Array.from(shares) };
}

/** For each region, the sum of a quantity over its parts of the triangles. */
export function sumOverRegions(
  { starts, triangles, shares }: Coverage,
  perTriangle: Float64Array,
  sums: Float64Array = new Float64Array(starts.length - 1),
): Float64Array {
  for (let r = 0; r < sums.length; r++) {
    let total = 0;
    for (let k = starts[r]; k < starts[r + 1]; k++) total += shares[k] * perTriangle[triangles[k]];
    sums[r] = total;
  }
  return sums;
}

/** For each triangle, the sum of a quantity over the regions in it, each by its share: the transpose. */
export function spreadOverTriangles(
  { starts, triangles, shares }: Coverage,
  perRegion: Float64Array,
  sums: Float64Array,
): Float64Array {
  sums.fill(0);
  for (let r = 0; r < perRegion.length; r++) {
    for (let k = starts[r]; k < starts[r + 1]; k++) sums[triangles[k]] += shares[k] * perRegion[r];
  }
  return sums;
}
