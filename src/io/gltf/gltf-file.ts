// glTF-Transform's reader is not used: it allocates whatever an accessor claims, reads past the end of
// buffer views, loads every image, and turns node matrices into rotations and scales, which loses shear.
import { Accessor, ComponentTypeToTypedArray, type GLTF, MathUtils } from '@gltf-transform/core';
import { attempt, counted, decoding, errorAt, quote } from '../../messages.ts';
import { viewOf } from '../../support/bytes.ts';
import { fromBase64 } from '../binary.ts';
import { checkClaim, checkLimit } from '../mesh-builder.ts';
import { leavesFolder, type ReadOptions } from '../mesh-file.ts';
import { hasSignature } from '../signatures.ts';
import { decodeText } from '../text/decode.ts';
import { checkNesting } from '../text/json.ts';

export interface AccessorValues {
  /** Numbers to an element. */
  size: number;
  values: Float64Array;
}

type Source = Pick<GLTF.IAccessor, 'bufferView' | 'byteOffset' | 'componentType'>;

/** Required extensions that are read, or that leave shapes as they are. */
const HARMLESS =
  /_(materials?|textures?|lights?|animation|xmp|node)_|^KHR_mesh_quantization$|_(draco_mesh|meshopt)_compression$|^EXT_mesh_gpu_instancing$/;

const isCount = (value: unknown): boolean => Number.isInteger(value) && (value as number) >= 0;

/** The members of one of an object's extensions; none if it lacks that. */
export const extension = <Members>(owner: GLTF.IProperty, name: string): Partial<Members> =>
  owner.extensions?.[name] ?? {};

/** Exporters disagree on whether to escape a name, so one that is not validly escaped is taken as it is. */
export const unescapePath = (uri: string): string => attempt(() => decodeURIComponent(uri)) ?? uri;

const oldVersion = (name: string): Error =>
  errorAt(name, 'only glTF 2 is read; export it again', 'UNSUPPORTED_FORMAT');

function splitGlb(bytes: Uint8Array, name: string): Uint8Array[] {
  const view = viewOf(bytes);
  checkClaim(name, 'a JSON chunk', 16, bytes.length - 4);
  if (view.getUint32(4, true) !== 2) throw oldVersion(name);
  const chunks: Uint8Array[] = [];
  let at = 12;
  for (const type of ['JSON', 'BIN\0']) {
    if (!hasSignature(bytes, type, at + 4)) break;
    const length = view.getUint32(at, true);
    checkClaim(name, `a chunk of ${counted(length, 'byte')}`, length, bytes.length - at - 8);
    chunks.push(bytes.subarray(at + 8, at + 8 + length));
    at += 8 + length;
  }
  if (chunks.length === 0) throw errorAt(name, 'the JSON chunk is missing');
  return chunks;
}

function parseGltf(bytes: Uint8Array, name: string): GLTF.IGLTF {
  const text = decodeText(bytes, name);
  checkNesting(text, name);
  const fault = 'not valid JSON, which glTF must be; the file may be cut short';
  const json: GLTF.IGLTF | null = decoding(name, fault, () => JSON.parse(text));
  if (!json?.asset) throw errorAt(name, 'JSON, but not glTF: it has no "asset"');
  if (!String(json.asset.version).startsWith('2')) throw oldVersion(name);
  const { extensionsRequired = [] } = json;
  for (const needed of extensionsRequired)
    if (!HARMLESS.test(needed))
      throw errorAt(name, `needs the extension ${quote(needed)}, which is not read`, 'UNSUPPORTED_FORMAT');
  return json;
}

/** A glTF or a GLB: its JSON, and checked access to its data. It loads only the buffers that are needed. */
export class GltfFile {
  readonly json: GLTF.IGLTF;
  /** The binary chunk of a GLB. */
  private readonly binary?: Uint8Array;
  private readonly buffers = new Map<GLTF.IBuffer, Uint8Array>();

  constructor(
    bytes: Uint8Array,
    readonly name: string,
    readonly options: ReadOptions,
  ) {
    const [text, binary] = hasSignature(bytes, 'glTF') ? splitGlb(bytes, name) : [bytes];
    this.json = parseGltf(text, name);
    this.binary = binary;
  }

  entry<Entry>(list: Entry[] | undefined, index: number | undefined, what: string): Entry {
    const entry = isCount(index) ? list?.[index as number] : undefined;
    if (typeof entry === 'object' && entry !== null) return entry;
    throw errorAt(this.name, `${what} ${Number(index)} is missing`);
  }

  accessor(index: number): GLTF.IAccessor {
    return this.entry(this.json.accessors, index, 'accessor');
  }

