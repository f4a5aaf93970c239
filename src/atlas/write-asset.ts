import { EquimapError } from '../errors.ts';
import type { Asset, TextureUse } from '../io/asset.ts';
import { withGltfMaterials } from '../io/gltf/from-mtl.ts';
import { decodeImage } from '../io/image/decode.ts';
import { encodePng } from '../io/image/encode.ts';
import { readHeader } from '../io/image/raster.ts';
import type { OutputFormat, WritableMesh } from '../io/mesh-file.ts';
import { OUTPUT_FORMATS } from '../io/mesh-file.ts';
import { encodeMtl } from '../io/obj/write-mtl.ts';
import { encodeObj } from '../io/obj/write-obj.ts';
import { fileNameOf } from '../io/resources.ts';
import { extensionOf } from '../io/signatures.ts';
import type { Uvs } from '../io/writing/apply-map.ts';
import { applyMap } from '../io/writing/apply-map.ts';
import type { Warn } from '../io/writing/losses.ts';
import { describeProperties, describeStatements, warnOfLosses } from '../io/writing/losses.ts';
import { writeMesh } from '../io/writing/write-mesh.ts';
import { validateMesh } from '../mesh/validate.ts';
import type { NamedBytes } from '../support/bytes.ts';
import { concatenate } from '../support/bytes.ts';
import { quote, quoteAll } from '../support/messages.ts';
import type { BakeOptions } from './bake/bake.ts';
import { bakeAsset } from './bake/bake.ts';
import { UNWRAP_DEFAULTS } from './types.ts';

export interface AssetOptions {
  /** New UVs, from `unwrap`, onto which the textures are baked. Without them the textures are written as they are. */
  map?: Uvs & { report?: Partial<BakeOptions> };
}

export interface AssetFiles {
  /** The model, under the name that was given, and then the files that belong beside it. */
  files: NamedBytes[];
  /** What the format could not hold, and what could not be baked. */
  warnings: string[];
  /** True if the format's precision folds or collapses faces of the map. */
  isFolded: boolean;
}

/** What a format keeps of a glTF's contents when it is written with materials, but without the scene. */
const withoutMaterials = (contents: string[] = []): string[] =>
  contents.filter((words) => !/^[\d,]+ (material|texture)/.test(words));

/** glTF has no place for a TGA. */
async function withoutTga(asset: Asset, format: OutputFormat): Promise<Asset> {
  const images = [];
  for (const { name, bytes } of asset.images) {
    const isTga = format === 'glb' && bytes && readHeader(bytes, name)?.format === 'tga';
    images.push({ name, bytes: isTga ? await encodePng(await decodeImage(bytes, name)) : bytes });
  }
  return { ...asset, images };
}

async function encodeAsset(
  mesh: WritableMesh,
  name: string,
  format: OutputFormat,
  { map }: AssetOptions,
  warn: Warn,
): Promise<NamedBytes[]> {
  const given = mesh.asset;
  if (given?.missing.length)
    warn(
      `the material library ${quoteAll(given.missing)} was not found beside the model, so nothing of it was carried over`,
      'left-out',
    );
  const isPlain = !given?.materials.some(
    ({ mtlLines }) => !mtlLines || mtlLines.length > 1 || !given.missing.length,
  );
  if (!given || (format !== 'obj' && format !== 'glb') || (isPlain && !(given.gltf && format === 'glb')))
    return [{ name, bytes: await writeMesh(mesh, format, { map, onWarning: warn }) }];
  if (map) validateMesh({ ...mesh, uvs: map.uvs, uvIndices: map.uvIndices });
  const { size = UNWRAP_DEFAULTS.size, padding = UNWRAP_DEFAULTS.padding } = map?.report ?? {};
  const own = format === 'glb' ? await withGltfMaterials(given, warn) : given;
  const baked = map
    ? await bakeAsset(mesh, own, map, { size, padding }, warn)
    : await withoutTga(own, format);
  if (map && baked.gltf?.parts.length && format === 'glb') {
    const { rewriteScene } = await import('../io/gltf/rewrite-scene.ts');
    return [{ name, bytes: await rewriteScene(mesh, baked, baked.gltf, map, warn) }];
  }
  // Nothing here has a place for the old UVs.
  const fits = (use: TextureUse): boolean =>
    (use.isBaked || (!map && use.uvSet === 0)) && !!baked.images[use.image].bytes;
  const asset = {
    ...baked,
    materials: baked.materials.map((material) => ({ ...material, textures: material.textures.filter(fits) })),
  };
  const mapped = map ? applyMap(mesh, map) : mesh;
  warnOfLosses(
    [
      ...withoutMaterials(mesh.contents),
      ...(format === 'glb' ? describeStatements(mesh, { withMaterials: false }) : []),
      ...describeProperties(mesh),
    ],
    warn,
  );
  if (format === 'glb') {
    // A model's own UVs may be collapsed on purpose, as onto the cells of a palette.
    const warnOfOthers: Warn = (warning, kind) => kind !== 'folded' && warn(warning, kind);
    const { encodeGlb } = await import('../io/gltf/write-glb.ts');
    return [{ name, bytes: concatenate(await encodeGlb(mapped, map ? warn : warnOfOthers, asset)) }];
  }
  const { statements, files } = encodeMtl(mesh, asset, fileNameOf(name).replace(/\.obj$/i, ''), warn);
  return [{ name, bytes: concatenate(encodeObj({ ...mapped, statements })) }, ...files];
}

export async function assetFiles(
  mesh: WritableMesh,
  name: string,
  options: AssetOptions,
): Promise<AssetFiles> {
  const format = OUTPUT_FORMATS.find((known) => known === (extensionOf(name) || 'obj'));
  if (!format)
    throw new EquimapError(
      'UNSUPPORTED_FORMAT',
      `cannot write ${quote(name)}; end the name in .obj, .ply or .glb`,
    );
  const result: AssetFiles = { files: [], warnings: [], isFolded: false };
  result.files = await encodeAsset(mesh, name, format, options, (warning, kind) => {
    result.warnings.push(warning);
    result.isFolded ||= kind === 'folded';
  });
  return result;
}
