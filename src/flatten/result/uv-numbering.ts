import type { Surface } from '../../mesh/surface.ts';
import { BackPatches } from './back-patches.ts';

/** How surface vertices are numbered as UVs: like the mesh vertex they first stand for, or else after those. */
export class UvNumbering {
  /** A UV number for each corner of the mesh. */
  readonly uvIndices: Uint32Array;
  /** The surface vertex of each UV; -1 for a mesh vertex that no face uses. */
  private readonly sources: number[];
  private readonly backs: BackPatches;

  constructor(surface: Surface) {
    const { mesh, cornerVertex, sourceCorner, positions } = surface;
    this.backs = new BackPatches(surface);
    const sources = new Array<number>(mesh.positions.length / 3).fill(-1);
    const numbers = new Int32Array(positions.length / 3).fill(-1);
    this.uvIndices = new Uint32Array(cornerVertex.length);
    // Corners of triangles have the first claim: a face without area may have lent its corners another place.
    for (let h = sourceCorner.length - 1; h >= 0; h--)
      sources[mesh.indices[sourceCorner[h]]] = cornerVertex[sourceCorner[h]];
    for (let corner = 0; corner < cornerVertex.length; corner++) {
      const vertex = cornerVertex[corner];
      const own = mesh.indices[corner];
      if (sources[own] < 0) sources[own] = vertex;
      if (numbers[vertex] < 0) numbers[vertex] = sources[own] === vertex ? own : sources.push(vertex) - 1;
      this.uvIndices[corner] = numbers[vertex];
    }
    for (const [corner, point] of this.backs.pointOfCorner) this.uvIndices[corner] = sources.length + point;
    this.sources = sources;
  }

  /** Unused vertices go where the first used one is, so that they do not widen the map's bounds. */
  uvsOf(points: Float64Array): Float64Array {
    const uvs = new Float64Array(2 * this.sources.length);
    for (let i = 0; i < uvs.length; i++) uvs[i] = points[2 * Math.max(0, this.sources[i >> 1]) + (i & 1)];
    const backs = this.backs.place(points, uvs);
    if (backs.length === 0) return uvs;
    const all = new Float64Array(uvs.length + backs.length);
    all.set(uvs);
    all.set(backs, uvs.length);
    return all;
  }
}
