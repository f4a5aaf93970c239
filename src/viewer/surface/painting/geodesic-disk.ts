import FlatQueue from 'flatqueue';
import { spaceDistance } from '../../../mesh/geometry.ts';
import { type Lists, nextHalfEdge, previousHalfEdge } from '../../../mesh/topology.ts';

/** A surface with its seams closed again, so that a brush crosses them. */
export interface JoinedSurface {
  /** x, y, z for each vertex. */
  positions: Float32Array;
  /** Three vertices for each triangle; both sides of a seam use the same ones. */
  triangles: Uint32Array;
  /** The triangle corners at each vertex. */
  corners: Lists;
}

export interface SurfacePoint {
  triangle: number;
  barycentric: [number, number, number];
}

export interface Disk {
  triangles: number[];
  /** For each of `triangles`, how far it is from the centre along the surface. */
  distances: number[];
}

/** A shorter path must gain this share, or rounding would keep vertices going round the queue. */
const LEAST_GAIN = 1e-3;
const VERTICES_PER_STEP = 200;

/** The x, y and z of a surface point, or its x and y when `size` is 2. */
export function interpolate(
  values: ArrayLike<number>,
  size: number,
  triangles: Uint32Array,
  { triangle, barycentric }: SurfacePoint,
): number[] {
  const at = (k: number, axis: number): number =>
    barycentric[k] * values[size * triangles[3 * triangle + k] + axis];
  return Array.from({ length: size }, (_, axis) => at(0, axis) + at(1, axis) + at(2, axis));
}

/**
 * The distance to corner c of a triangle, given those to a and b: the source is unfolded into the triangle's
 * plane (Novotni and Klein). Infinity if the straight path would not come through the edge ab.
 */
function unfoldedDistance(toA: number, toB: number, ab: number, ac: number, bc: number): number {
  const sourceX = (toA * toA - toB * toB + ab * ab) / (2 * ab);
  const sourceDepth = Math.sqrt(toA * toA - sourceX * sourceX);
  const cornerX = (ac * ac - bc * bc + ab * ab) / (2 * ab);
  const cornerHeight = Math.sqrt(ac * ac - cornerX * cornerX);
  const crossing = sourceX + ((cornerX - sourceX) * sourceDepth) / (sourceDepth + cornerHeight);
  if (!(crossing >= 0 && crossing <= ab)) return Infinity;
  return Math.sqrt((cornerX - sourceX) ** 2 + (sourceDepth + cornerHeight) ** 2);
}

/** Finds what lies within a distance of a point, measured along the surface: never through it or over a gap. */
export class GeodesicDisks {
  /** For each vertex; Infinity unless it is among `reached`. */
  private readonly distance: Float64Array;
  private readonly queue = new FlatQueue<number>();
  private reached: number[] = [];

  constructor(readonly surface: JoinedSurface) {
    this.distance = new Float64Array(surface.positions.length / 3).fill(Infinity);
  }

  /**
   * The triangle under `centre` is always in the disk, at distance 0, however large it is. The search yields now
   * and then, and may be given up; only one can be under way.
   */
  *around(centre: SurfacePoint, radius: number): Generator<undefined, Disk> {
    for (const v of this.reached) this.distance[v] = Infinity;
    this.reached = [];
    this.queue.clear();
    const { positions, triangles } = this.surface;
    const [x, y, z] = interpolate(positions, 3, triangles, centre);
    for (const v of triangles.subarray(3 * centre.triangle, 3 * centre.triangle + 3))
      this.offer(v, Math.hypot(positions[3 * v] - x, positions[3 * v + 1] - y, positions[3 * v + 2] - z));
    while (this.advance(radius)) yield;
    return this.collect(centre.triangle, radius);
  }

  /** Returns whether there is more to do. */
  private advance(radius: number): boolean {
    for (let count = 0; count < VERTICES_PER_STEP; count++) {
      const key = this.queue.peekValue();
      if (key === undefined || key > radius) return false;
      const vertex = this.queue.pop() as number;
      if (key === this.distance[vertex]) this.spreadFrom(vertex);
    }
    return true;
  }

  private offer(vertex: number, distance: number): void {
    if (!(distance < this.distance[vertex] * (1 - LEAST_GAIN))) return;
    if (this.distance[vertex] === Infinity) this.reached.push(vertex);
    this.distance[vertex] = distance;
    this.queue.push(vertex, distance);
  }

  private spreadFrom(a: number): void {
    const { positions, triangles, corners } = this.surface;
    const { distance } = this;
    for (let k = corners.starts[a]; k < corners.starts[a + 1]; k++) {
      const b = triangles[nextHalfEdge(corners.entries[k])];
      const c = triangles[previousHalfEdge(corners.entries[k])];
      const ab = spaceDistance(positions, a, b);
      const ac = spaceDistance(positions, a, c);
      const bc = spaceDistance(positions, b, c);
      this.offer(b, Math.min(distance[a] + ab, unfoldedDistance(distance[a], distance[c], ac, ab, bc)));
      this.offer(c, Math.min(distance[a] + ac, unfoldedDistance(distance[a], distance[b], ab, ac, bc)));
    }
  }

  private collect(centre: number, radius: number): Disk {
    const { triangles, corners } = this.surface;
    const { distance } = this;
    const disk: Disk = { triangles: [centre], distances: [0] };
    for (const v of this.reached) {
      for (let k = corners.starts[v]; k < corners.starts[v + 1]; k++) {
        const h = corners.entries[k];
        if (h % 3 !== 0 || h === 3 * centre) continue;
        const mean = (distance[v] + distance[triangles[h + 1]] + distance[triangles[h + 2]]) / 3;
        if (mean > radius) continue;
        disk.triangles.push(h / 3);
        disk.distances.push(mean);
      }
    }
    return disk;
  }
}
