import type { GLTF } from '@gltf-transform/core';
import { EquimapError } from '../../errors.ts';
import { viewOf } from '../../support/bytes.ts';
import { counted, quote } from '../../support/messages.ts';
import { type Cursor, checkClaim, errorAt } from '../mesh-builder.ts';
import type { ReadOptions } from '../mesh-file.ts';
import { leavesFolder } from '../resources.ts';
import { hasSignature } from '../signatures.ts';
import { decodeText } from '../text/decode.ts';
import { checkNesting } from '../text/json.ts';

export interface GltfContainer {
  json: GLTF.IGLTF;
  /** The binary chunk of a GLB. */
  binary?: Uint8Array;
}

/** Required extensions that are read, or that leave shapes as they are. */
const HARMLESS =
  /_(materials?|textures?|lights?|animation|xmp|node)_|^KHR_mesh_quantization$|_(draco_mesh|meshopt)_compression$|^EXT_mesh_gpu_instancing$/;

function splitGlb(bytes: Uint8Array, file: Cursor): Uint8Array[] {
  const view = viewOf(bytes);
  checkClaim(file, 'a JSON chunk', 16, bytes.length - 4);
  if (view.getUint32(4, true) !== 2)
    throw errorAt(file, 'only glTF 2 is read; export it again', 'UNSUPPORTED_FORMAT');
  const chunks: Uint8Array[] = [];
  let at = 12;
  for (const type of ['JSON', 'BIN\0']) {
    if (!hasSignature(bytes, type, at + 4)) break;
    const length = view.getUint32(at, true);
    checkClaim(file, `a chunk of ${counted(length, 'byte')}`, length, bytes.length - at - 8);
    chunks.push(bytes.subarray(at + 8, at + 8 + length));
    at += 8 + length;
  }
  if (chunks.length === 0) throw errorAt(file, 'the JSON chunk is missing');
  return chunks;
}

function checkExtensions({ extensionsRequired = [] }: GLTF.IGLTF, file: Cursor): void {
  for (const extension of extensionsRequired) {
    if (!HARMLESS.test(extension)) {
      throw errorAt(file, `needs the extension ${quote(extension)}, which is not read`, 'UNSUPPORTED_FORMAT');
    }
  }
}

export function openGltf(bytes: Uint8Array, file: Cursor): GltfContainer {
  const [jsonBytes, binary] = hasSignature(bytes, 'glTF') ? splitGlb(bytes, file) : [bytes];
  const text = decodeText(jsonBytes, file.name);
  checkNesting(text, file.name);
  let json: GLTF.IGLTF | null;
  try {
    json = JSON.parse(text);
  } catch {
    throw errorAt(file, 'not valid JSON, which glTF must be; the file may be cut short');
  }
  if (!json?.asset) throw errorAt(file, 'JSON, but not glTF: it has no "asset"');
  if (!String(json.asset.version).startsWith('2')) {
    throw errorAt(file, 'only glTF 2 is read; export it again', 'UNSUPPORTED_FORMAT');
  }
  checkExtensions(json, file);
  return { json, binary };
}

export function decodeDataUri(uri: string, file: Cursor): Uint8Array {
  let text: string;
  try {
    text = atob(uri.slice(uri.indexOf(',') + 1));
  } catch {
    throw errorAt(file, 'an embedded buffer is not valid base64');
  }
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/** Exporters disagree on whether to escape a name, so one that is not validly escaped is taken as it is. */
export function unescapePath(uri: string): string {
  try {
    return decodeURIComponent(uri);
  } catch {
    return uri;
  }
}

/** A buffer's bytes: the GLB's own, embedded, or from the caller. Never from an address or an absolute path. */
export async function loadBuffer(
  { uri }: GLTF.IBuffer,
  { binary }: GltfContainer,
  file: Cursor,
  { readResource }: ReadOptions,
): Promise<Uint8Array> {
  if (uri === undefined) {
    if (binary) return binary;
    throw errorAt(file, 'the binary chunk is missing; the file may be cut short');
  }
  if (uri.startsWith('data:')) return decodeDataUri(uri, file);
  const path = unescapePath(uri).replaceAll('\\', '/');
  if (leavesFolder(path)) {
    const cause = `the buffer ${quote(path)} is outside the file's folder, and is not fetched`;
    throw errorAt(file, `${cause}; export a GLB, which holds its buffers`, 'UNSUPPORTED_FORMAT');
  }
  const bytes = await readResource?.(path);
  if (bytes) return bytes;
  throw new EquimapError('IO', `${file.name}: needs the file ${quote(path)} too; supply it, or export a GLB`);
}
