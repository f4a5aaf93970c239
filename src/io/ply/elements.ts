// A PLY file as its header describes it: elements, whose records hold numbers and lists.

import { type Cursor, counted, errorAt, grouped, quote } from '../../messages.ts';
import { fromUtf8, viewOf } from '../../support/bytes.ts';
import { checkClaim, checkLimit } from '../mesh-builder.ts';
import { CR, LF, type Scanner } from '../text/scanner.ts';

interface PlyType {
  bytes: number;
  /** The value of a colour channel at its brightest; undefined for fractions. */
  full?: number;
  get(view: DataView, at: number, littleEndian: boolean): number;
}

export interface PlyProperty {
  name: string;
  type: PlyType;
  /** The type of a list's length; undefined for a single number. */
  lengthType?: PlyType;
}

export interface PlyElement {
  name: string;
  count: number;
  properties: PlyProperty[];
}

const ENCODINGS = ['ascii', 'binary_little_endian', 'binary_big_endian'] as const;

export interface PlyHeader {
  encoding: (typeof ENCODINGS)[number];
  elements: PlyElement[];
  /** The images that MeshLab's `comment TextureFile` names. */
  textures: string[];
}

const TYPES: readonly [names: string[], type: PlyType][] = [
  [['char', 'int8'], { bytes: 1, full: 255, get: (view, at) => view.getInt8(at) }],
  [['uchar', 'uint8'], { bytes: 1, full: 255, get: (view, at) => view.getUint8(at) }],
  [['short', 'int16'], { bytes: 2, get: (view, at, little) => view.getInt16(at, little) }],
  [['ushort', 'uint16'], { bytes: 2, full: 65535, get: (view, at, little) => view.getUint16(at, little) }],
  [['int', 'int32'], { bytes: 4, get: (view, at, little) => view.getInt32(at, little) }],
  [['uint', 'uint32'], { bytes: 4, get: (view, at, little) => view.getUint32(at, little) }],
  [['int64'], { bytes: 8, get: (view, at, little) => Number(view.getBigInt64(at, little)) }],
  [['uint64'], { bytes: 8, get: (view, at, little) => Number(view.getBigUint64(at, little)) }],
  [['float', 'float32'], { bytes: 4, get: (view, at, little) => view.getFloat32(at, little) }],
  [['double', 'float64'], { bytes: 8, get: (view, at, little) => view.getFloat64(at, little) }],
];

const PROPERTY_LIMIT = 1000;

function typeNamed(scanner: Scanner, name: string): PlyType {
  const type = TYPES.find(([names]) => names.includes(name.toLowerCase()))?.[1];
  if (!type) throw errorAt(scanner, `unknown property type ${quote(name)}`);
  return type;
}

function readProperty(scanner: Scanner): PlyProperty {
  const first = scanner.word();
  const lengthType = first.toLowerCase() === 'list' ? typeNamed(scanner, scanner.word()) : undefined;
  const type = typeNamed(scanner, lengthType ? scanner.word() : first);
  if (!scanner.hasWord()) throw scanner.unexpected("the property's name");
  const start = scanner.at;
  scanner.word();
  return { name: fromUtf8(scanner.bytes.subarray(start, scanner.at).slice(0, 200)), type, lengthType };
}

function checkClaims(scanner: Scanner, { encoding, elements }: PlyHeader): void {
  let needed = 0;
  for (const { name, count, properties } of elements) {
    if (name === 'vertex') checkLimit(scanner, 'vertices', count);
    if (name === 'face') checkLimit(scanner, 'triangles', count);
    for (const { type, lengthType } of properties)
      needed += count * (encoding === 'ascii' ? 2 : (lengthType ?? type).bytes);
    // The last number of a text needs no blank after it.
    const room = scanner.bytesLeft + (encoding === 'ascii' ? 1 : 0);
    if (needed > room)
      checkClaim(scanner, counted(count, `${quote(name)} element`), needed, scanner.bytesLeft);
  }
}

