// Paints the look of one mesh on the UVs of another that lies close to it: its colours, and its normals as a normal map.

import type { GLTF } from '@gltf-transform/core';
import { SRGBToLinear } from 'three/src/math/ColorManagement.js';
import type { Asset, Material, TextureUse } from '../../io/asset.ts';
import { withGltfMaterials } from '../../io/gltf/from-mtl.ts';
import { encodePng } from '../../io/image/encode.ts';
import type { WritableMesh } from '../../io/mesh-file.ts';
import type { Warn } from '../../io/writing/losses.ts';
import { gather } from '../../mesh/arrays.ts';
import { signedArea, surfaceArea } from '../../mesh/geometry.ts';
import { faceCount } from '../../mesh/mesh.ts';
import { type Watching, watch } from '../../support/drain.ts';
import { quoteAll } from '../../support/messages.ts';
import { Memo } from '../../support/once.ts';
import { type BakeOptions, imageReader, nameOfSlot, placedPlainly, Triangles } from './bake.ts';
import { barycentricOf, Canvas } from './canvas.ts';
import { BASE_COLOR, CHANNELS, type Channel, EMISSIVE, METAL, NORMAL, unbakedParts } from './channels.ts';
import { decodeNormal, encodeNormal, type Frames, frameAt } from './frames.ts';
import { Sampler, toByte } from './sampler.ts';

/** A triangle of the old mesh, and barycentric coordinates in it. */
export interface Spot {
  triangle: number;
  weights: Float64Array;
}

/** Takes a point of a new triangle, by its second and third barycentric coordinates, to the old mesh. */
export type Locate = (t: number, second: number, third: number) => Spot;

const PLAIN: Material = { name: 'baked', color: [1, 1, 1, 1], alphaMode: 'OPAQUE', textures: [] };
const NO_LOOK: Asset = {
  materials: [],
  faceMaterials: new Int32Array(0),
  images: [],
  uvSets: [],
  missing: [],
};
const ROWS_A_STEP = 32;

/** What one old material shows in one channel. */
interface Paint {
  factor: number[];
  texture?: { use: TextureUse; sampler: Sampler; uvs: Float64Array; frames?: Frames };
}

interface Layer {
  channel: Channel;
  /** By the old material's number plus one, since a face may have none. */
  paints: Paint[];
  data: Uint8Array;
}

/** The old mesh, which is all triangles and has a normal for each corner. */
class Original {
  readonly asset: Asset;
  /** The materials that its faces have, with -1 for none. */
  readonly used: number[];
  /** r, g, b of the last `shade`, or x, y, z for a normal; then alpha. */
  readonly value = new Float64Array(4);
  private readonly triangles: Triangles;
  private readonly colors?: Float64Array;
  private readonly normals: Float64Array;
  private readonly frame = new Float64Array(9);
  private readonly readImage: ReturnType<typeof imageReader>;
  private readonly samplers = new Memo<Sampler>();
  private readonly uvs = new Memo<Float64Array>();
  private readonly frames = new Memo<Promise<Frames>>();

  constructor(
    private readonly mesh: WritableMesh,
    warn: Warn,
  ) {
    this.asset = mesh.asset ?? { ...NO_LOOK, faceMaterials: new Int32Array(faceCount(mesh)).fill(-1) };
    this.used = [...new Set(this.asset.faceMaterials)];
    this.triangles = new Triangles(mesh, this.asset);
    this.readImage = imageReader(this.asset, warn);
    this.colors = mesh.colors && Float64Array.from(mesh.colors, SRGBToLinear);
    this.normals = gather(mesh.normals ?? [], 3, mesh.normalIndices ?? mesh.indices);
  }

  async paintsOf(channel: Channel): Promise<Paint[]> {
    const paints: Paint[] = [];
    for (const m of this.used) {
      const material = this.asset.materials[m] ?? PLAIN;
      const factor = channel.factorOf(material, this.asset.gltf?.json.materials?.[m]);
      paints[m + 1] = { factor, texture: await this.textureOf(channel.useOf(material), channel) };
    }
    return paints;
  }

