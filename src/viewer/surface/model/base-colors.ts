import { LinearToSRGB } from 'three/src/math/ColorManagement.js';
import { decodeImage } from '../../../engine/files.ts';
import type { Asset, TextureUse, WritableMesh } from '../../../engine/vocabulary.ts';
import { baseColorOf, transformed } from '../../../engine/vocabulary.ts';
import { quote } from '../../../messages.ts';
import type { Triangulation } from './drawn-mesh.ts';

/** Every WebGL 2 device of the last decade takes a texture this large. */
const LARGEST_IMAGE = 4096;

export interface BaseColorTexture extends Pick<TextureUse, 'wrap' | 'isNearest'> {
  /** Its top row comes first. */
  bitmap: ImageBitmap;
}

/** The colours that a model came with. */
export interface BaseColors {
  /** For each triangle corner: sRGB bytes from its material and its vertex, and its place in its texture. */
  colors: Uint8Array;
  uvs: Float32Array;
  textures: BaseColorTexture[];
  /** Runs of corners with one of those, or with -1. */
  runs: { start: number; count: number; texture: number }[];
}

type DrawnMaterial = { color: number[]; texture: number; uvs?: Float64Array; entries: ArrayLike<number> };

/** As it is stored, and no larger than can be drawn. */
export async function bitmapOf(source: ImageBitmapSource): Promise<ImageBitmap> {
  const full = await createImageBitmap(source, { premultiplyAlpha: 'none' });
  const scale = LARGEST_IMAGE / Math.max(full.width, full.height);
  if (scale >= 1) return full;
  const [resizeWidth, resizeHeight] = [full.width, full.height].map((side) =>
    Math.max(1, Math.floor(scale * side)),
  );
  const options = { resizeWidth, resizeHeight, resizeQuality: 'high', premultiplyAlpha: 'none' } as const;
  return createImageBitmap(full, options).finally(() => full.close());
}

async function decode(
  { name, bytes }: Asset['images'][number],
  warnings: string[],
): Promise<ImageBitmap | undefined> {
  if (!bytes) {
    warnings.push(`the texture ${quote(name)} is not shown; drop it on the page`);
    return undefined;
  }
  try {
    // Browsers do not know TGA.
    return await bitmapOf(new Blob([bytes as BlobPart])).catch(async () => {
      const { data, width, height } = await decodeImage(bytes, name);
      return bitmapOf(new ImageData(new Uint8ClampedArray(data), width, height));
    });
  } catch (error) {
    warnings.push(`a texture is not shown: ${(error as Error).message}`);
    return undefined;
  }
}

/** Undefined if the model has no colours. */
export async function baseColorsOf(
  { mesh: given, sourceCorner, sourceFace }: Triangulation,
  warnings: string[],
): Promise<BaseColors | undefined> {
  const mesh: WritableMesh = given;
  const { asset, indices, uvIndices = indices } = mesh;
  if (!asset?.materials.length && !mesh.colors) return undefined;
  const bitmaps = new Map<number, ImageBitmap | undefined>();
  const textures: BaseColorTexture[] = [];
  const materials: DrawnMaterial[] = [];
  for (const material of asset?.materials ?? []) {
    const use = baseColorOf(material);
    const set = use && (use.uvSet === 0 ? mesh.uvs : asset?.uvSets[use.uvSet]);
    if (asset && use && set && !bitmaps.has(use.image))
      bitmaps.set(use.image, await decode(asset.images[use.image], warnings));
    const bitmap = use && set && bitmaps.get(use.image);
    materials.push({
      color: material.color.map(LinearToSRGB),
      texture: bitmap ? textures.push({ bitmap, wrap: use.wrap, isNearest: use.isNearest }) - 1 : -1,
      uvs: bitmap && transformed(set as Float64Array, use.transform),
      entries: use?.uvSet ? indices : uvIndices,
    });
  }
  const [colors, uvs] = [new Uint8Array(3 * sourceCorner.length), new Float32Array(2 * sourceCorner.length)];
  const runs: BaseColors['runs'] = [];
  sourceCorner.forEach((corner, h) => {
    const material = materials[asset?.faceMaterials[sourceFace[(h / 3) | 0]] ?? -1];
    for (let k = 0; k < 3; k++)
      colors[3 * h + k] =
        255 * Math.min(1, (material?.color[k] ?? 1) * (mesh.colors?.[3 * indices[corner] + k] ?? 1)) + 0.5;
    if (material?.uvs) {
      uvs[2 * h] = material.uvs[2 * material.entries[corner]];
      uvs[2 * h + 1] = 1 - material.uvs[2 * material.entries[corner] + 1];
    }
    const texture = material?.texture ?? -1;
    if (runs.at(-1)?.texture !== texture) runs.push({ start: h, count: 0, texture });
    runs[runs.length - 1].count++;
  });
  return textures.length > 0 || colors.some((byte) => byte < 255)
    ? { colors, uvs, textures, runs }
    : undefined;
}
