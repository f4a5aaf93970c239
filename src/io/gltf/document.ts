// An asset as a glTF-Transform document. Textures are settled in the JSON first, where every extension names them alike.

import { type Document, type GLTF, Logger, PropertyType, WebIO } from '@gltf-transform/core';
import { ALL_EXTENSIONS, EXTMeshoptCompression, EXTTextureWebP } from '@gltf-transform/extensions';
import { EquimapError, quoteAll } from '../../messages.ts';
import { type Asset, type AssetImage, IDENTITY, type TextureUse } from '../asset.ts';
import { readHeader } from '../image/raster.ts';
import { extensionOf } from '../signatures.ts';
import { type Warn, warnOfLosses } from '../writing/losses.ts';
import { type TextureInfo, textureInfos } from './materials.ts';

export interface OpenDocument {
  document: Document;
  write(): Promise<Uint8Array>;
}

const WRAP_CODES = { repeat: 10497, clamp: 33071, mirror: 33648 } as const;
const [NEAREST, LINEAR, MIPMAPPED] = [9728, 9729, 9987] as const;
const IMAGE_EXTENSIONS = {
  EXT_texture_webp: 'image/webp',
  EXT_texture_avif: 'image/avif',
  KHR_texture_basisu: 'image/ktx2',
};

const POINTER = 'KHR_animation_pointer';

type Json = Record<string, unknown>;

/** The object that holds a slot, made if need be, and the slot's key in it. */
function holderOf(material: object, slot: string): [Json, string] {
  const keys = slot.split('/');
  const holder = keys.slice(0, -1).reduce((owner, key) => {
    owner[key] ??= {};
    return owner[key] as Json;
  }, material as Json);
  return [holder, keys[keys.length - 1]];
}

function addTexture(json: GLTF.IGLTF, { image, wrap, isNearest }: TextureUse, old?: TextureInfo): number {
  const [wrapS, wrapT] = wrap.map((mode) => WRAP_CODES[mode]);
  const { minFilter = MIPMAPPED } =
    (isNearest && json.samplers?.[json.textures?.[old?.index ?? -1]?.sampler ?? -1]) || {};
  json.samplers ??= [];
  json.textures ??= [];
  const sampler =
    json.samplers.push({ wrapS, wrapT, magFilter: isNearest ? NEAREST : LINEAR, minFilter }) - 1;
  return json.textures.push({ source: image, sampler }) - 1;
}

/** Points a material at its baked textures. One that was not baked follows its UVs, if those have `moved` to another set. */
export function retexture(
  json: GLTF.IGLTF,
  material: GLTF.IMaterial,
  textures: TextureUse[],
  images: AssetImage[],
  moved = { from: 0, to: 0 },
): void {
  for (const use of textures) {
    const [holder, key] = holderOf(material, use.slot);
    const info = holder[key] as TextureInfo | undefined;
    const { KHR_texture_transform: transform, ...extensions } = info?.extensions ?? {};
    if (!images[use.image].bytes) delete holder[key];
    else if (use.isBaked || !info) {
      const index = addTexture(json, use, info);
      holder[key] = { scale: use.scale, ...info, index, texCoord: use.uvSet, extensions };
    } else if (use.uvSet === moved.from)
      for (const owner of [info, transform ?? {}]) Object.assign(owner, { texCoord: moved.to });
    if (info || String(use.transform) === String(IDENTITY) || !holder[key]) continue;
    const [u, , x, , v, y] = use.transform;
    Object.assign(holder[key] as Json, {
      extensions: { KHR_texture_transform: { scale: [u, v], offset: [x, 1 - v - y] } },
    });
    json.extensionsUsed = [...new Set([...(json.extensionsUsed ?? []), 'KHR_texture_transform'])];
  }
}

/** Drops what nothing uses any longer, and puts the rest in the one buffer that a GLB has. */
function tidy(document: Document): void {
  const root = document.getRoot();
  for (const item of [...root.listAccessors(), ...root.listTextures()])
    if (item.listParents().every(({ propertyType }) => propertyType === PropertyType.ROOT)) item.dispose();
  const [buffer = document.createBuffer(), ...others] = root.listBuffers();
  for (const accessor of root.listAccessors()) accessor.setBuffer(buffer);
  for (const other of others) other.dispose();
  const types = new Set(root.listTextures().map((texture) => texture.getMimeType()));
  for (const [name, type] of Object.entries(IMAGE_EXTENSIONS))
    if (!types.has(type)) document.disposeExtension(name);
  if (types.has('image/webp')) document.createExtension(EXTTextureWebP).setRequired(true);
}

