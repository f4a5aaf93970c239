// Undoes Draco and meshopt in the file's JSON, so that all that follows sees plain accessors.

import type { GLTF } from '@gltf-transform/core';
import { type Cursor, checkLimit, errorAt } from '../mesh-builder.ts';
import { checkByteCount } from '../signatures.ts';
import { entryOf, type GltfAccessors } from './accessors.ts';

const DRACO = 'KHR_draco_mesh_compression';
const MESHOPT = ['EXT_meshopt_compression', 'KHR_meshopt_compression'];

interface MeshoptView extends GLTF.IBufferView {
  count: number;
  byteStride: number;
  mode: string;
  filter?: string;
}

async function undoMeshopt(json: GLTF.IGLTF, accessors: GltfAccessors, file: Cursor): Promise<void> {
  let total = 0;
  for (const [index, view] of (json.bufferViews ?? []).entries()) {
    const packed = MESHOPT.map((name) => view.extensions?.[name]).find(Boolean) as MeshoptView | undefined;
    if (!packed) continue;
    const { count, byteStride, mode, filter } = packed;
    total += count * byteStride;
    checkByteCount(total, file.name);
    const { MeshoptDecoder } = await import('meshoptimizer/decoder');
    await MeshoptDecoder.ready;
    const source = await accessors.bytesOf(packed);
    const bytes = new Uint8Array(count * byteStride);
    try {
      MeshoptDecoder.decodeGltfBuffer(bytes, count, byteStride, source, mode, filter);
    } catch {
      throw errorAt(file, `the meshopt data of buffer view ${index} are damaged`);
    }
    Object.assign(view, accessors.addBuffer(bytes));
    for (const name of MESHOPT) delete view.extensions?.[name];
  }
}

async function undoDraco(json: GLTF.IGLTF, accessors: GltfAccessors, file: Cursor): Promise<void> {
  /** Many primitives may share one compressed view. */
  const decoded = new Map<string, Pick<GLTF.IMeshPrimitive, 'attributes' | 'indices'>>();
  let triangles = 0;
  for (const primitive of (json.meshes ?? []).flatMap(({ primitives = [] }) => primitives)) {
    const packed = primitive.extensions?.[DRACO] as
      | { bufferView: number; attributes: Record<string, number> }
      | undefined;
    if (!packed) continue;
    const key = JSON.stringify([packed, primitive.attributes]);
    if (!decoded.has(key)) {
      const { decodeDraco } = await import('./draco.ts');
      const accessorOf = (name: string): GLTF.IAccessor =>
        entryOf(json.accessors, primitive.attributes[name], 'accessor', file);
      const wanted = Object.entries(packed.attributes).filter(([name]) => name in primitive.attributes);
      const bytes = await accessors.bytesOf(
        entryOf(json.bufferViews, packed.bufferView, 'buffer view', file),
      );
      const mesh = await decodeDraco(
        bytes,
        wanted.map(([name, id]) => ({ id, componentType: accessorOf(name).componentType })),
      );
      if (!mesh) throw errorAt(file, `the Draco data of buffer view ${packed.bufferView} are damaged`);
      triangles += mesh.indices.length / 12;
      checkLimit(file, 'triangles', triangles);
      const add = (accessor: GLTF.IAccessor, values: Uint8Array): number => {
        const bufferView = (json.bufferViews as GLTF.IBufferView[]).push(accessors.addBuffer(values)) - 1;
        return (json.accessors as GLTF.IAccessor[]).push({ ...accessor, bufferView, byteOffset: 0 }) - 1;
      };
      const added = wanted.map(([name], i) => [
        name,
        add({ ...accessorOf(name), count: mesh.vertices }, mesh.attributes[i]),
      ]);
      decoded.set(key, {
        attributes: { ...primitive.attributes, ...Object.fromEntries(added) },
        indices: add({ type: 'SCALAR', componentType: 5125, count: mesh.indices.length / 4 }, mesh.indices),
      });
    }
    Object.assign(primitive, decoded.get(key), { mode: 4 });
    delete primitive.extensions?.[DRACO];
  }
}

/** Gives the extensions that it undid. */
export async function decompress(
  json: GLTF.IGLTF,
  accessors: GltfAccessors,
  file: Cursor,
): Promise<string[]> {
  await undoMeshopt(json, accessors, file);
  await undoDraco(json, accessors, file);
  const isLeft = (name: string): boolean => name !== DRACO && !MESHOPT.includes(name);
  const undone = json.extensionsUsed?.filter((name) => !isLeft(name)) ?? [];
  json.extensionsUsed = json.extensionsUsed?.filter(isLeft);
  json.extensionsRequired = json.extensionsRequired?.filter(isLeft);
  return undone;
}
