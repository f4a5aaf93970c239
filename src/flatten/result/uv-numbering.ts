import potpack from 'potpack';
import { gather } from '../../mesh/arrays.ts';
import { boundsOf } from '../../mesh/geometry.ts';
import { faceStart } from '../../mesh/mesh.ts';
import type { Surface } from '../../mesh/surface.ts';
import { DisjointSets } from '../../mesh/topology.ts';
import { asIntegers } from '../../support/kernels.ts';
import * as wasm from '../wasm/kernels.generated.js';

/** The gap round a patch, over the size of the map. */
const GUTTER = 0.02;

/** The backs of two-sided faces, in connected patches. In the map each is a mirror image of its front, set beside it. */
class BackPatches {
  /** For each corner of a back, its point here. */
  readonly pointOfCorner = new Map<number, number>();
  /** The surface vertex of each point. */
  private readonly vertices: number[];
  private readonly patchOf: number[];

  constructor({ mesh, backFaces, cornerVertex }: Surface) {
    const pointOfVertex = new Map<number, number>();
    const links: [number, number][] = [];
    for (const face of backFaces) {
      const first = faceStart(mesh, face);
      for (let corner = first; corner < faceStart(mesh, face + 1); corner++) {
        const point = pointOfVertex.get(cornerVertex[corner]) ?? pointOfVertex.size;
        pointOfVertex.set(cornerVertex[corner], point);
        this.pointOfCorner.set(corner, point);
        links.push([point, this.pointOfCorner.get(first) as number]);
      }
    }
    this.vertices = [...pointOfVertex.keys()];
    const patches = new DisjointSets(this.vertices.length);
    for (const link of links) patches.join(...link);
    this.patchOf = this.vertices.map((_, point) => patches.find(point));
  }

  /** x, y for each point, to the right of the `fronts`. */
  place(points: Float64Array, fronts: Float64Array): Float64Array {
    const placed = gather(points, 2, this.vertices);
    if (placed.length === 0) return placed;
    const [left, bottom, right, top] = boundsOf(fronts);
    const gap = GUTTER * Math.max(right - left, top - bottom);
    const members = new Map<number, number[]>();
    for (const [point, patch] of this.patchOf.entries())
      if (!members.get(patch)?.push(point)) members.set(patch, [point]);
    const boxes = [...members.values()].map((patch) => {
      const [minX, minY, maxX, maxY] = boundsOf(gather(placed, 2, patch));
      return { patch, maxX, minY, w: maxX - minX + gap, h: maxY - minY + gap, x: 0, y: 0 };
    });
    potpack(boxes);
    for (const { patch, maxX, minY, x, y } of boxes) {
      for (const point of patch) {
        placed[2 * point] = right + gap + x + (maxX - placed[2 * point]);
        placed[2 * point + 1] += bottom + y - minY;
      }
    }
    return placed;
  }
}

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