/** Channels that animate anything but a node's place or morph weights need an extension that cannot be written. */
function dropPointers(json: GLTF.IGLTF, warn: Warn): void {
  const lost: string[] = [];
  for (const animation of json.animations ?? []) {
    const { channels, samplers } = animation;
    const isKept = ({ target }: GLTF.IAnimationChannel): boolean => target.node !== undefined;
    for (const { target } of channels.filter((channel) => !isKept(channel)))
      lost.push(String((target.extensions?.[POINTER] as Json | undefined)?.pointer ?? target.path));
    const used = [...new Set(channels.filter(isKept).map(({ sampler }) => sampler))];
    animation.samplers = used.map((sampler) => samplers[sampler]);
    animation.channels = channels
      .filter(isKept)
      .map((each) => ({ ...each, sampler: used.indexOf(each.sampler) }));
  }
  json.animations = json.animations?.filter(({ channels }) => channels.length > 0);
  json.extensionsUsed = json.extensionsUsed?.filter((name) => name !== POINTER);
  // The start of a pointer is much the same for all, and would fill the quotation.
  const ends = new Set(lost.map((pointer) => pointer.replace(/^(\/\w+\/\d+\/).+\//, '$1')));
  if (ends.size > 0) warnOfLosses([`the animation of ${quoteAll([...ends])}, which needs ${POINTER}`], warn);
}

function mimeTypeOf(name: string, bytes?: Uint8Array): string | undefined {
  const header = bytes && readHeader(bytes, name);
  return header && `image/${header.format}`;
}

/** The library leaves out a node's transform when it is within 0.00001 of none, which moves the node. */
class ExactIO extends WebIO {
  override async writeJSON(...given: Parameters<WebIO['writeJSON']>): ReturnType<WebIO['writeJSON']> {
    const written = await super.writeJSON(...given);
    for (const [i, node] of given[0].getRoot().listNodes().entries()) {
      const json = written.json.nodes?.[i] ?? {};
      const [translation, rotation, scale] = [node.getTranslation(), node.getRotation(), node.getScale()];
      if (translation.some((x) => x !== 0)) json.translation = translation;
      if (rotation.some((x, k) => x !== (k < 3 ? 0 : 1))) json.rotation = rotation;
      if (scale.some((x) => x !== 1)) json.scale = scale;
    }
    return written;
  }
}

/** `json` is changed. Its images are those of the asset. */
export async function openDocument(json: GLTF.IGLTF, asset: Asset, warn: Warn): Promise<OpenDocument> {
  const resources: Record<string, Uint8Array<ArrayBuffer>> = {};
  const store = (uri: string, bytes: Uint8Array = new Uint8Array(4)): string => {
    // A buffer is copied to be aligned, which the bytes of a file need not be.
    resources[uri] = uri.endsWith('.bin') ? new Uint8Array(bytes) : (bytes as Uint8Array<ArrayBuffer>);
    return uri;
  };
  const [buffers = [], given = []] = [json.buffers, json.images];
  json.buffers = buffers.map((buffer, i) => ({
    ...buffer,
    extensions: undefined,
    uri: store(`${i}.bin`, asset.gltf?.buffers[i]),
  }));
  json.images = asset.images.map(({ name, bytes, bake }, i) => ({
    name: given[i]?.name ?? bake?.title ?? name.replace(/(?<=.)\.png$/, bake ? '' : '$&'),
    extras: given[i]?.extras,
    mimeType: mimeTypeOf(name, bytes) ?? given[i]?.mimeType ?? `image/${extensionOf(name)}`,
    uri: store(`${i}.image`, bytes),
  }));
  dropPointers(json, warn);
  const isKnown = (name: string): boolean =>
    ALL_EXTENSIONS.some(({ EXTENSION_NAME }) => EXTENSION_NAME === name);
  const unknown = json.extensionsUsed?.filter((name) => !isKnown(name)) ?? [];
  if (unknown.length > 0) warnOfLosses([`the extensions ${quoteAll(unknown)}, which are not known`], warn);
  json.extensionsRequired = json.extensionsRequired?.filter(isKnown);
  const io = new ExactIO().setLogger(new Logger(Logger.Verbosity.SILENT)).registerExtensions(ALL_EXTENSIONS);
  const document = await io.readJSON({ json, resources }).catch((cause) => {
    const fault = `the model's scene is not valid glTF, and cannot be written again: ${cause.message}`;
    throw new EquimapError('INVALID_FILE', fault, { cause });
  });
  const compression = asset.gltf?.compression ?? [];
  const draco = compression.filter((name) => name.includes('draco'));
  const lost = draco.map((name) => `the compression ${name}`);
  warnOfLosses(lost, warn);
  if (compression.length > draco.length) {
    const { MeshoptEncoder } = await import('meshoptimizer/encoder');
    await MeshoptEncoder.ready;
    io.registerDependencies({ 'meshopt.encoder': MeshoptEncoder });
    document.createExtension(EXTMeshoptCompression).setRequired(true);
  }
  return {
    document,
    write() {
      tidy(document);
      return io.writeBinary(document);
    },
  };
}

/** A document that holds the asset's materials, which are glTF's, in their order, and no scene. */
export function openMaterials(asset: Asset, warn: Warn): Promise<OpenDocument> {
  const source: Partial<GLTF.IGLTF> = structuredClone(asset.gltf?.json) ?? {};
  const { materials = [], textures, samplers, images, asset: about = { version: '2.0' } } = source;
  const extensionsUsed = source.extensionsUsed?.filter(
    (name) => /_(materials|texture)_/.test(name) && !name.endsWith('variants'),
  );
  const json: GLTF.IGLTF = { asset: about, materials, textures, samplers, images, extensionsUsed };
  asset.materials.forEach(({ textures: uses }, m) => {
    for (const [slot] of textureInfos(materials[m])) {
      const [holder, key] = holderOf(materials[m], slot);
      if (!uses.some((use) => use.slot === slot)) delete holder[key];
    }
    retexture(json, materials[m], uses, asset.images);
  });
  // The mesh's contents name the compression among what is lost.
  return openDocument(json, { ...asset, gltf: undefined }, warn);
}
