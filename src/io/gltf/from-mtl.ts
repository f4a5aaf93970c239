// An MTL's materials as glTF's. glTF keeps opacity in the base colour's image, and roughness and metalness in one
// image, where an MTL has a file for each.

import type { GLTF } from '@gltf-transform/core';
import { SRGBToLinear } from 'three/src/math/ColorManagement.js';
import { quoteAll } from '../../messages.ts';
import { Memo } from '../../support/once.ts';
import type { Asset, AssetImage, Material, TextureUse } from '../asset.ts';
import { baseColorOf, COMMON_SLOTS, METAL_SLOT } from '../asset.ts';
import { decodeImage } from '../image/decode.ts';
import { encodePng } from '../image/encode.ts';
import { hasAlpha, looksLikeNormals, type Raster, readHeader } from '../image/raster.ts';
import { numbersOf } from '../obj/mtl.ts';
import { type Warn, warnOfLosses } from '../writing/losses.ts';

const STRENGTH = 'KHR_materials_emissive_strength';
const ALPHA = 3;

/** A cut-out is clear or solid nearly everywhere, apart from its smoothed edges. */
function alphaModeOf({ data }: Raster): Material['alphaMode'] {
  let [clear, partial] = [0, 0];
  for (let i = ALPHA; i < data.length; i += 4) {
    if (data[i] < 16) clear++;
    else if (data[i] < 240) partial++;
  }
  return 4 * partial > clear ? 'BLEND' : clear > 0 ? 'MASK' : 'OPAQUE';
}

/** Copies one channel into another, of an image at least as large. */
function copyChannel(from: Raster, source: number, to: Raster, target: number): void {
  for (let y = 0; y < to.height; y++) {
    const row = from.width * Math.floor(((y + 0.5) * from.height) / to.height);
    for (let x = 0; x < to.width; x++)
      to.data[4 * (y * to.width + x) + target] =
        from.data[4 * (row + Math.floor(((x + 0.5) * from.width) / to.width)) + source];
  }
}

class Converter {
  readonly lost = new Set<string>();
  /** Hundreds of materials may share their images, which are slow to read. */
  private readonly known = new Memo<Promise<unknown>>();

  constructor(readonly images: AssetImage[]) {}

  async convert(material: Material): Promise<[Material, GLTF.IMaterial]> {
    const find = (pattern: RegExp): TextureUse | undefined =>
      material.textures.findLast(({ slot }) => pattern.test(slot));
    const [base, glow, bump] = [baseColorOf(material), ...[1, 2].map((i) => find(COMMON_SLOTS[i].pattern))];
    const [opacity, rough, metal] = [/^map_d\b/i, /^map_pr\b/i, /^map_pm\b/i].map(find);
    const isHeights = bump && (await this.inspect(bump, looksLikeNormals)) === false;
    for (const use of material.textures)
      if (![base, glow, isHeights ? undefined : bump, opacity, rough, metal].includes(use)) this.lose(use);
    const color = (opacity && (await this.pack([base, base, base, opacity], 'color'))) ?? base;
    const surface = await this.pack([undefined, rough, metal, undefined], 'data');
    const slots: [string, TextureUse | undefined][] = [
      [COMMON_SLOTS[0].gltf, color],
      [COMMON_SLOTS[1].gltf, glow],
      [COMMON_SLOTS[2].gltf, isHeights ? undefined : bump],
      [METAL_SLOT, surface],
    ];
    const { name, bytes = new Uint8Array(0) } = this.images[color?.image ?? -1] ?? {};
    const mayBeClear = color && material.alphaMode === 'OPAQUE' && readHeader(bytes, name)?.format !== 'jpeg';
    const alphaMode = (mayBeClear && (await this.inspect(color, alphaModeOf))) || material.alphaMode;
    const given = numbersOf(material, 'ke');
    // As with Kd, exporters write black beside a texture.
    const light = glow && !given.some((value) => value > 0) ? [1] : given;
    const strength = Math.max(1, ...light);
    // An MTL's texture stands in place of its number, where glTF multiplies the two.
    const factor = (keyword: string, use: TextureUse | undefined, usual: number): number =>
      use && surface ? 1 : Math.min(1, numbersOf(material, keyword)[0] ?? usual);
    const textures = slots.flatMap(([slot, use]) => (use ? { ...use, slot } : []));
    const json: GLTF.IMaterial = {
      name: material.name,
      doubleSided: true,
      alphaMode,
      emissiveFactor: [0, 1, 2].map((k) => SRGBToLinear((light[k] ?? light[0] ?? 0) / strength)),
      pbrMetallicRoughness: {
        baseColorFactor: material.color,
        roughnessFactor: factor('pr', rough, 1),
        metallicFactor: factor('pm', metal, 0),
      },
      extensions: strength > 1 ? { [STRENGTH]: { emissiveStrength: strength } } : undefined,
    };
    return [{ ...material, alphaMode, textures, mtlLines: undefined }, json];
  }

