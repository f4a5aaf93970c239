import type { GLTF } from '@gltf-transform/core';
import { type Asset, COMMON_SLOTS, type Material, METAL_SLOT, type TextureUse } from '../../io/asset.ts';

/** One of the textures that stand in for all of a model's materials. */
export interface Channel {
  /** Its path in a glTF material. */
  slot: string;
  kind: TextureUse['kind'];
  /** r, g, b, a that multiply a material's texture, or stand for it. */
  factorOf(material: Material, json: GLTF.IMaterial): number[];
}

export const ONES = [1, 1, 1, 1];
export const BASE_COLOR: Channel = {
  slot: COMMON_SLOTS[0].gltf,
  kind: 'color',
  factorOf: ({ color }) => color,
};
export const EMISSIVE: Channel = {
  slot: COMMON_SLOTS[1].gltf,
  kind: 'color',
  factorOf: (_, { emissiveFactor = [0, 0, 0] }) => [...emissiveFactor, 1],
};
export const NORMAL: Channel = { slot: COMMON_SLOTS[2].gltf, kind: 'normal', factorOf: () => ONES };
export const METAL: Channel = {
  slot: METAL_SLOT,
  kind: 'data',
  factorOf: (_, { pbrMetallicRoughness: { roughnessFactor = 1, metallicFactor = 1 } = {} }) => [
    1,
    roughnessFactor,
    metallicFactor,
    1,
  ],
};
export const OCCLUSION: Channel = { slot: 'occlusionTexture', kind: 'data', factorOf: () => ONES };
export const CHANNELS = [BASE_COLOR, NORMAL, METAL, EMISSIVE, OCCLUSION];

/** The extensions that hold only numbers for the whole of a material, which a baked one can have too. */
const CARRIED = ['KHR_materials_unlit', 'KHR_materials_emissive_strength'];

export const useOf = ({ textures }: Material, channel: Channel): TextureUse | undefined =>
  textures.findLast(({ slot }) =>
    channel === BASE_COLOR ? COMMON_SLOTS[0].pattern.test(slot) : slot === channel.slot,
  );

/** What no texture can say of a material. Old materials that agree in this become one. */
export function mannerOf({
  alphaMode = 'OPAQUE',
  alphaCutoff,
  doubleSided = false,
  occlusionTexture,
  extensions = {},
}: GLTF.IMaterial): GLTF.IMaterial {
  const { strength = 1 } = occlusionTexture ?? {};
  return {
    alphaMode,
    alphaCutoff: alphaMode === 'MASK' ? alphaCutoff : undefined,
    doubleSided,
    occlusionTexture: strength === 1 ? undefined : { index: 0, strength },
    extensions: Object.fromEntries(
      CARRIED.flatMap((name) => (extensions[name] ? [[name, extensions[name]]] : [])),
    ),
  };
}

/** The textures and glTF extensions of some materials that no channel has a place for. */
export function unbakedParts({ materials, gltf }: Asset, used: number[]): string[] {
  const parts = used.flatMap((m) => [
    ...(materials[m]?.textures ?? [])
      .filter((use) => !CHANNELS.some((channel) => useOf(materials[m], channel) === use))
      .map(({ slot }) => slot.replace(/^.*\//, '')),
    ...Object.keys(gltf?.json.materials?.[m]?.extensions ?? {}).filter((name) => !CARRIED.includes(name)),
  ]);
  return [...new Set(parts)];
}
