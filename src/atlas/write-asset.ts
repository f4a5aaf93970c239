// Writes a model with its materials: converts them for the format, bakes their textures onto new UVs, and encodes it all.

import { type Asset, type AssetImage, emptyAsset, PLAIN_MATERIAL, type TextureUse } from '../io/asset.ts';
import { withGltfMaterials } from '../io/gltf/from-mtl.ts';
import { mergeMaterials } from '../io/gltf/merge.ts';
import { decodeImage } from '../io/image/decode.ts';
import { type Encoding, encodeImage, USUAL_QUALITY } from '../io/image/encode.ts';
import { readHeader } from '../io/image/raster.ts';
import { fileNameOf, OUTPUT_FORMATS, type OutputFormat, type WritableMesh } from '../io/mesh-file.ts';
import { encodeMtl } from '../io/obj/write-mtl.ts';
import { encodeObj } from '../io/obj/write-obj.ts';
import { extensionOf } from '../io/signatures.ts';
import { applyMap } from '../io/writing/apply-map.ts';
import { describeProperties, describeStatements, type Warn, warnOfLosses } from '../io/writing/losses.ts';
import { writeMesh } from '../io/writing/write-mesh.ts';
import { faceCount } from '../mesh/mesh.ts';
import { validateMesh } from '../mesh/validate.ts';
import { EquimapError, quote, quoteAll } from '../messages.ts';
import { concatenate, type NamedBytes } from '../support/bytes.ts';
import { bakeAsset } from './bake/bake.ts';
import { decibels } from './bake/paint.ts';
import { imageReader } from './bake/sampler.ts';
import { Triangles } from './bake/triangles.ts';
import { checkAssetOptions } from './settings.ts';
import type { AssetFiles, AssetOptions, BakedTexture } from './types.ts';
import { BLURRED_PSNR, UNWRAP_DEFAULTS } from './types.ts';

interface Writing {
  mesh: WritableMesh;
  format: OutputFormat;
  options: AssetOptions;
  warn: Warn;
}

/** What a format keeps of a glTF's contents when it is written with materials, but without the scene. */
const withoutMaterials = (contents: string[] = []): string[] =>
  contents.filter((words) => !/^[\d,]+ (material|texture)/.test(words));

/** Vertex colours need a material on every face, to hold their texture. */
function withMaterialEverywhere(asset: Asset): Asset {
  if (!asset.faceMaterials.includes(-1)) return asset;
  const { materials, faceMaterials, gltf } = asset;
  return {
    ...asset,
    materials: [...materials, { ...PLAIN_MATERIAL, name: 'baked' }],
    faceMaterials: faceMaterials.map((m) => (m < 0 ? materials.length : m)),
    gltf: gltf && {
      ...gltf,
      json: { ...gltf.json, materials: [...(gltf.json.materials ?? []), { name: 'baked' }] },
    },
  };
}

/** Beside an OBJ a baked image is a PNG, since programs rely on its name. */
function chooseEncoding(own: Encoding, format: OutputFormat, options: AssetOptions): Encoding {
  const { textureFormat = format === 'glb' ? own.format : 'png', textureQuality } = options;
  return {
    format: textureFormat,
    quality: textureQuality ?? (textureFormat === own.format ? own.quality : USUAL_QUALITY),
  };
}

/** An image that was not baked just now, in the format that is due. glTF has no place for a TGA. */
async function recoded(image: AssetImage, format: OutputFormat, options: AssetOptions): Promise<AssetImage> {
  const { name, bytes, bake } = image;
  const header = bytes && readHeader(bytes, name);
  if (!header) return image;
  const isTga = header.format === 'tga';
  const own: Encoding = { format: header.format === 'tga' ? 'png' : header.format, quality: USUAL_QUALITY };
  const encoding = chooseEncoding(bake?.encoding ?? own, bake ? format : 'glb', options);
  const isRequantized = options.textureQuality !== undefined && encoding.format !== 'png';
  if (isTga ? format !== 'glb' && !options.textureFormat : encoding.format === own.format && !isRequantized)
    return image;
  const raster = await decodeImage(bytes, name);
  const encoded = await encodeImage(raster, encoding);
  if (!bake) return { name, bytes: encoded };
  const { data } = await decodeImage(encoded, name);
  const loss =
    data.reduce((total, level, i) => total + (level - raster.data[i]) ** 2, 0) / (0.75 * data.length);
  const psnr = decibels(loss + 255 ** 2 / 10 ** (bake.psnr / 10));
  return { name, bytes: encoded, bake: { ...bake, psnr } };
}

