import type { GLTF } from '@gltf-transform/core';
import { counted, quoteAll } from '../../messages.ts';
import { sum } from '../../support/arrays.ts';
import type { AssetImage, Material, TextureUse, Wrap } from '../asset.ts';
import { findImage } from '../mesh-file.ts';
import { extension, type GltfFile, unescapePath } from './gltf-file.ts';

const COLOR_SLOT = /(color|emissive|diffuse|specularGlossiness)Texture$/i;
const WRAPS: Record<number, Wrap> = { 33071: 'clamp', 33648: 'mirror' };
const NEAREST = 9728;

export interface TextureInfo extends GLTF.ITextureInfo {
  scale?: number;
}

interface TextureTransform {
  offset?: number[];
  rotation?: number;
  scale?: number[];
  texCoord?: number;
}

/** Every texture that a material uses, by its path. Extensions all name theirs as the core does. */
export function textureInfos(owner: object, path = ''): [slot: string, info: TextureInfo][] {
  return Object.entries(owner).flatMap(([key, value]): [string, TextureInfo][] => {
    if (typeof value !== 'object' || value === null || key === 'extras') return [];
    return key.endsWith('Texture') && 'index' in value
      ? [[path + key, value]]
      : textureInfos(value, `${path}${key}/`);
  });
}

/** KHR_texture_transform's matrix, between coordinates whose v points up. */
function matrixOf(transform: TextureTransform): TextureUse['transform'] {
  const { offset: [x, y] = [0, 0], rotation = 0, scale: [u, v] = [1, 1] } = transform;
  const [cosine, sine] = [Math.cos(rotation), Math.sin(rotation)];
  return [u * cosine, -v * sine, x + v * sine, u * sine, v * cosine, 1 - y - v * cosine];
}

function textureUse(file: GltfFile, slot: string, info: TextureInfo): TextureUse | [] {
  const { json } = file;
  const texture = file.entry(json.textures, info.index, 'texture');
  const others = Object.values(texture.extensions ?? {}).map((each) => (each as GLTF.ITexture)?.source);
  const image = [texture.source, ...others].find((source) => source !== undefined);
  if (image === undefined) return [];
  file.entry(json.images, image, 'image');
  const sampler = texture.sampler === undefined ? {} : file.entry(json.samplers, texture.sampler, 'sampler');
  const transform = extension<TextureTransform>(info, 'KHR_texture_transform');
  const isNormal = /normalTexture$/i.test(slot);
  return {
    slot,
    kind: isNormal ? 'normal' : COLOR_SLOT.test(slot) ? 'color' : 'data',
    image,
    uvSet: transform.texCoord ?? info.texCoord ?? 0,
    transform: matrixOf(transform),
    wrap: [WRAPS[sampler.wrapS ?? 0] ?? 'repeat', WRAPS[sampler.wrapT ?? 0] ?? 'repeat'],
    isNearest: sampler.magFilter === NEAREST,
    scale: info.scale,
  };
}

export function readMaterials(file: GltfFile): Material[] {
  return (file.json.materials ?? []).map((material, m) => {
    const glossy = extension<{ diffuseFactor: number[] }>(material, 'KHR_materials_pbrSpecularGlossiness');
    const [r, g, b, a] = glossy.diffuseFactor ??
      material.pbrMetallicRoughness?.baseColorFactor ?? [1, 1, 1, 1];
    return {
      name: String(material.name || `material ${m + 1}`),
      color: [r, g, b, a],
      alphaMode: material.alphaMode ?? 'OPAQUE',
      keepsTangents: material.extensions?.KHR_materials_anisotropy !== undefined,
      textures: textureInfos(material).flatMap(([slot, info]) => textureUse(file, slot, info)),
    };
  });
}

export async function readImages(file: GltfFile): Promise<AssetImage[]> {
  const images: AssetImage[] = [];
  for (const [i, { uri, bufferView, name }] of (file.json.images ?? []).entries()) {
    if (uri === undefined || uri.startsWith('data:')) {
      const bytes = uri ? file.embedded(uri) : await file.bytesOf(file.view(bufferView));
      images.push({ name: String(name || `image ${i + 1}`), bytes });
    } else images.push(await findImage(unescapePath(uri), file.options));
  }
  return images;
}

/** What equimap itself writes where a mesh has no material, which is not worth a warning when it is read again. */
const isPlain = ({ pbrMetallicRoughness, doubleSided: _, ...rest }: GLTF.IMaterial): boolean =>
  Object.keys(rest).length === 0 && JSON.stringify(pbrMetallicRoughness) === '{"metallicFactor":0}';

/** Words for what a mesh does not hold of the file. */
export function describeContents(json: GLTF.IGLTF): string[] {
  const { materials = [], nodes = [], meshes = [] } = json;
  const primitives = meshes.flatMap((mesh) => mesh.primitives ?? []);
  const attributes = new Set(primitives.flatMap((primitive) => Object.keys(primitive.attributes ?? {})));
  // Whatever loses a texture names it, and its UVs go with it.
  for (const material of materials)
    for (const [, { texCoord }] of textureInfos(material)) attributes.delete(`TEXCOORD_${texCoord}`);
  const further = [...attributes].filter(
    (name) => !/^(POSITION|NORMAL|TEXCOORD_0|COLOR_0|JOINTS_.*|WEIGHTS_.*)$/.test(name),
  );
  const hasAlpha = primitives.some(
    ({ attributes }) => json.accessors?.[attributes?.COLOR_0]?.type === 'VEC4',
  );
  const { lights } = extension<{ lights: unknown[] }>(json, 'KHR_lights_punctual');
  const counts: [count: number | undefined, item: string][] = [
    [materials.filter((material) => !isPlain(material)).length, 'material'],
    [json.images?.length, 'texture'],
    [nodes.length > 1 || nodes[0]?.name ? nodes.length : 0, 'node'],
    [json.skins?.length, 'skin'],
    [sum(meshes.map((mesh) => mesh.primitives?.[0]?.targets?.length ?? 0)), 'morph target'],
    [json.animations?.length, 'animation'],
    [json.cameras?.length, 'camera'],
    [lights?.length, 'light'],
    [(json.scenes?.length ?? 1) - 1, 'further scene'],
  ];
  return [
    ...counts.flatMap(([count = 0, item]) => (count > 0 ? counted(count, item) : [])),
    ...(further.length > 0 ? [`the attributes ${quoteAll(further)}`] : []),
    ...(hasAlpha ? ['the alpha of vertex colours'] : []),
  ];
}