  view(index: number | undefined): GLTF.IBufferView {
    return this.entry(this.json.bufferViews, index, 'buffer view');
  }

  async read(index: number, sizes: number[]): Promise<AccessorValues> {
    const accessor = this.accessor(index);
    const { count, sparse, componentType } = accessor;
    const size = Accessor.getElementSize(accessor.type);
    if (!isCount(count) || !sizes.includes(size))
      throw errorAt(this.name, `accessor ${index} has the wrong count or type`);
    checkLimit(this.name, 'vertices', Math.max(count, (count * size) / 4));
    const isZeros = accessor.bufferView === undefined;
    const values = isZeros ? new Float64Array(count * size) : await this.unpack(accessor, count, size);
    if (sparse) {
      const places = await this.unpack(sparse.indices, sparse.count, 1);
      const changes = await this.unpack({ ...sparse.values, componentType }, sparse.count, size);
      for (const [k, place] of places.entries())
        values.set(changes.subarray(k * size, (k + 1) * size), place * size);
    }
    if (!accessor.normalized) return { size, values };
    return { size, values: values.map((value) => MathUtils.decodeNormalizedInt(value, componentType)) };
  }

  async buffer(index: number): Promise<Uint8Array> {
    const buffer = this.entry(this.json.buffers, index, 'buffer');
    const bytes = this.buffers.get(buffer) ?? (await this.load(buffer));
    this.buffers.set(buffer, bytes);
    return bytes;
  }

  /** Adds a buffer to the file, and gives a view of it. */
  addBuffer(bytes: Uint8Array): GLTF.IBufferView {
    const buffer = { byteLength: bytes.length };
    this.buffers.set(buffer, bytes);
    this.json.buffers ??= [];
    return { buffer: this.json.buffers.push(buffer) - 1, byteOffset: 0, byteLength: bytes.length };
  }

  async bytesOf({ buffer, byteOffset = 0, byteLength }: GLTF.IBufferView): Promise<Uint8Array> {
    const bytes = await this.buffer(buffer);
    if (!(isCount(byteOffset) && isCount(byteLength) && byteOffset + byteLength <= bytes.length))
      throw errorAt(this.name, `buffer ${buffer} has only ${counted(bytes.length, 'byte')}; it is cut short`);
    return bytes.subarray(byteOffset, byteOffset + byteLength);
  }

  embedded(uri: string): Uint8Array {
    return fromBase64(uri.slice(uri.indexOf(',') + 1), this.name, 'an embedded buffer is not valid base64');
  }

  /** A buffer's bytes: the GLB's own, embedded, or from the caller. Never from an address or an absolute path. */
  private async load({ uri }: GLTF.IBuffer): Promise<Uint8Array> {
    if (uri === undefined) {
      if (this.binary) return this.binary;
      throw errorAt(this.name, 'the binary chunk is missing; the file may be cut short');
    }
    if (uri.startsWith('data:')) return this.embedded(uri);
    const path = unescapePath(uri).replaceAll('\\', '/');
    if (leavesFolder(path)) {
      const cause = `the buffer ${quote(path)} is outside the file's folder, and is not fetched`;
      throw errorAt(this.name, `${cause}; export a GLB, which holds its buffers`, 'UNSUPPORTED_FORMAT');
    }
    const bytes = await this.options.readResource?.(path);
    if (bytes) return bytes;
    throw errorAt(this.name, `needs the file ${quote(path)} too; supply it, or export a GLB`, 'IO');
  }

  private async unpack(source: Source, count: number, size: number): Promise<Float64Array> {
    const { bufferView, componentType, byteOffset = 0 } = source;
    const view = this.view(bufferView);
    const bytes = await this.bytesOf(view);
    const Components = ComponentTypeToTypedArray[componentType];
    const width = Components.BYTES_PER_ELEMENT;
    const stride = view.byteStride || size * width;
    const length = count === 0 ? 0 : (count - 1) * stride + size * width;
    const isSound = [count, byteOffset, stride / width - size].every(isCount);
    if (!isSound || byteOffset + length > bytes.length)
      throw errorAt(
        this.name,
        `buffer view ${bufferView} cannot hold the ${counted(count, 'element')} claimed`,
      );
    // The copy is aligned, which the bytes of a file need not be.
    const components = new Components(new Uint8Array(bytes.subarray(byteOffset, byteOffset + length)).buffer);
    const values = new Float64Array(count * size);
    for (let i = 0; i < count; i++)
      for (let k = 0; k < size; k++) values[i * size + k] = components[(i * stride) / width + k];
    return values;
  }
}
