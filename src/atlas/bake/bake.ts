// Carries every texture of every material from a mesh's old UVs to new ones. The materials share the new layout, so
// they share one image for each kind of texture.

import type { Asset, AssetImage, Material, TextureUse } from '../../io/asset.ts';
import { baseColorOf, IDENTITY, largestUses, transformed } from '../../io/asset.ts';
import { decodeImage } from '../../io/image/decode.ts';
import { encodePng } from '../../io/image/encode.ts';
import { looksLikeNormals, type Raster } from '../../io/image/raster.ts';
import type { WritableMesh } from '../../io/mesh-file.ts';
import type { Uvs } from '../../io/writing/apply-map.ts';
import type { Warn } from '../../io/writing/losses.ts';
import { completeNormals } from '../../io/writing/normals.ts';
import { cornerTangents } from '../../io/writing/tangents.ts';
import { concatenated, gather } from '../../mesh/arrays.ts';
import { faceCount, faceStart } from '../../mesh/mesh.ts';
import { triangleCorners } from '../../mesh/planar/polygon.ts';
import { quote } from '../../support/messages.ts';
import { Memo, once } from '../../support/once.ts';
import { Canvas } from './canvas.ts';
import type { Frames } from './frames.ts';
import type { Source } from './resample.ts';
import { resample } from './resample.ts';
import { Sampler } from './sampler.ts';

/** The triangles that have texels of their own, loose: each array has an entry for each of their corners. */
export class Triangles {
  /** The mesh's corner of each. */
  readonly corners: Uint32Array;
  readonly faces: Uint32Array;
  /** Runs of triangles whose tangents are found together, as they are again for the file that is written. */
  readonly runs: { first: number; end: number; materials: number[] }[] = [];
  private readonly normals = once(() => {
    const { normals, normalIndices } = completeNormals(this.mesh);
    return gather(
      normals,
      3,
      this.corners.map((corner) => normalIndices[corner]),
    );
  });

  constructor(
    private readonly mesh: WritableMesh,
    private readonly asset: Asset,
  ) {
    const all = triangleCorners(mesh);
    const uses = asset.gltf?.parts.length ? [...largestUses(asset.gltf.parts).values()] : undefined;
    this.corners = uses
      ? concatenated(
          uses.map(({ firstFace, faceCount }) => all.subarray(3 * firstFace, 3 * (firstFace + faceCount))),
        )
      : all;
    const faceOf = new Uint32Array(mesh.indices.length);
    for (let face = 0; face < faceCount(mesh); face++)
      faceOf.fill(face, faceStart(mesh, face), faceStart(mesh, face + 1));
    this.faces = new Uint32Array(this.corners.length / 3).map((_, t) => faceOf[this.corners[3 * t]]);
    for (const { firstFace, faceCount: count, variants } of uses ?? [
      { firstFace: 0, faceCount: this.faces.length, variants: [] },
    ]) {
      const first = this.runs.at(-1)?.end ?? 0;
      this.runs.push({
        first,
        end: first + count,
        materials: variants.length > 0 ? [asset.faceMaterials[firstFace], ...variants] : [],
      });
    }
  }

  valuesOf(values: ArrayLike<number>, size: number, entries: ArrayLike<number>): Float64Array {
    return gather(
      values,
      size,
      this.corners.map((corner) => entries[corner]),
    );
  }

  oldUvs({ uvSet, transform }: TextureUse): Float64Array {
    const { uvs = [], indices, uvIndices = indices } = this.mesh;
    return transformed(
      uvSet > 0
        ? this.valuesOf(this.asset.uvSets[uvSet] ?? [], 2, indices)
        : this.valuesOf(uvs, 2, uvIndices),
      transform,
    );
  }

  /** The frames that go with some UVs. With `mayBeGiven`, those that the file gives come first. */
  async frames(uvs: Float64Array, mayBeGiven: boolean): Promise<Frames> {
    const { positions, indices } = this.mesh;
    const [normals, places] = [this.normals(), this.valuesOf(positions, 3, indices)];
    const given = this.valuesOf((mayBeGiven && this.asset.tangents) || [], 4, indices);
    const tangents = Float32Array.from(given);
    for (const { first, end } of this.runs) {
      if (given[12 * first + 3] !== 0) continue;
      const run = (values: Float64Array, size: number): Float64Array =>
        values.subarray(3 * size * first, 3 * size * end);
      tangents.set(await cornerTangents(run(places, 3), run(normals, 3), run(uvs, 2)), 12 * first);
    }
    return { normals, tangents };
  }
}

/** For each triangle, its material; and further such lists for variants, since a triangle can show only one in an image. */
function materialLayers({ faces, runs }: Triangles, asset: Asset): Int32Array[] {
  const layerOf = new Map<number, number>();
  const rivals = runs.map(({ materials }) => materials).filter((materials) => materials.length > 0);
  for (const material of new Set(rivals.flat())) {
    const taken = new Set(
      rivals.flatMap((others) =>
        others.includes(material) ? others.map((other) => layerOf.get(other)) : [],
      ),
    );
    let layer = 0;
    while (taken.has(layer)) layer++;
    layerOf.set(material, layer);
  }
  return Array.from({ length: 1 + Math.max(0, ...layerOf.values()) }, (_, layer) => {
    const isHere = (material: number): boolean => (layerOf.get(material) ?? 0) === layer;
    const shown = Int32Array.from(faces, (face) =>
      isHere(asset.faceMaterials[face]) ? asset.faceMaterials[face] : -1,
    );
    for (const { first, end, materials } of runs)
      if (materials.length > 0) shown.fill(materials.find(isHere) ?? -1, first, end);
    return shown;
  });
}

