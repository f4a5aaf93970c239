// Bakes the materials of one mesh on the UVs of another that lies close to it, and its normals as a normal map.

import type { GLTF } from '@gltf-transform/core';
import { SRGBToLinear } from 'three/src/math/ColorManagement.js';
import type { Asset, AssetImage, Material, TextureUse } from '../../io/asset.ts';
import { COMMON_SLOTS, emptyAsset, METAL_SLOT, PLAIN_MATERIAL, pixelsOf } from '../../io/asset.ts';
import { withGltfMaterials } from '../../io/gltf/from-mtl.ts';
import type { Encoding } from '../../io/image/encode.ts';
import type { WritableMesh } from '../../io/mesh-file.ts';
import type { Warn } from '../../io/writing/losses.ts';
import { faceCount } from '../../mesh/mesh.ts';
import { quoteAll } from '../../messages.ts';
import { countingNumbers, gather, sum } from '../../support/arrays.ts';
import { Memo } from '../../support/once.ts';
import { heritage, nameOfSlot, placedPlainly, SPACING, tint } from './bake.ts';
import { decodeNormal, encodeNormal, type Frames, frameAt } from './frames.ts';
import { type Brush, type Canvas, paintImages } from './paint.ts';
import { imageReader, type ReadImage, Sampler, toLevels, uvArea } from './sampler.ts';
import { Triangles } from './triangles.ts';

/** A triangle of the old mesh, and barycentric coordinates in it. */
export interface Spot {
  triangle: number;
  weights: Float64Array;
}

/** Takes a point of a new triangle, by its second and third barycentric coordinates, to the old mesh. */
export type Locate = (t: number, second: number, third: number) => Spot;

/** For the faces that have no material. glTF's default is a metal, and an open surface needs both of its sides. */
const PLAIN_JSON: GLTF.IMaterial = { doubleSided: true, pbrMetallicRoughness: { metallicFactor: 0 } };
/** Channels share the search for each point of the old mesh, as long as their images have no more pixels than this. */
const MOST_HELD = 2 ** 26;

/** One of the textures that stand in for all of a model's materials. */
interface Channel {
  /** Its path in a glTF material. */
  slot: string;
  kind: TextureUse['kind'];
  /** r, g, b, a that multiply a material's texture, or stand for it. */
  factorOf(material: Material, json: GLTF.IMaterial): number[];
}

const ONES = [1, 1, 1, 1];
const BASE_COLOR: Channel = { slot: COMMON_SLOTS[0].gltf, kind: 'color', factorOf: ({ color }) => color };
const EMISSIVE: Channel = {
  slot: COMMON_SLOTS[1].gltf,
  kind: 'color',
  factorOf: (_, { emissiveFactor = [0, 0, 0] }) => [...emissiveFactor, 1],
};
const NORMAL: Channel = { slot: COMMON_SLOTS[2].gltf, kind: 'normal', factorOf: () => ONES };
const METAL: Channel = {
  slot: METAL_SLOT,
  kind: 'data',
  factorOf: (_, { pbrMetallicRoughness: pbr }) => [1, pbr?.roughnessFactor ?? 1, pbr?.metallicFactor ?? 1, 1],
};
const OCCLUSION: Channel = { slot: 'occlusionTexture', kind: 'data', factorOf: () => ONES };
const CHANNELS = [BASE_COLOR, NORMAL, METAL, EMISSIVE, OCCLUSION];

/** The extensions that hold only numbers for the whole of a material, which a baked one can have too. */
const CARRIED = ['KHR_materials_unlit', 'KHR_materials_emissive_strength'];

const useOf = ({ textures }: Material, channel: Channel): TextureUse | undefined =>
  textures.findLast(({ slot }) =>
    channel === BASE_COLOR ? COMMON_SLOTS[0].pattern.test(slot) : slot === channel.slot,
  );

