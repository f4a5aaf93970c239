// The seams so far, with the shortest paths to them, updated as the seams grow.

import { mixBits } from '../../support/arrays.ts';
import { groupByKey, nextHalfEdge, rimOf } from '../topology.ts';
import * as wasm from '../wasm/kernels.generated.js';
import { ShortestPaths } from './shortest-paths.ts';

/**
 * Edges count as longer or shorter by up to this share, by their number. That settles ties on a symmetric mesh,
 * which rounding would otherwise settle differently for each file format.
 */
const TIE_BREAK = 1e-3;

/** The triangles of the pieces to be cut. */
export interface CutGraph {
  triangles: Uint32Array;
  twins: Int32Array;
  /** The piece of each vertex. */
  pieceOf: Uint32Array;
  /** The length of each half-edge, and the area of each triangle, with every piece scaled to an area of 1. */
  lengths: Float64Array;
  areas: Float64Array;
  /** 1 for half-edges inside a polygon: a face has one UV for each corner, so no seam may cross it. */
  isDiagonal: Uint8Array;
}

/**
 * Seams, and the shortest way to them from every vertex, by Dijkstra's algorithm. A boundary loop counts as one
 * point, so that a way passes it once at most and never cuts a piece in two.
 */
export class SeamTree extends ShortestPaths {
  /** All vertices, in the order in which faces first use them. Unlike their numbers, that survives any format. */
  readonly vertices: Uint32Array;
  /** 1 for both half-edges of an edge that is to be cut. */
  readonly isSeam: Uint8Array;
  /** For each vertex, the boundary half-edge that leaves it, or -1. */
  readonly boundaryEdge: Int32Array;

  constructor(readonly graph: CutGraph) {
    const { triangles, twins, pieceOf, lengths, isDiagonal } = graph;
    super(triangles, groupByKey(triangles, pieceOf.length), (h) =>
      twins[h] < 0 || isDiagonal[h] ? Infinity : lengths[h] * (1 + (TIE_BREAK * mixBits(h)) / 2 ** 31),
    );
    this.vertices = wasm.inOrderOfUse({ entries: triangles, count: pieceOf.length });
    this.isSeam = new Uint8Array(triangles.length);
    this.boundaryEdge = new Int32Array(pieceOf.length).fill(-1);
    for (const h of rimOf(twins)) this.boundaryEdge[triangles[h]] = h;
  }

  /** Measures the ways from these vertices, one for each piece. */
  plant(roots: number[]): void {
    this.distance.fill(Infinity);
    this.arrival.fill(-1);
    for (const root of roots) this.reach(root, 0, -1);
    this.update();
  }

  cut(h: number): void {
    this.isSeam[h] = 1;
    this.isSeam[this.graph.twins[h]] = 1;
  }

  /** Cuts along the way to a vertex, and returns the number of edges on it. Call `update` afterwards. */
  connect(vertex: number): number {
    const { triangles, twins } = this.graph;
    const path = this.pathTo(vertex);
    for (const h of path) {
      if (twins[h] >= 0) this.cut(h);
      this.reach(triangles[nextHalfEdge(h)], 0, -1);
    }
    return path.length;
  }

  /** Shortens the ways that the new seams can shorten. */
  override update(): number {
    return super.update((v) => {
      if (this.boundaryEdge[v] >= 0) this.goRoundLoop(v);
      return false;
    });
  }

  private goRoundLoop(entry: number): void {
    const { triangles, twins } = this.graph;
    if (this.arrival[entry] >= 0 && twins[this.arrival[entry]] < 0) return;
    for (let h = this.boundaryEdge[entry]; ; ) {
      const to = triangles[nextHalfEdge(h)];
      if (to === entry || (this.arrival[to] < 0 && this.distance[to] === 0)) return;
      this.reach(to, this.distance[entry], h);
      h = this.boundaryEdge[to];
    }
  }
}
