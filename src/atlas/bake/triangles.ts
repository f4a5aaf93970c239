import type { Asset, GltfPart, Material, TextureUse } from '../../io/asset.ts';
import { keyOfPart, largestUses, transformed } from '../../io/asset.ts';
import type { WritableMesh } from '../../io/mesh-file.ts';
import { completeNormals } from '../../io/writing/normals.ts';
import { cornerTangents } from '../../io/writing/tangents.ts';
import { surfaceAreas } from '../../mesh/geometry.ts';
import { cornerFaces, faceCount } from '../../mesh/mesh.ts';
import { triangleCorners } from '../../mesh/planar/polygon.ts';
import { append, concatenated, gather } from '../../support/arrays.ts';
import { Memo, once } from '../../support/once.ts';
import type { Frames } from './frames.ts';

/** The triangles that have texels of their own, loose: each array has an entry for each of their corners. */
export class Triangles {
  /** The mesh's corner of each. */
  readonly corners: Uint32Array;
  readonly faces: Uint32Array;
  /** Runs of triangles whose tangents are found together, as they are again for the file that is written. */
  readonly runs: { first: number; end: number; materials: number[] }[] = [];
  readonly areas = once(() => {
    const vertices = this.corners.map((corner) => this.mesh.indices[corner]);
    return surfaceAreas(this.mesh.positions, vertices);
  });
  /** The same over all the uses of each triangle's mesh. */
  readonly shownAreas = once(() => {
    const { parts = [] } = this.asset.gltf ?? {};
    const [uses, factors] = [largestUses(parts), new Float64Array(faceCount(this.mesh))];
    for (const part of parts) {
      const { firstFace, faceCount: count, determinant } = uses.get(keyOfPart(part)) as GltfPart;
      const factor = Math.abs(part.determinant / determinant) ** (2 / 3);
      for (let face = firstFace; face < firstFace + count; face++) factors[face] += factor;
    }
    return this.areas().map((area, t) => area * (factors[this.faces[t]] || 1));
  });
  private readonly knownUvs = new Memo<Float64Array>();
  private readonly knownFrames = new Memo<Promise<Frames>>();
  private readonly normals = once(() => {
    const { normals, normalIndices } = completeNormals(this.mesh);
    return this.valuesOf(normals, 3, normalIndices);
  });

  constructor(
    readonly mesh: WritableMesh,
    readonly asset: Asset,
  ) {
    const all = triangleCorners(mesh);
    const uses = asset.gltf?.parts.length ? [...largestUses(asset.gltf.parts).values()] : undefined;
    const parts = uses?.map(({ firstFace, faceCount }) =>
      all.subarray(3 * firstFace, 3 * (firstFace + faceCount)),
    );
    this.corners = parts ? concatenated(parts) : all;
    const faceOf = cornerFaces(mesh);
    this.faces = new Uint32Array(this.corners.length / 3).map((_, t) => faceOf[this.corners[3 * t]]);
    const whole = { firstFace: 0, faceCount: this.faces.length, variants: [] };
    for (const { firstFace, faceCount: count, variants } of uses ?? [whole]) {
      const first = this.runs.at(-1)?.end ?? 0;
      const materials = variants.length > 0 ? [asset.faceMaterials[firstFace], ...variants] : [];
      this.runs.push({ first, end: first + count, materials });
    }
  }

  valuesOf(values: ArrayLike<number>, size: number, entries: ArrayLike<number>): Float64Array {
    const sources = this.corners.map((corner) => entries[corner]);
    return gather(values, size, sources);
  }

  /** u, v in a texture's image. */
  oldUvs({ uvSet, transform }: TextureUse): Float64Array {
    const { uvs = [], indices, uvIndices = indices } = this.mesh;
    const [values, entries] = uvSet > 0 ? [this.asset.uvSets[uvSet] ?? [], indices] : [uvs, uvIndices];
    return this.knownUvs.get([uvSet, transform], () =>
      transformed(this.valuesOf(values, 2, entries), transform),
    );
  }

  oldFrames(use: TextureUse): Promise<Frames> {
    return this.knownFrames.get([use.uvSet, use.transform], () => this.frames(this.oldUvs(use), true));
  }

  /** The frames that go with some UVs. With `mayBeGiven`, those that the file gives come first. */
  async frames(uvs: Float64Array, mayBeGiven: boolean): Promise<Frames> {
    const { positions, indices } = this.mesh;
    const [normals, places] = [this.normals(), this.valuesOf(positions, 3, indices)];
    const given = this.valuesOf((mayBeGiven && this.asset.tangents) || [], 4, indices);
    const tangents = Float32Array.from(given);
    for (const { first, end } of this.runs) {
      if (given.subarray(12 * first, 12 * end).every((value, i) => i % 4 < 3 || value !== 0)) continue;
      const run = (values: Float64Array, size: number): Float64Array =>
        values.subarray(3 * size * first, 3 * size * end);
      tangents.set(await cornerTangents(run(places, 3), run(normals, 3), run(uvs, 2)), 12 * first);
    }
    return { normals, tangents };
  }
}

/** A texture of a material, and the triangles that have that material. */
export interface Shown {
  material: Material;
  use: TextureUse;
  group: number[];
}

/** One list of all textures; and further lists for variants, since a triangle can show only one in an image. */
export function shownTextures({ faces, runs, asset }: Triangles, all = asset.materials): Shown[][] {
  const layerOf = new Map<number, number>();
  const rivals = runs.map(({ materials }) => materials).filter((materials) => materials.length > 0);
  for (const material of new Set(rivals.flat())) {
    const others = rivals.filter((materials) => materials.includes(material)).flat();
    const taken = new Set(others.map((other) => layerOf.get(other)));
    let layer = 0;
    while (taken.has(layer)) layer++;
    layerOf.set(material, layer);
  }
  return Array.from({ length: 1 + Math.max(0, ...layerOf.values()) }, (_, layer) => {
    const isHere = (material: number): boolean => (layerOf.get(material) ?? 0) === layer;
    const groups = new Map<number, number[]>();
    for (const { first, end, materials } of runs) {
      for (let t = first; t < end; t++) {
        const m = materials.length > 0 ? (materials.find(isHere) ?? -1) : asset.faceMaterials[faces[t]];
        if (m >= 0 && isHere(m)) append(groups, m, t);
      }
    }
    return [...groups].flatMap(([m, group]) =>
      all[m].textures.map((use) => ({ material: all[m], use, group })),
    );
  });
}
