// Carries every texture of every material from a mesh's old UVs to new ones. The materials share the new layout, so
// they share one image for each kind of texture.

import { SRGBToLinear } from 'three/src/math/ColorManagement.js';
import type { Asset, AssetImage, Material, TextureUse } from '../../io/asset.ts';
import { baseColorOf, COMMON_SLOTS, IDENTITY, pixelsOf } from '../../io/asset.ts';
import { type Encoding, USUAL_QUALITY } from '../../io/image/encode.ts';
import { looksLikeNormals, readHeader } from '../../io/image/raster.ts';
import type { Warn } from '../../io/writing/losses.ts';
import { sum } from '../../support/arrays.ts';
import { Memo, once } from '../../support/once.ts';
import { decodeNormal, encodeNormal, type Frames, frameAt } from './frames.ts';
import { type Brush, type Canvas, type Coat, paintImages } from './paint.ts';
import { imageReader, Sampler, toLevels, uvArea } from './sampler.ts';
import { type Shown, shownTextures, type Triangles } from './triangles.ts';

/** In texels, between the samples of a source that is no finer than they are, of one that is, and of that in a small texture. */
export const SPACING = { coarse: 0.7, fine: 0.6, finest: 0.3 };
const SMALL_SIZE = 1024;
/** In place of an image, where only vertex colours are baked. */
const NO_IMAGE = -1;
const WHITE = { width: 1, height: 1, data: Uint8Array.of(255, 255, 255, 255) };

export function placedPlainly(
  use: Pick<TextureUse, 'slot' | 'kind' | 'isNearest'>,
  image: number,
): TextureUse {
  return { ...use, image, uvSet: 0, transform: IDENTITY, wrap: ['clamp', 'clamp'], isBaked: true };
}

export const nameOfSlot = (slot: string): string =>
  `${slot.replace(/ .*/, '').replace(/^.*\/|^map_|Texture$/gi, '')}.png`;

/** What a baked image takes over from those that went into it: the name of a single one, and the format of most pixels. */
export function heritage(
  { images, gltf }: Asset,
  uses: TextureUse[],
): { title?: string; encoding: Encoding } {
  const distinct = [...new Set(uses.map(({ image }) => image))].filter((image) => images[image]?.bytes);
  const encodings = distinct.map((image): Encoding => {
    const { format = 'png', isLossy } =
      readHeader(images[image].bytes as Uint8Array, images[image].name) ?? {};
    return { format: format === 'tga' ? 'png' : format, quality: isLossy ? USUAL_QUALITY : 100 };
  });
  const votes = encodings.map(({ format }) =>
    sum(distinct.map((image, i) => (encodings[i].format === format ? pixelsOf(images[image]) : 0))),
  );
  const [only] = distinct.length === 1 ? distinct : [];
  const given = gltf?.json.images?.[only];
  return {
    title: given ? given.name : images[only]?.name.replace(/^.*\/|\.\w+$/g, ''),
    encoding: encodings[votes.indexOf(Math.max(...votes))] ?? { format: 'png', quality: 100 },
  };
}

/** Multiplies r, g, b by those of a triangle's corners. */
export function tint(value: Float64Array, rgb: Float64Array, t: number, weights: Float64Array): void {
  for (let k = 0, at = 9 * t; k < 3; k++, at++)
    value[k] *= (1 - weights[1] - weights[2]) * rgb[at] + weights[1] * rgb[at + 3] + weights[2] * rgb[at + 6];
}

/** For a normal map that has to be turned. */
type Turn = { from: Frames; to: Frames; slope: number };

/** The root mean square over all directions, but no more than the triangle spans: a sliver sees no further. */
function pixelsPerTexel(canvas: Canvas, sampler: Sampler, t: number): number {
  const edges = (uvs: Float64Array, width: number, height: number): number[] =>
    [2, 3, 4, 5].map((k) => (uvs[6 * t + k] - uvs[6 * t + (k % 2)]) * (k % 2 ? height : width));
  const [ux, uy, vx, vy] = edges(canvas.uvs, canvas.size, canvas.size);
  const [a, b, c, d] = edges(sampler.uvs, sampler.image.width, sampler.image.height);
  const norm = Math.hypot(a * vy - c * uy, b * vy - d * uy, c * ux - a * vx, d * ux - b * vx);
  return Math.min(norm / Math.abs(ux * vy - uy * vx) / Math.SQRT2, Math.hypot(a, b, c, d)) || 0;
}

/** Paints from a texture on the same triangles. */
function textureBrush(canvas: Canvas, sampler: Sampler, colors?: Float64Array, turn?: Turn): Brush {
  const [{ value, use }, frame] = [sampler, new Float64Array(9)];
  let triangle = 0;
  return {
    begin(t, isFiltered) {
      triangle = t;
      const reach = isFiltered ? pixelsPerTexel(canvas, sampler, t) : 0;
      sampler.aim(t, reach);
      if (reach < 1) return SPACING.coarse;
      return canvas.size > SMALL_SIZE ? SPACING.fine : SPACING.finest;
    },
    paint(weights, levels, at) {
      sampler.sampleAt(weights);
      if (colors) tint(value, colors, triangle, weights);
      if (turn) {
        frameAt(turn.from, triangle, weights, frame);
        decodeNormal(value, frame, turn.slope);
        frameAt(turn.to, triangle, weights, frame);
        encodeNormal(value, frame, turn.slope);
      }
      toLevels(value, use.kind === 'color', levels, at);
    },
  };
}