/** Each of the asset's images on first use; undefined, with a warning, if it is missing or cannot be decoded. */
export function imageReader(asset: Asset, warn: Warn): (image: number) => Promise<Raster | undefined> {
  const decoded = new Map<number, Promise<Raster | undefined>>();
  const decode = async ({ name, bytes }: AssetImage): Promise<Raster | undefined> => {
    if (!bytes)
      return void warn(
        `left out the texture ${quote(name)}, which was not found beside the model`,
        'left-out',
      );
    return decodeImage(bytes, name).catch((error) => {
      const fate = asset.gltf?.parts.length ? 'stays on the old UVs, as a further set' : 'was left out';
      return void warn(`${error.message}, so it was not baked, and ${fate}`, 'left-out');
    });
  };
  return (image) => {
    if (!decoded.has(image)) decoded.set(image, decode(asset.images[image]));
    return decoded.get(image) as Promise<Raster | undefined>;
  };
}

export const placedPlainly = (use: Pick<TextureUse, 'slot' | 'kind'>, image: number): TextureUse => ({
  ...use,
  image,
  uvSet: 0,
  transform: IDENTITY,
  wrap: ['clamp', 'clamp'],
  isNearest: false,
  isBaked: true,
});

export interface BakeOptions {
  size: number;
  padding: number;
}

/** The asset with its textures on the map's UVs. Baked images follow its own, which only what was not baked still uses. */
export async function bakeAsset(
  mesh: WritableMesh,
  asset: Asset,
  map: Uvs,
  { size, padding }: BakeOptions,
  warn: Warn,
): Promise<Asset> {
  const triangles = new Triangles(mesh, asset);
  const uvs = triangles.valuesOf(map.uvs, 2, map.uvIndices);
  const readImage = imageReader(asset, warn);
  const images = [...asset.images];
  const materials = asset.materials.map((material) => ({ ...material, textures: [...material.textures] }));
  const newFrames = once(() => triangles.frames(uvs, false));
  const [samplers, oldUvs, oldFrames, bakedImages] = [
    new Memo<Sampler>(),
    new Memo<Float64Array>(),
    new Memo<Promise<Frames>>(),
    new Memo<Promise<number>>(),
  ];

  const sourceOf = async (material: Material, use: TextureUse): Promise<Source | undefined> => {
    const image = await readImage(use.image);
    if (!image) return undefined;
    if (use.kind === 'normal' && !asset.gltf && !looksLikeNormals(image))
      return sourceOf(material, { ...use, kind: 'data' });
    const [isColor, placing] = [use.kind === 'color', [use.uvSet, use.transform]];
    const from = oldUvs.get(placing, () => triangles.oldUvs(use));
    const isTurned = use.kind === 'normal' && !material.keepsTangents;
    return {
      use,
      sampler: samplers.get([use.image, isColor], () => new Sampler(image, isColor)),
      uvs: from,
      isTransparent: material.alphaMode !== 'OPAQUE' && baseColorOf(material) === use,
      frames: isTurned
        ? { from: await oldFrames.get(placing, () => triangles.frames(from, true)), to: await newFrames() }
        : undefined,
    };
  };
  for (const material of materials) {
    // A normal map that stays as it is needs the frames that it was made in.
    for (const { kind, image } of material.textures)
      if (kind === 'normal' && asset.images[image].bytes && !(await readImage(image)))
        material.keepsTangents = true;
  }
  for (const shown of materialLayers(triangles, asset)) {
    const used = [...new Set(shown)].filter((m) => m >= 0);
    for (const slot of new Set(used.flatMap((m) => materials[m].textures.map((use) => use.slot)))) {
      const sources = new Map<number, Source>();
      for (const m of used) {
        const use = materials[m].textures.find((each) => each.slot === slot);
        const source = use && (await sourceOf(materials[m], use));
        if (source) sources.set(m, source);
      }
      if (sources.size === 0) continue;
      // Occlusion and roughness often share an image, and still can.
      const image = await bakedImages.get(
        [...sources].map(([m, { use }]) => [m, { ...use, slot: '' }]),
        async () => {
          const canvas = new Canvas(size, uvs, (t) => sources.has(shown[t]));
          resample(canvas, (t) => sources.get(shown[t]) as Source);
          canvas.bleed(padding);
          return images.push({ name: nameOfSlot(slot), bytes: await encodePng(canvas.raster) }) - 1;
        },
      );
      for (const [m, { use }] of sources)
        materials[m].textures = materials[m].textures.map((each) =>
          each.slot === slot ? placedPlainly(use, image) : each,
        );
    }
  }
  return { ...asset, materials, images };
}

export const nameOfSlot = (slot: string): string =>
  `${slot.replace(/ .*/, '').replace(/^.*\/|^map_|Texture$/gi, '')}.png`;