/** The asset as it will be written: baked, or else with its images recoded; and merged if that is asked. */
async function finishAsset(given: Asset, { mesh, format, options, warn }: Writing): Promise<Asset> {
  const { map, uvSet = 0, bakeColors, onProgress, signal } = options;
  const complete = bakeColors ? withMaterialEverywhere(given) : given;
  let asset = format === 'glb' ? await withGltfMaterials(complete, warn) : complete;
  if (map && uvSet === 0) {
    const { size = UNWRAP_DEFAULTS.size, padding = UNWRAP_DEFAULTS.padding } = map.report ?? {};
    const triangles = new Triangles(mesh, asset);
    const uvs = triangles.valuesOf(map.uvs, 2, map.uvIndices);
    const encodingOf = (own: Encoding): Encoding => chooseEncoding(own, format, options);
    const baking = { size, padding, uvs, bakeColors, encodingOf, onProgress, signal };
    asset = await bakeAsset(triangles, baking, warn);
  } else {
    const [images, readImage] = [[...asset.images], imageReader(asset, warn)];
    const used = asset.materials.flatMap(({ textures }) => textures.map((use) => use.image));
    for (const image of new Set(used)) {
      // Reading a missing image names it.
      if (!images[image].bytes) await readImage(image);
      images[image] = await recoded(images[image], format, options);
    }
    asset = { ...asset, images };
  }
  return options.mergeMaterials ? mergeMaterials(asset) : asset;
}

async function encodeAsset(finished: Asset, name: string, writing: Writing): Promise<NamedBytes[]> {
  const { mesh, format, options, warn } = writing;
  const { map, uvSet = 0, bakeColors } = options;
  if (map && finished.gltf?.parts.length && format === 'glb') {
    const { rewriteScene } = await import('../io/gltf/rewrite-scene.ts');
    return [{ name, bytes: await rewriteScene(mesh, finished, finished.gltf, map, options, warn) }];
  }
  // Nothing here has a place for old UVs other than the first set.
  const fits = (use: TextureUse): boolean =>
    (use.isBaked || ((!map || uvSet > 0) && use.uvSet === 0)) && !!finished.images[use.image].bytes;
  const materials = finished.materials.map((material) => ({
    ...material,
    textures: material.textures.filter(fits),
  }));
  const asset = { ...finished, materials };
  const plain = bakeColors ? { ...mesh, colors: undefined } : mesh;
  const mapped = map ? applyMap(plain, map) : plain;
  const statements = format === 'glb' ? describeStatements(mesh, { withMaterials: false }) : [];
  warnOfLosses([...withoutMaterials(mesh.contents), ...statements, ...describeProperties(mesh)], warn);
  if (format === 'glb') {
    // A model's own UVs may be collapsed on purpose, as onto the cells of a palette.
    const warnOfOthers: Warn = (warning, kind) => kind !== 'folded' && warn(warning, kind);
    const { encodeGlb } = await import('../io/gltf/write-glb.ts');
    const { uvs, indices, uvIndices = indices } = mesh;
    const own =
      map &&
      uvs &&
      applyMap(mesh, { ...map, uvs: Float64Array.from(uvs), uvIndices: Uint32Array.from(uvIndices) });
    const sets = uvSet > 0 ? [own ?? mapped, mapped] : [mapped];
    return [{ name, bytes: concatenate(await encodeGlb(mapped, map ? warn : warnOfOthers, asset, sets)) }];
  }
  const mtl = encodeMtl(mesh, asset, fileNameOf(name).replace(/\.obj$/i, ''), warn);
  return [{ name, bytes: concatenate(encodeObj({ ...mapped, statements: mtl.statements })) }, ...mtl.files];
}

/** In dB, for the error where the old textures had their texels: by area, a huge plain floor hides what stands on it. */
const BLURRED_BY_TEXELS = 27;