  private lose({ image }: TextureUse): void {
    this.lost.add(this.images[image].name);
  }

  private once<Result>(key: unknown, work: () => Promise<Result>): Promise<Result> {
    return this.known.get(key, work) as Promise<Result>;
  }

  private async read({ image }: TextureUse): Promise<Raster | undefined> {
    const { name, bytes } = this.images[image];
    return bytes && decodeImage(bytes, name).catch(() => undefined);
  }

  private inspect<Result>(use: TextureUse, test: (raster: Raster) => Result): Promise<Result | undefined> {
    return this.once([use.image, test === alphaModeOf], () =>
      this.read(use).then((raster) => raster && test(raster)),
    );
  }

  /** One image with a channel from each texture, and white for the rest. They must lie alike on the model. */
  private pack(uses: (TextureUse | undefined)[], kind: TextureUse['kind']): Promise<TextureUse | undefined> {
    return this.once(uses, async () => {
      const first = uses.find(Boolean);
      const rasters = new Map<TextureUse | undefined, Raster>();
      for (const use of new Set(uses)) {
        const raster = use && String(use.transform) === String(first?.transform) && (await this.read(use));
        if (raster) rasters.set(use, raster);
        else if (use && use.kind !== 'color') this.lose(use);
      }
      if (!first || !rasters.has(first)) return undefined;
      const [width, height] = (['width', 'height'] as const).map((side) =>
        Math.max(...Array.from(rasters.values(), (raster) => raster[side])),
      );
      const packed = { width, height, data: new Uint8Array(4 * width * height).fill(255) };
      for (const [k, use] of uses.entries()) {
        const raster = rasters.get(use);
        if (!use || !raster) continue;
        const named = 'rgbm'.indexOf(/-imfchan (\w)/i.exec(use.slot)?.[1] ?? '?');
        const own = use.kind === 'color' || (k === ALPHA && hasAlpha(raster)) ? k : 1;
        copyChannel(raster, named < 0 || use.kind === 'color' ? own : named, packed, k);
      }
      const name = this.images[first.image].name.replace(/\.\w+$|$/, '.png');
      return { ...first, kind, image: this.images.push({ name, bytes: await encodePng(packed) }) - 1 };
    });
  }
}

/** The asset as if it had come from a glTF without a scene. */
export async function withGltfMaterials(asset: Asset, warn: Warn): Promise<Asset> {
  if (asset.gltf) return asset;
  const converter = new Converter([...asset.images]);
  const used = new Set(asset.faceMaterials);
  const converted: [Material, GLTF.IMaterial][] = [];
  for (const [m, material] of asset.materials.entries())
    converted.push(await converter.convert(used.has(m) ? material : { ...material, textures: [] }));
  const { lost, images } = converter;
  if (lost.size > 0) warnOfLosses([`the textures ${quoteAll([...lost])}, which glTF cannot take`], warn);
  const materials = converted.map(([, json]) => json);
  const extensionsUsed = materials.some(({ extensions }) => extensions) ? [STRENGTH] : [];
  return {
    ...asset,
    images,
    materials: converted.map(([material]) => material),
    gltf: { json: { asset: { version: '2.0' }, materials, extensionsUsed }, buffers: [], parts: [] },
  };
}
