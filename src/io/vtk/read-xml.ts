// VTK's XML files of polygons (.vtp) and of unstructured cells (.vtu): text, inline or appended, raw or Base64, compressed or not.

import { counted, errorAt, quote } from '../../messages.ts';
import { concatenate, fromUtf8, toUtf8 } from '../../support/bytes.ts';
import { fromBase64, type NumberType, numbersFrom, numberType, sizeOf } from '../binary.ts';
import { inflate } from '../brain/gzip.ts';
import type { MeshFile } from '../mesh-file.ts';
import { checkByteCount, hasSignature } from '../signatures.ts';
import { decodeText } from '../text/decode.ts';
import { numbersIn, parseXml } from '../text/xml.ts';
import { type Cells, meshOfPieces, type Piece, POLY_CELLS, type VtkArray } from './dataset.ts';

type Child = 'PolyData' | 'UnstructuredGrid' | 'Points' | 'PointData' | 'CellData' | keyof typeof POLY_CELLS;

interface Element extends Partial<Record<Child, Element>> {
  [attribute: `@${string}`]: string | undefined;
  '#text'?: string;
  DataArray?: Element[];
  Array?: Element[];
  Piece?: Element[];
}

/** Gives the next so many bytes. */
type Stream = (count: number) => Uint8Array;

/** An array's header and its data may be two runs of Base64 or one, so this decodes only what is asked for. */
function streamOf(stored: Uint8Array, isBase64: boolean, place: string): Stream {
  let [at, spare]: [number, Uint8Array] = [0, new Uint8Array(0)];
  return (count) => {
    const length = isBase64 ? 4 * Math.ceil(Math.max(0, count - spare.length) / 3) : count;
    if (!(at + length <= stored.length)) throw errorAt(place, 'its data are cut short or damaged');
    const part = stored.subarray(at, at + length);
    at += length;
    if (!isBase64) return part;
    const bytes = concatenate([spare, fromBase64(fromUtf8(part), place)]);
    spare = bytes.subarray(count);
    return bytes.subarray(0, count);
  };
}

async function unpack(codec: string, block: Uint8Array, size: number, place: string): Promise<Uint8Array> {
  if (/ZLib/i.test(codec)) return inflate(block, place, size);
  if (/LZ4/i.test(codec)) {
    const bytes = new Uint8Array(size);
    const { decompressBlock } = (await import('lz4js')).default;
    return bytes.subarray(0, decompressBlock(block, bytes, 0, block.length, 0));
  }
  if (!/LZMA/i.test(codec)) throw errorAt(place, `the compressor ${quote(codec)} is not known`);
  const { XzReadableStream } = (await import('xz-decompress')).default;
  const reader = new XzReadableStream(new Blob([block.slice()]).stream()).getReader();
  const parts: Uint8Array[] = [];
  for (let length = 0; length <= size; ) {
    const { value } = await reader.read().catch(() => {
      throw errorAt(place, 'the compressed data are damaged');
    });
    if (!value) break;
    parts.push(value.slice());
    length += value.length;
  }
  return concatenate(parts);
}

class XmlReader {
  readonly unread: string[] = [];
  private unpackedBytes = 0;

  constructor(
    private readonly root: Element,
    private readonly name: string,
    private readonly appended: { bytes: Uint8Array; isBase64: boolean },
  ) {}

  async piece(element: Element): Promise<Piece> {
    const named = (parent: Element | undefined, name: string): Promise<Float64Array> =>
      this.numbers(parent?.DataArray?.find((array) => array['@Name'] === name));
    const cells: Cells[] = [];
    for (const [list, type] of Object.entries({ ...POLY_CELLS, Cells: undefined })) {
      const parent = element[list as keyof typeof POLY_CELLS];
      if (!parent?.DataArray || element[`@NumberOf${list}`] === '0') continue;
      cells.push({
        ends: await named(parent, 'offsets'),
        connectivity: await named(parent, 'connectivity'),
        types: type ?? (await named(parent, 'types')),
      });
    }
    const points = await this.numbers(element.Points?.DataArray?.[0]);
    const promised = element['@NumberOfPoints'];
    const held = counted(points.length, 'coordinate');
    if (points.length !== 3 * Number(promised))
      throw errorAt(this.name, `it promises ${quote(promised ?? '')} points, but holds ${held}`);
    const pointData = await this.arrays(element.PointData);
    return { points, cells, pointData, cellData: await this.arrays(element.CellData) };
  }

