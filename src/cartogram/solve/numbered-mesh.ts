// The background mesh as the solver sees it: its numbering, and how much of each triangle each region covers.

import { signedAreas } from '../../mesh/geometry.ts';
import { type Ring, ringArea, type Shape, shapeArea } from '../geography/polygons.ts';
import { type BisectionMesh, type Leaves, REACH } from './bisection-mesh.ts';

/** Called with a leaf and the signed area of the ring's part of it. If it splits the leaf, clipping goes on. */
type LeafVisitor = (node: number, area: number) => void;

/**
 * Cuts rings into the mesh's triangles by clipping down its tree (Sutherland and Hodgman, 1974). Only areas
 * are wanted, and they depend continuously on the points, so no degenerate position needs a case of its own.
 */
export class RingClipper {
  /** The piece being worked on at each depth. */
  private readonly pieces: Float64Array[] = [];

  constructor(private readonly mesh: BisectionMesh) {}

  clip(ring: Ring, visit: LeafVisitor): void {
    this.divide(-1, ring, ring.length, 0, visit);
  }

  /** Hands the piece of a ring within a node, or with -1 within the whole square, on to its two halves. */
  private divide(node: number, piece: Ring, length: number, depth: number, visit: LeafVisitor): void {
    const { firstChild, corners, points } = this.mesh;
    if (node >= 0 && firstChild[node] < 0) visit(node, ringArea(piece, length));
    // Node `right` lies to the right of the line between two vertices, and the next node to the left.
    const right = node < 0 ? 0 : firstChild[node];
    if (right < 0) return;
    const from = node < 0 ? 0 : corners[3 * node];
    const to = node < 0 ? 2 : corners[3 * right];
    if ((this.pieces[depth]?.length ?? 0) < 2 * length) this.pieces[depth] = new Float64Array(4 * length);
    const kept = this.pieces[depth];
    const x = points[2 * from];
    const y = points[2 * from + 1];
    for (let side = 0; side < 2; side++) {
      const normalX = (1 - 2 * side) * (points[2 * to + 1] - y);
      const normalY = (1 - 2 * side) * (x - points[2 * to]);
      let count = 0;
      let before = normalX * (piece[length - 2] - x) + normalY * (piece[length - 1] - y);
      for (let i = 0, j = length - 2; i < length; j = i, i += 2) {
        const height = normalX * (piece[i] - x) + normalY * (piece[i + 1] - y);
        if (height > 0 !== before > 0) {
          const along = before / (before - height);
          kept[count++] = piece[j] + along * (piece[i] - piece[j]);
          kept[count++] = piece[j + 1] + along * (piece[i + 1] - piece[j + 1]);
        }
        if (height > 0) {
          kept[count++] = piece[i];
          kept[count++] = piece[i + 1];
        }
        before = height;
      }
      if (count > 0) this.divide(right + side, kept, count, depth + 1, visit);
    }
  }
}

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

function coverageOf(mesh: BisectionMesh, leaves: Leaves, regions: Shape[]): Coverage {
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
  for (let r = 0; r < perRegion.length; r++)
    for (let k = starts[r]; k < starts[r + 1]; k++) sums[triangles[k]] += shares[k] * perRegion[r];
  return sums;
}

/**
 * One state of the background mesh, numbered for solving: vertices in the order that the triangles reach them,
 * which is kind to caches, and those on the rim, which stay in place, last.
 */
export class NumberedMesh {
  readonly leaves: Leaves;
  readonly coverage: Coverage;
  /** Three solver vertices for each of the leaves' triangles. */
  readonly triangles: Uint32Array;
  readonly firstFixed: number;
  /** Each triangle's area on the undistorted map. */
  readonly restAreas: Float64Array;
  readonly restPoints: Float64Array;
  /** For each vertex of the mesh, its number in the solver. */
  private readonly numbers: Int32Array;

  constructor(mesh: BisectionMesh, regions: Shape[]) {
    this.leaves = mesh.leaves();
    this.coverage = coverageOf(mesh, this.leaves, regions);
    this.restAreas = new Float64Array(this.leaves.nodes).map((node) => mesh.area(node));
    const numbers = new Int32Array(mesh.vertexCount).fill(-1);
    let [inner, rim] = [0, numbers.length];
    this.triangles = this.leaves.triangles.map((v) => {
      if (numbers[v] < 0) {
        const isOnRim = Math.max(Math.abs(mesh.points[2 * v]), Math.abs(mesh.points[2 * v + 1])) === REACH;
        numbers[v] = isOnRim ? --rim : inner++;
      }
      return numbers[v];
    });
    this.numbers = numbers;
    this.firstFixed = rim;
    this.restPoints = this.toSolverOrder(Float64Array.from(mesh.points));
  }

  toSolverOrder(images: Float64Array): Float64Array {
    const points = new Float64Array(images.length);
    for (let i = 0; i < images.length; i++) points[2 * this.numbers[i >> 1] + (i & 1)] = images[i];
    return points;
  }

  toMeshOrder(points: Float64Array): Float64Array {
    return points.map((_, i) => points[2 * this.numbers[i >> 1] + (i & 1)]);
  }

  regionAreas(points: Float64Array): Float64Array {
    return sumOverRegions(this.coverage, signedAreas(points, this.triangles));
  }
}
