// VTK's legacy files, in text or big-endian binary, up to version 5.1. The readers on npm take only text, or drop the arrays.

import { counted, errorAt, quote } from '../../messages.ts';
import { fromUtf8, textBytes } from '../../support/bytes.ts';
import { type NumberType, numbersFrom, numberType, sizeOf } from '../binary.ts';
import { checkClaim } from '../mesh-builder.ts';
import type { MeshFile } from '../mesh-file.ts';
import { narrowText } from '../text/decode.ts';
import { CR, LF, Scanner } from '../text/scanner.ts';
import { type Cells, meshOfPieces, type Piece, POLY_CELLS, type Role, type VtkArray } from './dataset.ts';

const C_TYPES: Record<string, string> = {
  char: 'int8',
  short: 'int16',
  int: 'int32',
  vtkidtype: 'int32',
  long: 'int64',
  float: 'float32',
  double: 'float64',
};
const CELL_LISTS: Record<string, number> = {
  VERTICES: POLY_CELLS.Verts,
  LINES: POLY_CELLS.Lines,
  POLYGONS: POLY_CELLS.Polys,
  TRIANGLE_STRIPS: POLY_CELLS.Strips,
  CELLS: 0,
};
/** The attributes that are headed by just a name and a type. */
const COMPONENTS: Record<string, number> = {
  VECTORS: 3,
  TENSORS: 9,
  TENSORS6: 6,
  GLOBAL_IDS: 1,
  PEDIGREE_IDS: 1,
  EDGE_FLAGS: 1,
};

class LegacyReader {
  private readonly isBinary: boolean;
  private readonly piece: Piece = { points: new Float64Array(0), cells: [], pointData: [], cellData: [] };
  private readonly cells = new Map<string, Cells>();
  private readonly unread: string[] = [];
  /** Where the arrays now go, and how many points or cells they are for. Those of the data set as a whole go nowhere. */
  private arrays: VtkArray[] = [];
  private count = 0;

  constructor(private readonly scanner: Scanner) {
    this.endLine();
    this.endLine();
    const encoding = this.keyword();
    if (encoding !== 'ASCII' && encoding !== 'BINARY')
      throw errorAt(scanner, `expected ASCII or BINARY but found ${quote(encoding)}`);
    this.isBinary = encoding === 'BINARY';
  }

  read(): MeshFile {
    const { scanner, piece, cells } = this;
    while (scanner.seekWord()) this.readSection(this.keyword());
    piece.cells = Object.keys(CELL_LISTS).flatMap((list) => cells.get(list) ?? []);
    return meshOfPieces([piece], scanner.name, this.unread);
  }

  private readSection(keyword: string): void {
    const { scanner, piece } = this;
    const count = (): number => scanner.nextCount('a count');
    if (keyword === 'DATASET') {
      const kind = this.keyword();
      if (kind !== 'POLYDATA' && kind !== 'UNSTRUCTURED_GRID')
        throw errorAt(scanner, `a ${quote(kind)} is no surface; save one as POLYDATA`, 'UNSUPPORTED_FORMAT');
    } else if (keyword === 'POINTS') piece.points = this.numbers(3 * count(), this.keyword());
    else if (Object.hasOwn(CELL_LISTS, keyword))
      this.cells.set(keyword, { ...this.readCells(count(), count()), types: CELL_LISTS[keyword] });
    else if (keyword === 'CELL_TYPES')
      Object.assign(this.cells.get('CELLS') ?? {}, { types: this.numbers(count(), 'int') });
    else if (keyword === 'POINT_DATA') [this.arrays, this.count] = [piece.pointData, count()];
    else if (keyword === 'CELL_DATA') [this.arrays, this.count] = [piece.cellData, count()];
    else this.readAttribute(keyword, this.name());
  }

  private readAttribute(keyword: string, name: string): void {
    const { scanner, count } = this;
    const number = (): number => scanner.nextCount('a count');
    if (keyword === 'FIELD') {
      for (let left = number(); left > 0; left--) {
        const arrayName = this.name();
        if (arrayName !== 'NULL_ARRAY') this.readArray(arrayName, number(), number(), this.keyword());
      }
    } else if (keyword === 'SCALARS') {
      const [type, components] = [this.keyword(), scanner.hasWord() ? number() : 1];
      if (this.accept('LOOKUP_TABLE')) this.name();
      this.readArray(name, components, count, type);
    } else if (keyword === 'COLOR_SCALARS') {
      const components = number();
      this.arrays.push({ name, components, values: this.shares(components * count), role: 'colors' });
    } else if (keyword === 'LOOKUP_TABLE') this.shares(4 * number());
    else if (keyword === 'TEXTURE_COORDINATES') this.readArray(name, number(), count, this.keyword(), 'uvs');
    else if (keyword === 'NORMALS') this.readArray(name, 3, count, this.keyword(), 'normals');
    else if (Object.hasOwn(COMPONENTS, keyword))
      this.readArray(name, COMPONENTS[keyword], count, this.keyword());
    else throw errorAt(scanner, `${quote(keyword)} is no section of a VTK file`);
  }