  private async arrays(parent?: Element): Promise<VtkArray[]> {
    const arrays: VtkArray[] = [];
    for (const array of [...(parent?.DataArray ?? []), ...(parent?.Array ?? [])]) {
      const { '@Name': name = 'data', '@type': type = '' } = array;
      if (!numberType(type)) {
        this.unread.push(name);
        continue;
      }
      const components = Number(array['@NumberOfComponents'] || 1);
      if (!(Number.isInteger(components) && components > 0))
        throw errorAt(this.placeOf(array), 'its number of components is no count');
      const values = await this.numbers(array);
      const isColor = type === 'UInt8' && (components === 3 || components === 4);
      const role =
        name === parent?.['@Normals'] ? 'normals' : name === parent?.['@TCoords'] ? 'uvs' : undefined;
      if (isColor)
        arrays.push({ name, components, role: 'colors', values: values.map((byte) => byte / 255) });
      else arrays.push({ name, components, role, values });
    }
    return arrays;
  }

  private placeOf(array: Element): string {
    return `${this.name}, array ${quote(array['@Name'] ?? '')}`;
  }

  private async numbers(array?: Element): Promise<Float64Array> {
    if (!array) return new Float64Array(0);
    const { '#text': text = '', '@type': typeName = '' } = array;
    const place = this.placeOf(array);
    if (array['@format'] === 'ascii') return numbersIn(text, place, /^[-+]?(nan|inf)$/i);
    const type = numberType(typeName);
    if (!type) throw errorAt(place, `its type ${quote(typeName)} cannot be read`);
    const next =
      array['@format'] === 'appended'
        ? streamOf(this.appended.bytes.subarray(Number(array['@offset'])), this.appended.isBase64, place)
        : streamOf(toUtf8(text.replace(/\s/g, '')), true, place);
    return this.decoded(await this.bytesFrom(next, place), type);
  }

  private decoded(bytes: Uint8Array, type: NumberType): Float64Array {
    return numbersFrom(bytes, type, this.root['@byte_order'] === 'BigEndian');
  }

  /** Plain data follow their length. Compressed blocks follow their number, their size, the last one's, and their packed sizes. */
  private async bytesFrom(next: Stream, place: string): Promise<Uint8Array> {
    const { '@compressor': compressor, '@header_type': headerType = '' } = this.root;
    const type = numberType(headerType) ?? 'uint32';
    const header = (count: number): Float64Array => this.decoded(next(count * sizeOf(type)), type);
    if (!compressor) return next(header(1)[0]);
    const [count, size, lastSize] = header(3);
    const blocks: Uint8Array[] = [];
    for (const [i, packedSize] of header(count).entries()) {
      const own = i === count - 1 && lastSize > 0 ? lastSize : size;
      this.unpackedBytes += own;
      checkByteCount(this.unpackedBytes, `${place}, unpacked`);
      blocks.push(await unpack(compressor, next(packedSize), own, place));
      if (blocks[i].length !== own) throw errorAt(place, 'the compressed data are damaged');
    }
    return concatenate(blocks);
  }
}

export async function readXmlVtk(bytes: Uint8Array, name: string): Promise<MeshFile> {
  // Appended data may be raw, and so are no XML. They start after an underscore.
  let end = bytes.indexOf(60);
  while (end >= 0 && !hasSignature(bytes, '<AppendedData', end)) end = bytes.indexOf(60, end + 1);
  const start = end < 0 ? bytes.length : bytes.indexOf(95, end) + 1;
  const textOf = (part: Uint8Array): string => decodeText(part, name).trimStart();
  const text = end < 0 ? textOf(bytes) : `${textOf(bytes.subarray(0, end))}</VTKFile>`;
  const root = parseXml<{ VTKFile?: Element }>(text, name, /^(DataArray|Array|Piece)$/).VTKFile;
  const elements = (root?.PolyData ?? root?.UnstructuredGrid)?.Piece;
  if (!root || !elements) {
    const cause = `a VTK file of the type ${quote(root?.['@type'] ?? '')} holds no surface; save one as .vtp`;
    throw errorAt(name, cause, 'UNSUPPORTED_FORMAT');
  }
  const isBase64 = end >= 0 && /base64/.test(textOf(bytes.subarray(end, start)));
  const reader = new XmlReader(root, name, { bytes: bytes.subarray(start), isBase64 });
  const pieces: Piece[] = [];
  for (const element of elements) pieces.push(await reader.piece(element));
  return meshOfPieces(pieces, name, reader.unread);
}