  /** `texelArea` is how much surface a new texel covers. */
  shade({ channel, paints }: Layer, { triangle: t, weights }: Spot, texelArea: number): void {
    const { value, colors, normals } = this;
    const { positions, indices } = this.mesh;
    const { factor, texture } = paints[this.asset.faceMaterials[t] + 1];
    for (let k = 0; k < 4; k++) value[k] = factor[k];
    if (texture) {
      const { use, sampler, uvs, frames } = texture;
      const pixels =
        (Math.abs(signedArea(uvs, 3 * t, 3 * t + 1, 3 * t + 2)) *
          sampler.image.width *
          sampler.image.height *
          texelArea) /
        surfaceArea(positions, indices[3 * t], indices[3 * t + 1], indices[3 * t + 2]);
      const depth = pixels > 4 && pixels < Infinity ? Math.min(15, Math.floor(Math.log2(pixels) / 2)) : 0;
      const u = weights[0] * uvs[6 * t] + weights[1] * uvs[6 * t + 2] + weights[2] * uvs[6 * t + 4];
      const v = weights[0] * uvs[6 * t + 1] + weights[1] * uvs[6 * t + 3] + weights[2] * uvs[6 * t + 5];
      sampler.sample(sampler.level(depth), u, v, use.wrap, use.isNearest && depth === 0);
      for (let k = 0; k < 4; k++) value[k] *= sampler.texel[k];
      if (frames) {
        frameAt(frames, t, weights[1], weights[2], this.frame);
        decodeNormal(value, this.frame, use.scale ?? 1);
      }
    } else if (channel === NORMAL) {
      for (let k = 0; k < 3; k++)
        value[k] =
          weights[0] * normals[9 * t + k] +
          weights[1] * normals[9 * t + 3 + k] +
          weights[2] * normals[9 * t + 6 + k];
    }
    if (channel !== BASE_COLOR || !colors) return;
    for (let k = 0; k < 3; k++)
      value[k] *=
        weights[0] * colors[3 * indices[3 * t] + k] +
        weights[1] * colors[3 * indices[3 * t + 1] + k] +
        weights[2] * colors[3 * indices[3 * t + 2] + k];
  }

  private async textureOf(use: TextureUse | undefined, channel: Channel): Promise<Paint['texture']> {
    const image = use && (await this.readImage(use.image));
    if (!use || !image) return undefined;
    const [isColor, placing] = [channel.kind === 'color', [use.uvSet, use.transform]];
    const uvs = this.uvs.get(placing, () => this.triangles.oldUvs(use));
    const hasTangents = this.asset.tangents?.every((value, i) => i % 4 < 3 || value !== 0) ?? false;
    return {
      use,
      uvs,
      sampler: this.samplers.get([use.image, isColor], () => new Sampler(image, isColor)),
      frames:
        channel === NORMAL
          ? await this.frames.get(placing, () => this.triangles.frames(uvs, hasTangents))
          : undefined,
    };
  }
}

function* paintLayers(
  canvas: Canvas,
  places: Float64Array,
  frames: Frames,
  original: Original,
  layers: Layer[],
  locate: Locate,
): Generator<number, void> {
  const { size, owners, corners } = canvas;
  const { value } = original;
  const [lines, frame] = [new Float64Array(6), new Float64Array(9)];
  const paintRow = (y: number): void => {
    for (let x = 0, last = -1, texelArea = 0; x < size; x++) {
      const i = y * size + x;
      const t = owners[i];
      if (t < 0) continue;
      if (t !== last) {
        barycentricOf(corners, t, lines);
        texelArea =
          surfaceArea(places, 3 * t, 3 * t + 1, 3 * t + 2) /
          Math.abs(signedArea(corners, 3 * t, 3 * t + 1, 3 * t + 2));
        last = t;
      }
      // A texel just outside its triangle shows the nearest of it.
      const s = lines[0] * (x + 0.5) + lines[1] * (y + 0.5) + lines[2];
      const r = lines[3] * (x + 0.5) + lines[4] * (y + 0.5) + lines[5];
      const whole = Math.max(0, s) + Math.max(0, r) + Math.max(0, 1 - s - r);
      const second = Math.max(0, s) / whole;
      const third = Math.max(0, r) / whole;
      const spot = locate(t, second, third);
      for (const layer of layers) {
        original.shade(layer, spot, texelArea);
        if (layer.channel === NORMAL) {
          frameAt(frames, t, second, third, frame);
          encodeNormal(value, frame, 1);
        }
        const isColor = layer.channel.kind === 'color';
        for (let k = 0; k < 3; k++)
          layer.data[4 * i + k] = toByte(Math.min(1, Math.max(0, value[k])), isColor);
        layer.data[4 * i + 3] = layer.channel === BASE_COLOR ? toByte(Math.min(1, value[3]), false) : 255;
      }
    }
  };
  for (let y = 0; y < size; y++) {
    paintRow(y);
    if (y % ROWS_A_STEP === 0) yield y / size;
  }
}