export interface BakeOptions extends Canvas {
  /** Multiply the base colour by the vertices' colours. */
  bakeColors?: boolean;
  /** How to write an image, given how its sources were. */
  encodingOf(own: Encoding): Encoding;
}

/** The asset with its textures on the canvas's UVs. Baked images follow its own, which only what was not baked still uses. */
export async function bakeAsset(triangles: Triangles, options: BakeOptions, warn: Warn): Promise<Asset> {
  const { mesh, asset } = triangles;
  const readImage = imageReader(asset, warn);
  const images = [...asset.images];
  const colors =
    options.bakeColors && mesh.colors
      ? triangles.valuesOf(mesh.colors, 3, mesh.indices).map(SRGBToLinear)
      : undefined;
  const baseSlot = COMMON_SLOTS[0][asset.gltf ? 'gltf' : 'mtl'];
  const white = placedPlainly({ slot: baseSlot, kind: 'color', isNearest: false }, NO_IMAGE);
  const isUnreadableNormalMap = ({ kind, image }: TextureUse): boolean =>
    kind === 'normal' && !!images[image].bytes && !pixelsOf(images[image]);
  const materials: Material[] = asset.materials.map((material) => ({
    ...material,
    textures: [...material.textures, ...(colors && !baseColorOf(material) ? [white] : [])],
    // A normal map that stays as it is needs the frames that it was made in.
    keepsTangents: material.keepsTangents || material.textures.some(isUnreadableNormalMap),
  }));
  const newFrames = once(() => triangles.frames(options.uvs, false));
  const failed = new Set<number>();

  const coatOf = ({ material, use, group }: Shown): Coat => {
    const isBase = baseColorOf(material) === use;
    const load = async (): Promise<Brush | undefined> => {
      const image = use.image === NO_IMAGE ? WHITE : await readImage(use.image);
      if (!image) return void failed.add(use.image);
      const isTurned =
        use.kind === 'normal' && !material.keepsTangents && (asset.gltf || looksLikeNormals(image));
      const turn = isTurned
        ? { from: await triangles.oldFrames(use), to: await newFrames(), slope: use.scale || 1 }
        : undefined;
      const sampler = new Sampler(image, use, triangles.oldUvs(use));
      return textureBrush(options, sampler, isBase ? colors : undefined, turn);
    };
    const isTransparent = isBase && material.alphaMode !== 'OPAQUE';
    return { triangles: group, readings: [{ ...use, isTransparent }], load };
  };

  const bakeSlot = async (uses: Shown[], canvas: Canvas): Promise<AssetImage> => {
    const oldTexels = new Float64Array(triangles.faces.length);
    for (const { use, group } of uses) {
      const [uvs, pixels] = [triangles.oldUvs(use), pixelsOf(images[use.image])];
      for (const t of group) oldTexels[t] = pixels * Math.min(1, uvArea(uvs, t) || 0);
    }
    const sources = uses.map(({ use }) => use);
    const { title, encoding } = heritage(asset, sources);
    const [encodings, measures] = [[options.encodingOf(encoding)], [triangles.shownAreas(), oldTexels]];
    const [{ bytes, psnrs }] = await paintImages(canvas, uses.map(coatOf), encodings, measures);
    const [psnr, psnrByTexels] = psnrs;
    return { name: nameOfSlot(sources[0].slot), bytes, bake: { title, psnr, psnrByTexels } };
  };

  const baked = new Memo<Promise<number>>();
  const jobs = shownTextures(triangles, materials).flatMap((uses) => {
    // Materials with the same image follow one another, so that it is decoded once.
    const sorted = uses.toSorted((a, b) => a.use.image - b.use.image);
    const slots = new Set(uses.map(({ use }) => use.slot));
    return Array.from(slots, (slot) => sorted.filter(({ use }) => use.slot === slot));
  });
  for (const [done, uses] of jobs.entries()) {
    const onProgress = (share: number): void => options.onProgress?.((done + share) / jobs.length);
    // Occlusion and roughness often share an image, and still can.
    const image = await baked.get(
      uses.map(({ material, use }) => [materials.indexOf(material), { ...use, slot: '' }]),
      async () => images.push(await bakeSlot(uses, { ...options, onProgress })) - 1,
    );
    for (const { material, use } of uses)
      if (!failed.has(use.image))
        material.textures[material.textures.indexOf(use)] = placedPlainly(use, image);
  }
  for (const material of materials)
    material.textures = material.textures.filter(({ image }) => image !== NO_IMAGE);
  return { ...asset, materials, images };
}
