// glTF-Transform's reader is not used: it allocates whatever an accessor claims, reads past the end of
// buffer views, loads every image, and turns node matrices into rotations and scales, which loses shear.
import { Accessor, ComponentTypeToTypedArray, type GLTF, MathUtils } from '@gltf-transform/core';
import { counted } from '../../support/messages.ts';
import { type Cursor, checkLimit, errorAt } from '../mesh-builder.ts';
import type { ReadOptions } from '../mesh-file.ts';
import { type GltfContainer, loadBuffer } from './container.ts';

export interface AccessorValues {
  /** Numbers to an element. */
  size: number;
  values: Float64Array;
}

type Source = Pick<GLTF.IAccessor, 'bufferView' | 'byteOffset' | 'componentType'>;

const isCount = (value: unknown): boolean => Number.isInteger(value) && (value as number) >= 0;

export function entryOf<Entry>(
  list: Entry[] | undefined,
  index: number | undefined,
  what: string,
  file: Cursor,
): Entry {
  const entry = isCount(index) ? list?.[index as number] : undefined;
  if (typeof entry !== 'object' || entry === null) throw errorAt(file, `${what} ${Number(index)} is missing`);
  return entry;
}

/** Reads a glTF's accessors, loading only the buffers that they need. */
export class GltfAccessors {
  private readonly buffers = new Map<GLTF.IBuffer, Uint8Array>();
  private readonly container: GltfContainer;
  private readonly file: Cursor;
  private readonly options: ReadOptions;

  constructor(container: GltfContainer, file: Cursor, options: ReadOptions) {
    this.container = container;
    this.file = file;
    this.options = options;
  }

  async read(index: number, sizes: number[]): Promise<AccessorValues> {
    const { file } = this;
    const accessor = entryOf(this.container.json.accessors, index, 'accessor', file);
    const { count, sparse } = accessor;
    const size = Accessor.getElementSize(accessor.type);
    if (!isCount(count) || !sizes.includes(size))
      throw errorAt(file, `accessor ${index} has the wrong count or type`);
    checkLimit(file, 'vertices', Math.max(count, (count * size) / 4));
    const values =
      accessor.bufferView === undefined
        ? new Float64Array(count * size)
        : await this.unpack(accessor, count, size);
    if (sparse) {
      const places = await this.unpack(sparse.indices, sparse.count, 1);
      const changes = await this.unpack(
        { ...sparse.values, componentType: accessor.componentType },
        sparse.count,
        size,
      );
      for (const [k, place] of places.entries())
        values.set(changes.subarray(k * size, (k + 1) * size), place * size);
    }
    if (!accessor.normalized) return { size, values };
    return {
      size,
      values: values.map((value) => MathUtils.decodeNormalizedInt(value, accessor.componentType)),
    };
  }

  async buffer(index: number): Promise<Uint8Array> {
    const { container, file } = this;
    const buffer = entryOf(container.json.buffers, index, 'buffer', file);
    const bytes = this.buffers.get(buffer) ?? (await loadBuffer(buffer, container, file, this.options));
    this.buffers.set(buffer, bytes);
    return bytes;
  }

  /** Adds a buffer to the file, and gives a view of it. */
  addBuffer(bytes: Uint8Array): GLTF.IBufferView {
    const { json } = this.container;
    const buffer = { byteLength: bytes.length };
    this.buffers.set(buffer, bytes);
    json.buffers ??= [];
    return { buffer: json.buffers.push(buffer) - 1, byteOffset: 0, byteLength: bytes.length };
  }

  async bytesOf(view: GLTF.IBufferView): Promise<Uint8Array> {
    const { file } = this;
    const bytes = await this.buffer(view.buffer);
    const { byteOffset = 0, byteLength } = view;
    if (!(isCount(byteOffset) && isCount(byteLength) && byteOffset + byteLength <= bytes.length)) {
      throw errorAt(file, `buffer ${view.buffer} has only ${counted(bytes.length, 'byte')}; it is cut short`);
    }
    return bytes.subarray(byteOffset, byteOffset + byteLength);
  }

  private async unpack(source: Source, count: number, size: number): Promise<Float64Array> {
    const { file } = this;
    const view = entryOf(this.container.json.bufferViews, source.bufferView, 'buffer view', file);
    const bytes = await this.bytesOf(view);
    const Components = ComponentTypeToTypedArray[source.componentType];
    const width = Components.BYTES_PER_ELEMENT;
    const stride = view.byteStride || size * width;
    const { byteOffset = 0 } = source;
    const length = count === 0 ? 0 : (count - 1) * stride + size * width;
    const isSound = [count, byteOffset, stride / width - size].every(isCount);
    if (!isSound || byteOffset + length > bytes.length) {
      throw errorAt(
        file,
        `buffer view ${source.bufferView} cannot hold the ${counted(count, 'element')} claimed`,
      );
    }
    // The copy is aligned, which the bytes of a file need not be.
    const components = new Components(new Uint8Array(bytes.subarray(byteOffset, byteOffset + length)).buffer);
    const values = new Float64Array(count * size);
    for (let i = 0; i < count; i++) {
      for (let k = 0; k < size; k++) values[i * size + k] = components[(i * stride) / width + k];
    }
    return values;
  }
}