  private readArray(name: string, components: number, tuples: number, type: string, role?: Role): void {
    if (!/STRING|VARIANT/.test(type)) {
      this.arrays.push({ name, components, values: this.numbers(components * tuples, type), role });
      return;
    }
    this.unread.push(name);
    this.endLine();
    const { scanner } = this;
    for (let left = components * tuples; left > 0 && scanner.bytesLeft > 0; left--) {
      if (!this.isBinary || type === 'VARIANT') this.endLine();
      else {
        // The top two bits say how many bytes the length takes.
        const size = 8 >> (scanner.bytes[scanner.at] >> 6);
        const length = scanner.bytes
          .subarray(scanner.at, scanner.at + size)
          .reduce((total, byte, i) => 256 * total + (i > 0 ? byte : byte & 63), 0);
        scanner.at += size + length;
      }
    }
    this.skipMetadata();
  }

  /** Before version 5, each cell starts with its number of corners. */
  private readCells(count: number, size: number): Omit<Cells, 'types'> {
    if (this.accept('OFFSETS')) {
      const ends = this.numbers(count, this.keyword()).subarray(1);
      if (!this.accept('CONNECTIVITY')) throw this.scanner.unexpected('CONNECTIVITY');
      return { ends, connectivity: this.numbers(size, this.keyword()) };
    }
    const listed = this.numbers(size, 'int');
    if (count > size)
      throw errorAt(this.scanner, `${counted(count, 'cell')} cannot be listed in ${counted(size, 'number')}`);
    const [ends, connectivity] = [new Float64Array(count), new Float64Array(size - count)];
    for (let cell = 0, at = 0; cell < count; cell++) {
      const end = at + 1 + listed[at];
      if (!(end > at && end <= size - (count - 1 - cell)))
        throw errorAt(this.scanner, `cell ${cell} (counting from 0) ends outside its list`);
      connectivity.set(listed.subarray(at + 1, end), at - cell);
      [at, ends[cell]] = [end, end - cell - 1];
    }
    return { ends, connectivity };
  }

  /** From 0 to 1, which binary files hold as bytes. */
  private shares(count: number): Float64Array {
    return this.isBinary
      ? this.numbers(count, 'unsigned_char').map((byte) => byte / 255)
      : this.numbers(count, 'float');
  }

  private numbers(count: number, typeName: string): Float64Array {
    const { scanner, isBinary } = this;
    const [, sign = '', base] = /^(un)?(?:signed_)?(?:vtktype)?(.*)/.exec(typeName.toLowerCase()) as string[];
    const isBits = base === 'bit';
    const type: NumberType | undefined = isBits
      ? 'uint8'
      : numberType(sign.slice(0, 1) + (Object.hasOwn(C_TYPES, base) ? C_TYPES[base] : base));
    if (!type) throw errorAt(scanner, `the type ${quote(typeName)} cannot be read`);
    if (isBinary) this.endLine();
    const length = !isBinary ? count : isBits ? Math.ceil(count / 8) : count * sizeOf(type);
    checkClaim(scanner, counted(count, 'number'), length, scanner.bytesLeft);
    const stored = scanner.bytes.subarray(scanner.at, scanner.at + length);
    const values = isBinary && !isBits ? numbersFrom(stored, type, true) : new Float64Array(count);
    if (!isBinary) for (let i = 0; i < count; i++) values[i] = scanner.nextNumber();
    else if (isBits) for (let i = 0; i < count; i++) values[i] = (stored[i >> 3] >> (7 - (i & 7))) & 1;
    if (isBinary) scanner.at += length;
    this.skipMetadata();
    return values;
  }

  /** Notes on the array before, up to an empty line. A component without a name is an empty line too. */
  private skipMetadata(): void {
    const { scanner } = this;
    if (!this.accept('METADATA')) return;
    this.endLine();
    while (scanner.hasWord()) {
      const names = scanner.word() === 'COMPONENT_NAMES' ? (this.arrays.at(-1)?.components ?? 3) : 0;
      for (let line = 0; line <= names; line++) this.endLine();
    }
  }

  private endLine(): void {
    const { scanner } = this;
    scanner.toLineEnd();
    scanner.accept(CR);
    scanner.accept(LF);
  }

  private keyword(): string {
    this.scanner.seekWord();
    return this.scanner.word().toUpperCase();
  }

  /** Spaces and all that is not ASCII are written as `%20` and the like. */
  private name(): string {
    this.scanner.seekWord();
    const written = this.scanner
      .word()
      .replace(/%([\da-f]{2})/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
    return fromUtf8(textBytes(written));
  }

  private accept(keyword: string): boolean {
    const { at } = this.scanner;
    if (this.keyword() === keyword) return true;
    this.scanner.at = at;
    return false;
  }
}

export const readLegacyVtk = (bytes: Uint8Array, name: string): MeshFile =>
  new LegacyReader(new Scanner(narrowText(bytes), name)).read();
