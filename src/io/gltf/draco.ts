import type { DataType, DecoderModule } from 'draco3d';
import { once } from '../../support/once.ts';
import { load } from './draco.generated.ts';

const loadOnce = once(() => load<DecoderModule>());

/** For each of glTF's component types, Draco's name for it and its bytes. */
const TYPES = {
  5120: ['DT_INT8', 1],
  5121: ['DT_UINT8', 1],
  5122: ['DT_INT16', 2],
  5123: ['DT_UINT16', 2],
  5125: ['DT_UINT32', 4],
  5126: ['DT_FLOAT32', 4],
} as const;

export interface DracoMesh {
  vertices: number;
  /** The bytes of 32-bit indices, and of each attribute that was asked for. */
  indices: Uint8Array;
  attributes: Uint8Array[];
}

/** Undefined if the data are damaged. */
export async function decodeDraco(
  bytes: Uint8Array,
  wanted: { id: number; componentType: number }[],
): Promise<DracoMesh | undefined> {
  const draco = await loadOnce();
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
      const [type, size] = TYPES[componentType as keyof typeof TYPES];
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
