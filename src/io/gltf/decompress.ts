// Undoes Draco and meshopt in the file's JSON, so that all that follows sees plain accessors.

import type { GLTF } from '@gltf-transform/core';
import type { DataType, DecoderModule } from 'draco3d';
import { decoding, errorAt } from '../../messages.ts';
import { Memo, once } from '../../support/once.ts';
import { checkLimit } from '../mesh-builder.ts';
import { checkByteCount } from '../signatures.ts';
import type { GltfFile } from './gltf-file.ts';

const DRACO = 'KHR_draco_mesh_compression';
const MESHOPT = ['EXT_meshopt_compression', 'KHR_meshopt_compression'];

interface DracoView {
  bufferView: number;
  attributes: Record<string, number>;
}

interface MeshoptView extends GLTF.IBufferView {
  count: number;
  byteStride: number;
  mode: string;
  filter?: string;
}

async function undoMeshopt(file: GltfFile): Promise<void> {
  let total = 0;
  for (const [index, view] of (file.json.bufferViews ?? []).entries()) {
    const packed = MESHOPT.map((name) => view.extensions?.[name]).find(Boolean) as MeshoptView | undefined;
    if (!packed) continue;
    const { count, byteStride, mode, filter } = packed;
    total += count * byteStride;
    checkByteCount(total, file.name);
    const { MeshoptDecoder } = await import('meshoptimizer/decoder');
    await MeshoptDecoder.ready;
    const source = await file.bytesOf(packed);
    const bytes = new Uint8Array(count * byteStride);
    decoding(file.name, `the meshopt data of buffer view ${index} are damaged`, () =>
      MeshoptDecoder.decodeGltfBuffer(bytes, count, byteStride, source, mode, filter),
    );
    Object.assign(view, file.addBuffer(bytes));
    for (const name of MESHOPT) delete view.extensions?.[name];
  }
}

const loadDraco = once(async () => (await import('./draco.generated.ts')).load<DecoderModule>());

/** For each of glTF's component types, Draco's name for it and its bytes. */
const DRACO_TYPES = {
  5120: ['DT_INT8', 1],
  5121: ['DT_UINT8', 1],
  5122: ['DT_INT16', 2],
  5123: ['DT_UINT16', 2],
  5125: ['DT_UINT32', 4],
  5126: ['DT_FLOAT32', 4],
} as const;

interface DracoMesh {
  vertices: number;
  /** The bytes of 32-bit indices, and of each attribute that was asked for. */
  indices: Uint8Array;
  attributes: Uint8Array[];
}

/** Undefined if the data are damaged. */
async function decodeDraco(
  bytes: Uint8Array,
  wanted: { id: number; componentType: number }[],
): Promise<DracoMesh | undefined> {
  const draco = await loadDraco();
  const [decoder, buffer, mesh] = [new draco.Decoder(), new draco.DecoderBuffer(), new draco.Mesh()];
  const copyOut = (length: number, fill: (address: number) => void): Uint8Array => {
    const address = draco._malloc(length);
    fill(address);
    const copy = draco.HEAPU8.slice(address, address + length);
    draco._free(address);
    return copy;
  };
  try {
    buffer.Init(new Int8Array(bytes.buffer, bytes.byteOffset, bytes.length), bytes.length);
    if (!decoder.DecodeBufferToMesh(buffer, mesh).ok()) return undefined;
    const attributes = wanted.map(({ id, componentType }) => {
      const [type, size] = DRACO_TYPES[componentType as keyof typeof DRACO_TYPES];
      const attribute = decoder.GetAttributeByUniqueId(mesh, id);
      const length = mesh.num_points() * attribute.num_components() * size;
      return copyOut(length, (address) =>
        decoder.GetAttributeDataArrayForAllPoints(mesh, attribute, draco[type] as DataType, length, address),
      );
    });
    const length = 12 * mesh.num_faces();
    const indices = copyOut(length, (address) => decoder.GetTrianglesUInt32Array(mesh, length, address));
    return { vertices: mesh.num_points(), indices, attributes };
  } catch {
    return undefined;
  } finally {
    for (const object of [mesh, buffer, decoder]) draco.destroy(object);
  }
}

async function undoDraco(file: GltfFile): Promise<void> {
  const { meshes = [], bufferViews = [], accessors = [] } = file.json;
  const add = (accessor: GLTF.IAccessor, values: Uint8Array): number => {
    const bufferView = bufferViews.push(file.addBuffer(values)) - 1;
    return accessors.push({ ...accessor, bufferView, byteOffset: 0 }) - 1;
  };
  let triangles = 0;
  async function decode(packed: DracoView, given: Record<string, number>): Promise<GLTF.IMeshPrimitive> {
    const names = Object.keys(packed.attributes).filter((name) => name in given);
    const bytes = await file.bytesOf(file.view(packed.bufferView));
    const wanted = names.map((name) => ({ ...file.accessor(given[name]), id: packed.attributes[name] }));
    const mesh = await decodeDraco(bytes, wanted);
    if (!mesh) throw errorAt(file.name, `the Draco data of buffer view ${packed.bufferView} are damaged`);
    triangles += mesh.indices.length / 12;
    checkLimit(file.name, 'triangles', triangles);
    const attributes = { ...given };
    for (const [i, name] of names.entries())
      attributes[name] = add({ ...file.accessor(given[name]), count: mesh.vertices }, mesh.attributes[i]);
    const indices = add(
      { type: 'SCALAR', componentType: 5125, count: mesh.indices.length / 4 },
      mesh.indices,
    );
    return { attributes, indices, mode: 4 };
  }
  // Many primitives may share one compressed view.
  const decoded = new Memo<Promise<GLTF.IMeshPrimitive>>();
  for (const primitive of meshes.flatMap(({ primitives = [] }) => primitives)) {
    const { attributes, extensions } = primitive;
    const packed = extensions?.[DRACO] as DracoView | undefined;
    if (!packed) continue;
    Object.assign(primitive, await decoded.get([packed, attributes], () => decode(packed, attributes)));
    delete extensions?.[DRACO];
  }
}

/** Gives the extensions that it undid. */
export async function decompress(file: GltfFile): Promise<string[]> {
  const { json } = file;
  await undoMeshopt(file);
  await undoDraco(file);
  const isLeft = (name: string): boolean => name !== DRACO && !MESHOPT.includes(name);
  const undone = json.extensionsUsed?.filter((name) => !isLeft(name)) ?? [];
  json.extensionsUsed = json.extensionsUsed?.filter(isLeft);
  json.extensionsRequired = json.extensionsRequired?.filter(isLeft);
  return undone;
}