/**
 * The look of `mesh`, which has UVs and normals, baked from `old`. Its own asset, if any, says which old material is
 * under each face. It gets one material for each way of treating alpha and backs among those.
 */
export async function bakeTransfer(
  mesh: WritableMesh,
  old: WritableMesh,
  locate: Locate,
  options: BakeOptions & Watching,
  warn: Warn,
): Promise<Asset> {
  const { size, padding } = options;
  const original = new Original(
    { ...old, asset: old.asset && (await withGltfMaterials(old.asset, warn)) },
    warn,
  );
  const layers: Layer[] = [];
  const factors = new Map<Channel, number[]>();
  for (const channel of CHANNELS) {
    const paints = await original.paintsOf(channel);
    const [first, ...others] = Object.values(paints);
    const varies =
      channel === NORMAL ||
      (channel === BASE_COLOR && old.colors) ||
      first.texture ||
      others.some(({ factor, texture }) => texture || factor.join() !== first.factor.join());
    if (varies) layers.push({ channel, paints, data: new Uint8Array(4 * size * size) });
    factors.set(channel, varies ? [1, 1, 1, 1] : first.factor);
  }
  const lost = unbakedParts(original.asset, original.used);
  if (lost.length > 0) warn(`left out ${quoteAll(lost)} of the materials, which cannot be baked`, 'left-out');

  const triangles = new Triangles(mesh, NO_LOOK);
  const uvs = triangles.valuesOf(mesh.uvs ?? [], 2, mesh.uvIndices ?? mesh.indices);
  const canvas = new Canvas(size, uvs, () => true);
  const places = triangles.valuesOf(mesh.positions, 3, mesh.indices);
  await watch(
    paintLayers(canvas, places, await triangles.frames(uvs, false), original, layers, locate),
    options,
  );
  const images = [];
  for (const { channel, data } of layers) {
    canvas.raster.data.set(data);
    canvas.bleed(padding);
    images.push({ name: nameOfSlot(channel.slot), bytes: await encodePng(canvas.raster) });
  }

  const textures = layers.map(({ channel: { slot, kind } }, image) => placedPlainly({ slot, kind }, image));
  const under = mesh.asset?.faceMaterials ?? new Int32Array(faceCount(mesh)).fill(-1);
  const modeOf = (m: number): string => {
    const {
      alphaMode = 'OPAQUE',
      alphaCutoff,
      doubleSided = false,
    } = original.asset.gltf?.json.materials?.[m] ?? { doubleSided: true };
    return JSON.stringify({
      alphaMode,
      alphaCutoff: alphaMode === 'MASK' ? alphaCutoff : undefined,
      doubleSided,
    });
  };
  const modes = [...new Set([...new Set(under)].map(modeOf))];
  const [[r, g, b, a], emissive, [, roughnessFactor, metallicFactor]] = [BASE_COLOR, EMISSIVE, METAL].map(
    (channel) => factors.get(channel) ?? [],
  );
  const materials = modes.map(
    (mode, i): Material => ({
      name: modes.length > 1 ? `baked ${i + 1}` : 'baked',
      color: [r, g, b, a],
      alphaMode: JSON.parse(mode).alphaMode,
      textures,
    }),
  );
  const toJson = ({ name, color }: Material, i: number): GLTF.IMaterial => ({
    name,
    ...JSON.parse(modes[i]),
    emissiveFactor: emissive.slice(0, 3),
    pbrMetallicRoughness: { baseColorFactor: color, roughnessFactor, metallicFactor },
  });
  return {
    materials,
    faceMaterials: under.map((m) => modes.indexOf(modeOf(m))),
    images,
    uvSets: [],
    missing: original.asset.missing,
    gltf: {
      json: {
        asset: original.asset.gltf?.json.asset ?? { version: '2.0' },
        materials: materials.map(toJson),
      },
      buffers: [],
      parts: [],
    },
  };
}