/** The baked images that are in use, with warnings of those that blur the model or are not in the format asked. */
function reportBakes({ images, materials }: Asset, { format, options, warn }: Writing): BakedTexture[] {
  const { map, textureFormat } = options;
  const uses = materials.flatMap(({ textures }) => textures);
  const written = images.flatMap(({ name, bytes, bake }, image) => {
    const header = bytes && uses.some((use) => use.image === image) && readHeader(bytes, name);
    return header ? { name: name.replace(/\.\w+$/, ''), header, bake } : [];
  });
  const withAlpha = written.filter(({ header }) => textureFormat === 'jpeg' && header.format === 'png');
  if (withAlpha.length > 0)
    warn(`wrote ${quoteAll(withAlpha.map(({ name }) => name))} as PNG, since JPEG has no alpha`, 'left-out');
  if (format === 'obj' && uses.some(({ isNearest }) => isNearest))
    warn('left out nearest-texel filtering, which an MTL has no place for', 'left-out');
  const baked = written.flatMap(({ name, header, bake }) => (bake ? { name, ...header, ...bake } : []));
  // A remesh's normal map jumps at each of the old creases, which no size would mend.
  const [worst] = baked
    .filter(({ name }) => map || name !== 'normal')
    .filter(({ psnr, psnrByTexels = psnr }) => psnr < BLURRED_PSNR || psnrByTexels < BLURRED_BY_TEXELS)
    .sort((a, b) => a.psnr - b.psnr);
  if (worst) {
    const { name, psnr, psnrByTexels = psnr } = worst;
    const error =
      psnr < BLURRED_PSNR ? `${psnr.toFixed(1)} dB` : `${psnrByTexels.toFixed(1)} dB where it had its texels`;
    const remedies = map && [
      'use uvSet 1 to keep the old textures and add the new UVs as a second set',
      ...(map.report?.preset ? [] : ['use preset detail to put texels where the detail is']),
    ];
    warn(
      `baking blurs the texture ${quote(name)} (${error}); ${[...(remedies ?? []), 'set size larger'].join(', or ')}`,
      'left-out',
    );
  }
  return baked.map(({ name, format, width, psnr }) => ({ name, format, size: width, psnr }));
}

export async function assetFiles(mesh: WritableMesh, name: string, given: AssetOptions): Promise<AssetFiles> {
  const format = OUTPUT_FORMATS.find((known) => known === (extensionOf(name) || 'obj'));
  if (!format)
    throw new EquimapError(
      'UNSUPPORTED_FORMAT',
      `cannot write ${quote(name)}; end the name in .obj, .ply or .glb`,
    );
  checkAssetOptions(given, format);
  const result: Required<AssetFiles> = { files: [], warnings: [], isFolded: false, textures: [] };
  const warn: Warn = (warning, kind) => {
    result.warnings.push(warning);
    result.isFolded ||= kind === 'folded';
  };
  if (given.bakeColors && !mesh.colors) warn('the model has no vertex colours to bake', 'left-out');
  const options = { ...given, bakeColors: given.bakeColors && !!mesh.colors };
  const { map, uvSet, bakeColors } = options;
  const { asset = emptyAsset(faceCount(mesh)) } = mesh;
  if (asset.missing.length > 0)
    warn(
      `the material library ${quoteAll(asset.missing)} was not found beside the model, so nothing of it was carried over`,
      'left-out',
    );
  const hasMaterials =
    asset.materials.some(({ mtlLines }) => !mtlLines || mtlLines.length > 1 || !asset.missing.length) ||
    (asset.gltf && format === 'glb');
  if ((format !== 'obj' && format !== 'glb') || !(hasMaterials || bakeColors || uvSet)) {
    result.files = [{ name, bytes: await writeMesh(mesh, format, { map, onWarning: warn }) }];
    return result;
  }
  if (map) validateMesh({ ...mesh, uvs: map.uvs, uvIndices: map.uvIndices });
  const writing = { mesh, format, options, warn };
  const finished = await finishAsset(asset, writing);
  result.files = await encodeAsset(finished, name, writing);
  result.textures = reportBakes(finished, writing);
  return result;
}
