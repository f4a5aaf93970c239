import potpack from 'potpack';
import { boundsOf } from '../../mesh/geometry.ts';
import { faceStart, type Surface } from '../../mesh/mesh.ts';
import { connectedPieces, listsByKey } from '../../mesh/topology.ts';
import { concatenated, gather } from '../../support/arrays.ts';
import { asIntegers } from '../../support/kernels.ts';
import * as wasm from '../wasm/kernels.generated.js';

/** The gap round a patch, over the size of the map. */
const GUTTER = 0.02;

/** Sets the mirror image of each patch of `backs` to the right of the `fronts`, in place. */
function placeBeside(backs: Float64Array, patches: Uint32Array[], fronts: Float64Array): void {
  const [left, bottom, right, top] = boundsOf(fronts);
  const gap = GUTTER * Math.max(right - left, top - bottom);
  const boxes = patches.map((patch) => {
    const [minX, minY, maxX, maxY] = boundsOf(gather(backs, 2, patch));
    return { patch, maxX, minY, w: maxX - minX + gap, h: maxY - minY + gap, x: 0, y: 0 };
  });
  potpack(boxes);
  for (const { patch, maxX, minY, x, y } of boxes) {
    for (const point of patch) {
      backs[2 * point] = right + gap + x + (maxX - backs[2 * point]);
      backs[2 * point + 1] += bottom + y - minY;
    }
  }
}

/** How surface vertices are numbered as UVs: like the mesh vertex they first stand for, or else after those. */
export class UvNumbering {
  /** A UV number for each corner of the mesh. */
  readonly uvIndices: Uint32Array;
  /** The surface vertex of each UV; the first one for a mesh vertex that no face uses. */
  private readonly sources: Uint32Array;
  /** The backs of two-sided faces have UVs of their own: the surface vertex of each, and their connected patches. */
  private readonly backs: number[];
  private readonly patches: Uint32Array[];

  constructor({ mesh, cornerVertex, sourceCorner, positions, backFaces }: Surface) {
    const { sources, uvIndices } = wasm.numberUvs({
      indices: asIntegers(mesh.indices),
      cornerVertex,
      sourceCorner,
      meshVertices: mesh.positions.length / 3,
      surfaceVertices: positions.length / 3,
    });
    const backOf = new Map<number, number>();
    const links: number[] = [];
    for (const face of backFaces) {
      const first = faceStart(mesh, face);
      for (let corner = first; corner < faceStart(mesh, face + 1); corner++) {
        const back = backOf.get(cornerVertex[corner]) ?? backOf.size;
        backOf.set(cornerVertex[corner], back);
        uvIndices[corner] = sources.length + back;
        links.push(back, back, uvIndices[first] - sources.length);
      }
    }
    const { ofVertex, count } = connectedPieces(Uint32Array.from(links), backOf.size);
    [this.uvIndices, this.sources] = [uvIndices, sources];
    [this.backs, this.patches] = [[...backOf.keys()], listsByKey(ofVertex, count)];
  }

  /** Unused vertices go where the first used one is, so that they do not widen the map's bounds. */
  uvsOf(points: Float64Array): Float64Array {
    const uvs = gather(points, 2, this.sources);
    if (this.backs.length === 0) return uvs;
    const backs = gather(points, 2, this.backs);
    placeBeside(backs, this.patches, uvs);
    return concatenated([uvs, backs]);
  }
}