/** Leaves the scanner on the first byte of the data, having checked that the file can hold them. */
export function readPlyHeader(scanner: Scanner): PlyHeader {
  scanner.seekWord();
  if (scanner.word().toLowerCase() !== 'ply')
    throw errorAt(scanner, 'not a PLY file: it must start with "ply"');
  const endsLinesWithCr = scanner.accept(CR) && !scanner.accept(LF);
  const elements: PlyElement[] = [];
  const textures: string[] = [];
  let encoding: PlyHeader['encoding'] | undefined;
  for (let declarations = 0; declarations <= PROPERTY_LIMIT; ) {
    if (!scanner.seekWord()) throw scanner.unexpected('"end_header"');
    const keyword = scanner.word().toLowerCase();
    if (keyword === 'end_header') {
      if (!encoding) throw errorAt(scanner, `the header names no format among ${ENCODINGS.join(', ')}`);
      scanner.skipLine();
      // Binary data may itself start with the byte of a line feed.
      if (scanner.bytes[scanner.at - 1] === CR && !endsLinesWithCr) scanner.accept(LF);
      checkClaims(scanner, { encoding, elements, textures });
      return { encoding, elements, textures };
    }
    if (keyword === 'format') {
      const name = scanner.word().toLowerCase();
      encoding = ENCODINGS.find((known) => known === name);
    } else if (keyword === 'element') {
      elements.push({
        name: scanner.word().toLowerCase(),
        count: scanner.nextCount('a count'),
        properties: [],
      });
      declarations++;
    } else if (keyword === 'property') {
      if (elements.length === 0) throw errorAt(scanner, 'a property comes before any element');
      elements[elements.length - 1].properties.push(readProperty(scanner));
      declarations++;
    } else if (keyword === 'comment' && scanner.word().toLowerCase() === 'texturefile') {
      const start = scanner.at;
      scanner.toLineEnd();
      textures.push(fromUtf8(scanner.bytes.subarray(start, scanner.at)).trim());
      declarations++;
    }
    scanner.toLineEnd();
  }
  const cause = `more than the limit of ${counted(PROPERTY_LIMIT, 'declaration')}`;
  throw errorAt(scanner, cause, 'LIMIT_EXCEEDED');
}

export type Columns = Map<string, Float64Array>;

/** The records that follow a PLY header, as text or binary. */
export class PlyData implements Cursor {
  readonly name: string;
  private readonly view: DataView;

  constructor(
    private readonly scanner: Scanner,
    private readonly encoding: PlyHeader['encoding'],
  ) {
    this.name = scanner.name;
    this.view = viewOf(scanner.bytes);
  }

  place(): string {
    return this.encoding === 'ascii'
      ? this.scanner.place()
      : `${this.name}, byte ${grouped(this.scanner.at)}`;
  }

  /** Whether there is more than a little padding left. */
  hasMore(): boolean {
    return this.encoding === 'ascii' ? this.scanner.seekWord() : this.scanner.bytesLeft > 3;
  }

  /**
   * Hands each list item to `onItem`, and each record's single values to `onRecord`, which says whether to
   * keep them. Gives the kept values of the properties in `wanted`.
   */
  readRecords(
    { count, properties }: PlyElement,
    onRecord: (values: Float64Array) => boolean,
    wanted: number[] = [],
    onItem?: (property: number, item: number) => void,
  ): Columns {
    const values = new Float64Array(properties.length);
    const columns = wanted.map(() => new Float64Array(count));
    let kept = 0;
    for (let record = 0; record < count; record++) {
      for (let p = 0; p < properties.length; p++) {
        const { type, lengthType } = properties[p];
        const value = this.next(lengthType ?? type);
        values[p] = value;
        if (!lengthType) continue;
        if (!(Number.isInteger(value) && value >= 0))
          throw errorAt(this, `a list cannot have ${value} items`);
        for (let k = 0; k < value; k++) {
          const item = this.next(type);
          onItem?.(p, item);
        }
      }
      // Without this, one number too many or too few would shift all the rest.
      if (this.encoding === 'ascii' && this.scanner.hasWord())
        throw errorAt(this, "the number of values does not match the header's properties");
      if (!onRecord(values)) continue;
      for (let c = 0; c < wanted.length; c++) columns[c][kept] = values[wanted[c]];
      kept++;
    }
    return new Map(wanted.map((p, c) => [properties[p].name, columns[c].subarray(0, kept)]));
  }

  private next(type: PlyType): number {
    const { scanner, encoding } = this;
    if (encoding === 'ascii') return scanner.nextNumber();
    if (type.bytes > scanner.bytesLeft)
      throw errorAt(this, 'the data end early; the file is cut short or damaged');
    scanner.at += type.bytes;
    return type.get(this.view, scanner.at - type.bytes, encoding === 'binary_little_endian');
  }
}