/** What no texture can say of a material. Old materials that agree in this become one. */
function mannerOf(json: GLTF.IMaterial): GLTF.IMaterial {
  const { alphaMode = 'OPAQUE', alphaCutoff, doubleSided = false, occlusionTexture, extensions = {} } = json;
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
function unbakedParts({ materials, gltf }: Asset, used: number[]): string[] {
  const parts = used.flatMap((m) => [
    ...(materials[m]?.textures ?? [])
      .filter((use) => !CHANNELS.some((channel) => useOf(materials[m], channel) === use))
      .map(({ slot }) => slot.replace(/^.*\//, '')),
    ...Object.keys(gltf?.json.materials?.[m]?.extensions ?? {}).filter((name) => !CARRIED.includes(name)),
  ]);
  return [...new Set(parts)];
}

/** What one old material shows in one channel. */
interface Paint {
  factor: number[];
  use?: TextureUse;
  sampler?: Sampler;
  frames?: Frames;
}

interface Layer {
  channel: Channel;
  /** By the old material's number plus one, since a face may have none. */
  paints: Paint[];
}

/** The layers with their images decoded. */
async function loaded(layers: Layer[], old: Triangles, readImage: ReadImage): Promise<Layer[]> {
  const rasters = new Memo<ReturnType<ReadImage>>();
  const copies = layers.map(({ channel, paints }) => ({
    channel,
    paints: paints.map((paint) => ({ ...paint })),
  }));
  for (const paint of copies.flatMap(({ paints }) => paints)) {
    const { use } = paint;
    const image = use && (await rasters.get(use.image, () => readImage(use.image)));
    if (!use || !image) continue;
    paint.sampler = new Sampler(image, use, old.oldUvs(use));
    if (use.kind === 'normal') paint.frames = await old.oldFrames(use);
  }
  return copies;
}

/** The triangles that are baked on, and the way from them to the old ones. */
interface Destination {
  areas: Float64Array;
  frames: Frames;
  locate: Locate;
}

/** Paints each point as the `old` mesh is at its spot. That is all triangles, and has a normal for each corner. */
function brushOf(old: Triangles, layers: Layer[], { uvs, size }: Canvas, onto: Destination): Brush {
  const { mesh, asset } = old;
  const colors = mesh.colors && gather(mesh.colors, 3, mesh.indices).map(SRGBToLinear);
  const normals = gather(mesh.normals ?? [], 3, mesh.normalIndices ?? mesh.indices);
  const [value, frame] = [new Float64Array(4), new Float64Array(9)];
  let [triangle, texelArea] = [0, 0];
  /** Sets `value` to r, g, b, or to x, y, z for a normal; then alpha. */
  const shade = ({ channel, paints }: Layer, { triangle: t, weights }: Spot): void => {
    const { factor, use, sampler, frames } = paints[asset.faceMaterials[t] + 1];
    for (let k = 0; k < 4; k++) value[k] = factor[k];
    if (sampler) {
      sampler.aim(t, Math.sqrt(sampler.pixelsIn(t) * Math.min(1, texelArea / old.areas()[t])));
      sampler.sampleAt(weights);
      for (let k = 0; k < 4; k++) value[k] *= sampler.value[k];
      if (frames) {
        frameAt(frames, t, weights, frame);
        decodeNormal(value, frame, use?.scale ?? 1);
      }
    } else if (channel === NORMAL) tint(value, normals, t, weights);
    if (channel !== BASE_COLOR) value[3] = 1;
    else if (colors) tint(value, colors, t, weights);
  };
  return {
    begin(t, isFiltered) {
      const texels = uvArea(uvs, t) * size * size;
      [triangle, texelArea] = [t, isFiltered ? onto.areas[t] / Math.max(1, texels) : 0];
      return SPACING.coarse;
    },
    paint(weights, levels, at) {
      const spot = onto.locate(triangle, weights[1], weights[2]);
      for (let i = 0; i < layers.length; i++) {
        shade(layers[i], spot);
        if (layers[i].channel === NORMAL) {
          frameAt(onto.frames, triangle, weights, frame);
          encodeNormal(value, frame, 1);
        }
        toLevels(value, layers[i].channel.kind === 'color', levels, at + 4 * i);
      }
    },
  };
}

const usesOf = ({ paints }: Layer): TextureUse[] => paints.flatMap(({ use }) => use ?? []);

/** Runs of layers whose images can be held at once. */
function inBatches(layers: Layer[], { images }: Asset): Layer[][] {
  const pixelsIn = (batch: Layer[]): number =>
    sum(Array.from(new Set(batch.flatMap(usesOf).map(({ image }) => images[image])), pixelsOf));
  const batches: Layer[][] = [];
  for (const layer of layers) {
    const last = batches.at(-1);
    if (last && pixelsIn([...last, layer]) <= Math.max(MOST_HELD, pixelsIn(last))) last.push(layer);
    else batches.push([layer]);
  }
  return batches;
}

/**
 * The materials of `mesh`, which has UVs and normals, baked from `old`. Its own asset, if any, says which old material
 * is under each face. It gets one material for each manner among those.
 */
export async function bakeTransfer(
  mesh: WritableMesh,
  old: WritableMesh,
  locate: Locate,
  options: Omit<Canvas, 'uvs'>,
  warn: Warn,
): Promise<Asset> {
  const asset = await withGltfMaterials(old.asset ?? emptyAsset(faceCount(old)), warn);
  const jsonOf = (m: number): GLTF.IMaterial => asset.gltf?.json.materials?.[m] ?? PLAIN_JSON;
  const used = [...new Set(asset.faceMaterials)];
  const lost = unbakedParts(asset, used);
  if (lost.length > 0) warn(`left out ${quoteAll(lost)} of the materials, which cannot be baked`, 'left-out');

  // A channel that is the same everywhere stays a factor.
  const layers: Layer[] = [];
  const factors = new Map<Channel, number[]>();
  for (const channel of CHANNELS) {
    const paints: Paint[] = [];
    for (const m of used) {
      const material = asset.materials[m] ?? PLAIN_MATERIAL;
      paints[m + 1] = { factor: channel.factorOf(material, jsonOf(m)), use: useOf(material, channel) };
    }
    const { factor } = paints[used[0] + 1];
    const differs = (paint: Paint): boolean =>
      pixelsOf(asset.images[paint.use?.image ?? -1]) > 0 || paint.factor.join() !== factor.join();
    const varies = channel === NORMAL || (channel === BASE_COLOR && old.colors) || paints.some(differs);
    if (varies) layers.push({ channel, paints });
    factors.set(channel, varies ? ONES : factor);
  }

  const readImage = imageReader(asset, warn);
  // Reading an image that cannot be baked names it.
  for (const { image } of used.flatMap((m) => asset.materials[m]?.textures ?? []))
    if (pixelsOf(asset.images[image]) === 0) await readImage(image);
  const original = new Triangles(old, asset);
  const triangles = new Triangles(mesh, emptyAsset(0));
  const uvs = triangles.valuesOf(mesh.uvs ?? [], 2, mesh.uvIndices ?? mesh.indices);
  const onto = { areas: triangles.areas(), frames: await triangles.frames(uvs, false), locate };
  const isClear = used.some((m) => (jsonOf(m).alphaMode ?? 'OPAQUE') !== 'OPAQUE');
  const readingOf = (layer: Layer): Pick<TextureUse, 'slot' | 'kind' | 'isNearest'> => ({
    slot: layer.channel.slot,
    kind: layer.channel.kind,
    isNearest: layer.channel !== NORMAL && usesOf(layer).some(({ isNearest }) => isNearest),
  });
  const images: AssetImage[] = [];
  for (const batch of inBatches(layers, asset)) {
    const onProgress = (share: number): void =>
      options.onProgress?.((images.length + share * batch.length) / layers.length);
    const canvas = { ...options, uvs, onProgress };
    const brush = brushOf(original, await loaded(batch, original, readImage), canvas, onto);
    const readings = batch.map((layer) => ({
      ...readingOf(layer),
      isTransparent: isClear && layer.channel === BASE_COLOR,
    }));
    const coat = { triangles: countingNumbers(triangles.faces.length), readings, load: async () => brush };
    // The format of the file is not known yet, so nothing may be lost here.
    const encodings = batch.map((): Encoding => ({ format: 'png', quality: 100 }));
    const painted = await paintImages(canvas, [coat], encodings, [triangles.areas()]);
    for (const [i, { bytes, psnrs }] of painted.entries()) {
      const bake = { ...heritage(asset, usesOf(batch[i])), psnr: psnrs[0] };
      images.push({ name: nameOfSlot(batch[i].channel.slot), bytes, bake });
    }
  }

  // Engines look for occlusion on the set that the model had it on.
  const textures = layers.map((layer, image) => ({
    ...placedPlainly(readingOf(layer), image),
    uvSet: layer.channel === OCCLUSION ? (usesOf(layer)[0]?.uvSet ?? 0) : 0,
  }));
  const under = mesh.asset?.faceMaterials ?? new Int32Array(faceCount(mesh)).fill(-1);
  const shown = [...new Set(under)];
  const manners = new Map(shown.map((m) => [m, JSON.stringify(mannerOf(jsonOf(m)))]));
  const distinct = [...new Set(manners.values())];
  const [[r, g, b, a], emissive, [, roughnessFactor, metallicFactor]] = [BASE_COLOR, EMISSIVE, METAL].map(
    (channel) => factors.get(channel) ?? ONES,
  );
  const made = distinct.map((manner, i): GLTF.IMaterial => {
    const merged = shown.filter((m) => manners.get(m) === manner);
    return {
      ...JSON.parse(manner),
      name: (merged.length === 1 && jsonOf(merged[0]).name) || (i > 0 ? `baked ${i + 1}` : 'baked'),
      emissiveFactor: emissive.slice(0, 3),
      pbrMetallicRoughness: { baseColorFactor: [r, g, b, a], roughnessFactor, metallicFactor },
    };
  });
  const extensionsUsed = [...new Set(made.flatMap(({ extensions = {} }) => Object.keys(extensions)))];
  return {
    materials: made.map(
      ({ name = '', alphaMode = 'OPAQUE' }): Material => ({ name, color: [r, g, b, a], alphaMode, textures }),
    ),
    faceMaterials: under.map((m) => distinct.indexOf(manners.get(m) as string)),
    images,
    uvSets: [],
    missing: asset.missing,
    gltf: {
      json: { asset: asset.gltf?.json.asset ?? { version: '2.0' }, materials: made, extensionsUsed },
      buffers: [],
      parts: [],
    },
  };
}
