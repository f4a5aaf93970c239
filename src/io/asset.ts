// What a file holds besides its mesh, as far as it takes to draw it and to bake it onto other UVs.
import type { GLTF } from '@gltf-transform/core';
import type { Encoding } from './image/encode.ts';
import { MOST_PIXELS, readHeader } from './image/raster.ts';

export type Wrap = 'repeat' | 'clamp' | 'mirror';

export interface AssetImage {
  /** Its path relative to the model, or a name for messages if it is inside that. */
  name: string;
  /** As a file would hold them. Undefined if that file was not to be had. */
  bytes?: Uint8Array;
  /** If it was baked: its name in a GLB, how its sources were encoded, and its error in dB by area and by old texels. */
  bake?: { title?: string; encoding?: Encoding; psnr: number; psnrByTexels?: number };
}

export interface TextureUse {
  /** Where the material uses it: a path in glTF's JSON, or an MTL's keyword. */
  slot: string;
  /** `color` is sRGB. `normal` holds vectors in the tangent frame; an MTL's may turn out to be heights. */
  kind: 'color' | 'data' | 'normal';
  image: number;
  uvSet: number;
  /** From u, v to the image, both with v up: (a u + b v + c, d u + e v + f). */
  transform: [a: number, b: number, c: number, d: number, e: number, f: number];
  wrap: [u: Wrap, v: Wrap];
  /** Magnified without blending, as pixel art and palettes are. */
  isNearest: boolean;
  /** It follows the new UVs, where any other still needs the old ones. */
  isBaked?: boolean;
  /** The factor on a normal map's slopes. */
  scale?: number;
}

export interface Material {
  name: string;
  /** Linear r, g, b and alpha, which multiply the base colour's texture. */
  color: [number, number, number, number];
  alphaMode: 'OPAQUE' | 'MASK' | 'BLEND';
  textures: TextureUse[];
  /** Its look depends on the tangents themselves, as brushed metal's does, so they must stay as they are. */
  keepsTangents?: boolean;
  /** An MTL's lines for it that name no texture, with one character for each byte. */
  mtlLines?: string[];
}

/** One primitive where one node, or one of its instances, puts it. */
export interface GltfPart {
  mesh: number;
  primitive: number;
  firstVertex: number;
  firstFace: number;
  faceCount: number;
  /** Of its placement. If it is negative, the second and third corners of its faces have changed places. */
  determinant: number;
  /** The materials that KHR_materials_variants can give it. */
  variants: number[];
}

export interface GltfSource {
  /**
   * With its compression undone. It is left out of the published types, so that they need no other package's.
   * @internal
   */
  json: GLTF.IGLTF;
  buffers: Uint8Array[];
  parts: GltfPart[];
  /** The extensions that its geometry was compressed with. */
  compression?: string[];
}

/** It is structured-cloneable. */
export interface Asset {
  materials: Material[];
  /** For each face, its material or -1. */
  faceMaterials: Int32Array;
  images: AssetImage[];
  /** glTF's further UVs: u, v for each vertex. Entry 0 is unused, since those are the mesh's own. */
  uvSets: (Float64Array | undefined)[];
  /** x, y, z, w for each vertex, or zeros where the file gives none. */
  tangents?: Float64Array;
  gltf?: GltfSource;
  /** Material libraries that were named, and were not to be had. */
  missing: string[];
}

export const emptyAsset = (faces: number): Asset => ({
  materials: [],
  faceMaterials: new Int32Array(faces).fill(-1),
  images: [],
  uvSets: [],
  missing: [],
});

/** 0 for an image that is missing, or cannot be decoded as far as its header tells. */
export function pixelsOf(image: AssetImage | undefined): number {
  const { width = 0, height = 0 } = (image?.bytes && readHeader(image.bytes, image.name)) ?? {};
  return width * height > MOST_PIXELS ? 0 : width * height;
}

export const whiteMaterial = (name: string): Material => ({
  name,
  color: [1, 1, 1, 1],
  alphaMode: 'OPAQUE',
  textures: [],
});

/** For the faces that have no material. */
export const PLAIN_MATERIAL = whiteMaterial('none');

export const IDENTITY: TextureUse['transform'] = [1, 0, 0, 0, 1, 0];

/** The textures that glTF and MTL both have, with each one's slot for them. */
export const COMMON_SLOTS = [
  {
    gltf: 'pbrMetallicRoughness/baseColorTexture',
    mtl: 'map_Kd',
    pattern: /baseColorTexture$|diffuseTexture$|^map_kd\b/i,
  },
  { gltf: 'emissiveTexture', mtl: 'map_Ke', pattern: /^emissiveTexture$|^map_ke\b/i },
  { gltf: 'normalTexture', mtl: 'norm', pattern: /^normalTexture$|^(map_)?(norm|bump|kn)/i },
];

export const METAL_SLOT = 'pbrMetallicRoughness/metallicRoughnessTexture';

export const baseColorOf = ({ textures }: Material): TextureUse | undefined =>
  textures.findLast(({ slot }) => COMMON_SLOTS[0].pattern.test(slot));

export const keyOfPart = ({ mesh, primitive }: Pick<GltfPart, 'mesh' | 'primitive'>): string =>
  `${mesh} ${primitive}`;

/** For each primitive, by `keyOfPart`, the use at which it is largest. Rounding does not count. */
export function largestUses(parts: GltfPart[]): Map<string, GltfPart> {
  const largest = new Map<string, GltfPart>();
  for (const part of parts) {
    const known = largest.get(keyOfPart(part));
    if (!known || Math.abs(part.determinant) > 1.001 * Math.abs(known.determinant))
      largest.set(keyOfPart(part), part);
  }
  return largest;
}

export const transformed = (uvs: Float64Array, [a, b, c, d, e, f]: TextureUse['transform']): Float64Array =>
  uvs.map((_, i) => (i % 2 ? d * uvs[i - 1] + e * uvs[i] + f : a * uvs[i] + b * uvs[i + 1] + c));
