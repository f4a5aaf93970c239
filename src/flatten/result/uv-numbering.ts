import { gather } from '../../mesh/arrays.ts';
import type { Surface } from '../../mesh/surface.ts';
import { asIntegers } from '../../support/kernels.ts';
import * as wasm from '../wasm/kernels.generated.js';
import { BackPatches } from './back-patches.ts';

/** How surface vertices are numbered as UVs: like the mesh vertex they first stand for, or else after those. */
export class UvNumbering {
  /** A UV number for each corner of the mesh. */
  readonly uvIndices: Uint32Array;
  /** The surface vertex of each UV; the first one for a mesh vertex that no face uses. */
  private readonly sources: Uint32Array;
  private readonly backs: BackPatches;

  constructor(surface: Surface) {
    const { mesh, cornerVertex, sourceCorner, positions } = surface;
    this.backs = new BackPatches(surface);
    const { sources, uvIndices } = wasm.numberUvs({
      indices: asIntegers(mesh.indices),
      cornerVertex,
      sourceCorner,
      meshVertices: mesh.positions.length / 3,
      surfaceVertices: positions.length / 3,
    });
    this.uvIndices = uvIndices;
    for (const [corner, point] of this.backs.pointOfCorner) this.uvIndices[corner] = sources.length + point;
    this.sources = sources;
  }

  /** Unused vertices go where the first used one is, so that they do not widen the map's bounds. */
  uvsOf(points: Float64Array): Float64Array {
    const uvs = gather(points, 2, this.sources);
    const backs = this.backs.place(points, uvs);
    if (backs.length === 0) return uvs;
    const all = new Float64Array(uvs.length + backs.length);
    all.set(uvs);
    all.set(backs, uvs.length);
    return all;
  }
}
