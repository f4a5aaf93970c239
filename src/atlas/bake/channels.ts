import type { GLTF } from '@gltf-transform/core';
import type { Asset, Material, TextureUse } from '../../io/asset.ts';
import { baseColorOf, COMMON_SLOTS } from '../../io/asset.ts';

/** One of the textures that stand in for all of a model's materials. */
export interface Channel {
  /** Its path in a glTF material. */
  slot: string;
  kind: TextureUse['kind'];
  useOf(material: Material): TextureUse | undefined;
  /** r, g, b, a that multiply a material's texture, or stand for it. `json` is there for a glTF's material. */
  factorOf(material: Material, json?: GLTF.IMaterial): number[];
}

const matching =
  (pattern: RegExp) =>
  (material: Material): TextureUse | undefined =>
    material.textures.find(({ slot }) => pattern.test(slot));
const emissiveOf = matching(COMMON_SLOTS[1].pattern);

export const BASE_COLOR: Channel = {
  slot: COMMON_SLOTS[0].gltf,
  kind: 'color',
  useOf: baseColorOf,
  factorOf: ({ color }) => color,
};
export const EMISSIVE: Channel = {
  slot: COMMON_SLOTS[1].gltf,
  kind: 'color',
  useOf: emissiveOf,
  factorOf: (_, json) => [...(json?.emissiveFactor ?? [0, 0, 0]), 1],
};
export const METAL: Channel = {
  slot: 'pbrMetallicRoughness/metallicRoughnessTexture',
  kind: 'data',
  useOf: matching(/metallicRoughnessTexture$/),
  factorOf: (_, json) => [
    1,
    json?.pbrMetallicRoughness?.roughnessFactor ?? 1,
    json ? (json.pbrMetallicRoughness?.metallicFactor ?? 1) : 0,
    1,
  ],
};
const OCCLUSION: Channel = {
  slot: 'occlusionTexture',
  kind: 'data',
  useOf: matching(/^occlusionTexture$/),
  factorOf: () => [1, 1, 1, 1],
};
export const NORMAL: Channel = {
  slot: COMMON_SLOTS[2].gltf,
  kind: 'normal',
  useOf: matching(COMMON_SLOTS[2].pattern),
  factorOf: () => [1, 1, 1, 1],
};
export const CHANNELS = [BASE_COLOR, NORMAL, METAL, EMISSIVE, OCCLUSION];

/** The textures and glTF extensions of some materials that no channel has a place for. */
export function unbakedParts({ materials, gltf }: Asset, used: number[]): string[] {
  const parts = used.flatMap((m) => [
    ...(materials[m]?.textures ?? [])
      .filter((use) => !CHANNELS.some(({ useOf }) => useOf(materials[m]) === use))
      .map(({ slot }) => slot.replace(/^.*\/| .*/g, '')),
    ...Object.keys(gltf?.json.materials?.[m]?.extensions ?? {}),
  ]);
  return [...new Set(parts)];
}
