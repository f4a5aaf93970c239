// three's OBJLoader is of no use here: it triangulates, unshares vertices and rounds to single precision.

import { LIMITS } from '../../mesh/mesh.ts';
import { counted, errorAt, quote } from '../../messages.ts';
import { GrowingArray } from '../../support/arrays.ts';
import { toUtf8 } from '../../support/bytes.ts';
import { checkLimit, MeshBuilder, scaleColors } from '../mesh-builder.ts';
import { type MeshFile, NO_NORMAL, namesMaterials, type ReadOptions, type Statement } from '../mesh-file.ts';
import { narrowText } from '../text/decode.ts';
import { PlainLines } from '../text/plain-lines.ts';
import { HASH, Scanner } from '../text/scanner.ts';
import { readPlainObj } from '../wasm/kernels.generated.js';

const SLASH = 47;
const ABSENT = NO_NORMAL;
const OUT_OF_RANGE = ABSENT - 1;
const KEPT = new Set(['o', 'g', 's', 'usemtl', 'mtllib', 'usemap', 'maplib']);

/** The `vt` or `vn` lines, and the corners' references to them. */
class Attribute {
  readonly values = new GrowingArray(Float64Array);
  /** Ends at the last corner that had a reference. */
  readonly indices = new GrowingArray(Uint32Array);

  constructor(private readonly size: number) {}

  get count(): number {
    return this.values.length / this.size;
  }

  read(scanner: Scanner): void {
    checkLimit(scanner, 'vertices', this.count + 1);
    for (let k = 0; k < this.size; k++) this.values.push(scanner.hasWord() ? scanner.number() : 0);
  }

  refer(corner: number, reference: number): void {
    if (Number.isNaN(reference) || reference === 0) return;
    const index = reference > 0 ? reference - 1 : this.count + reference;
    this.indices.padTo(corner, ABSENT);
    this.indices.push(index >= 0 && index < OUT_OF_RANGE ? index : OUT_OF_RANGE);
  }

  hasRoomFor(values: Float64Array): boolean {
    return this.count + values.length / this.size <= LIMITS.vertices;
  }

  addAll(values: Float64Array, firstCorner: number, indices: Uint32Array): void {
    this.values.append(values);
    if (indices.length > 0) this.indices.padTo(firstCorner, ABSENT);
    this.indices.append(indices);
  }

  /** An entry for every corner; undefined if a reference leads nowhere. */
  cornerIndices(cornerCount: number): Uint32Array | undefined {
    this.indices.padTo(cornerCount, ABSENT);
    const indices = this.indices.toArray();
    const { count } = this;
    return indices.every((index) => index < count || index === ABSENT) ? indices : undefined;
  }
}

class ObjReader {
  private readonly builder: MeshBuilder;
  private readonly colors = new GrowingArray(Float64Array);
  private readonly uvs = new Attribute(2);
  private readonly normals = new Attribute(3);
  private readonly statements: Statement[] = [];
  /** Faces may come before their vertices, so only the highest vertex number is checked, at the end. */
  private readonly highest = { vertex: 0, at: 0 };
  private readonly unknown = { count: 0, place: '', keyword: '' };

  constructor(private readonly scanner: Scanner) {
    this.builder = new MeshBuilder(scanner);
  }

  read(keepsPartialUvs: boolean): MeshFile {
    const { scanner, builder, colors } = this;
    const plain = new PlainLines(scanner, readPlainObj);
    const take = this.takePlain.bind(this);
    while (scanner.seekWord()) if (!plain.read(take)) this.readStatement();
    this.checkWhole();
    const mesh = builder.finish();
    if (this.statements.length > 0) mesh.statements = this.statements;
    if (colors.length > 0) {
      colors.padTo(3 * builder.vertexCount, Number.NaN);
      mesh.colors = scaleColors(colors.toArray());
    }
    if (this.uvs.indices.length > 0) this.addUvs(mesh, keepsPartialUvs);
    if (this.normals.indices.length > 0) this.addNormals(mesh);
    return mesh;
  }

  private takePlain(lines: ReturnType<typeof readPlainObj>): boolean {
    const { builder, uvs, normals, highest } = this;
    const [vertex, at] = lines.highest;
    const firstCorner = builder.cornerCount;
    const isWithinLimits =
      vertex <= LIMITS.vertices && uvs.hasRoomFor(lines.uvs) && normals.hasRoomFor(lines.normals);
    if (!isWithinLimits || !builder.addAll(lines.positions, lines.corners, lines.faceEnds)) return false;
    uvs.addAll(lines.uvs, firstCorner, lines.uvIndices);
    normals.addAll(lines.normals, firstCorner, lines.normalIndices);
    if (vertex > highest.vertex) Object.assign(highest, { vertex, at: this.scanner.at + at });
    return true;
  }

  private readStatement(): void {
    const { scanner } = this;
    const keyword = scanner.word().toLowerCase();
    if (keyword === 'v') this.readVertex();
    else if (keyword === 'f' || keyword === 'fo') this.readFace();
    else if (keyword === 'vt') this.uvs.read(scanner);
    else if (keyword === 'vn') this.normals.read(scanner);
    else if (keyword === 'l' || keyword === 'p') this.readPolyline(keyword);
    else if (KEPT.has(keyword)) this.readName(keyword);
    else if (this.unknown.count++ === 0) Object.assign(this.unknown, { place: scanner.place(), keyword });
    scanner.skipWords();
  }

  private readVertex(): void {
    const { scanner, builder, colors } = this;
    builder.addVertex(scanner.number(), scanner.number(), scanner.number());
    if (!scanner.hasWord()) return;
    const extras: number[] = [];
    while (extras.length < 3 && scanner.hasWord()) extras.push(scanner.number());
    // One more number is a weight for curves; three are a colour.
    if (extras.length < 3) return;
    colors.padTo(3 * builder.vertexCount - 3, Number.NaN);
    for (const value of extras) colors.push(value);
  }

  /** Reads "v", "v/vt", "v//vn" or "v/vt/vn", and gives the vertex counted from 0. */
  private readCorner(): number {
    const { scanner, builder, highest } = this;
    const start = scanner.at;
    const reference = scanner.digits();
    if (scanner.accept(SLASH)) this.uvs.refer(builder.cornerCount, scanner.digits());
    if (scanner.accept(SLASH)) this.normals.refer(builder.cornerCount, scanner.digits());
    if (Number.isNaN(reference) || !(scanner.endsWord() || scanner.bytes[scanner.at] === HASH)) {
      scanner.at = start;
      throw scanner.unexpected('a vertex number');
    }
    const vertex = reference < 0 ? builder.vertexCount + reference : reference - 1;
    if (vertex < 0 || vertex >= LIMITS.vertices) throw this.missingVertex(reference);
    if (reference > highest.vertex) {
      highest.vertex = reference;
      highest.at = start;
    }
    return vertex;
  }

  private readFace(): void {
    const { scanner, builder } = this;
    while (scanner.hasWord()) builder.addCorner(this.readCorner(), LIMITS.vertices);
    if (builder.endFace()) return;
    if (scanner.bytesLeft === 0) throw scanner.unexpected('a vertex number');
    this.forgetLooseReferences();
  }

  /** Those of corners that have become no part of a face. */
  private forgetLooseReferences(): void {
    for (const { indices } of [this.uvs, this.normals])
      indices.length = Math.min(indices.length, this.builder.cornerCount);
  }

  /** Written anew, because relative vertex numbers and references to `vt` would not hold in the output. */
  private readPolyline(keyword: string): void {
    const { scanner } = this;
    const line = new GrowingArray(Uint32Array);
    while (scanner.hasWord()) {
      line.push(this.readCorner() + 1);
      checkLimit(scanner, 'vertices', line.length);
      this.forgetLooseReferences();
    }
    this.keep(toUtf8(`${keyword} ${line.toArray().join(' ')}`));
  }

  private readName(keyword: string): void {
    const { scanner } = this;
    const start = scanner.at - keyword.length;
    scanner.skipWords();
    // Names such as "Material #25" are common, so a hash starts no comment here.
    scanner.toLineEnd();
    let end = scanner.at;
    while (scanner.bytes[end - 1] <= 32) end--;
    this.keep(new Uint8Array(scanner.bytes.subarray(start, end)));
  }

  private keep(bytes: Uint8Array): void {
    if (this.statements.length === LIMITS.triangles) {
      const cause = `more than the limit of ${counted(LIMITS.triangles, 'group, material and line statement')}`;
      throw errorAt(this.scanner, cause, 'LIMIT_EXCEEDED');
    }
    this.statements.push({ face: this.builder.faceCount, bytes });
  }

  private missingVertex(reference: number): Error {
    const vertices = counted(this.builder.vertexCount, 'vertex');
    const cause = `there is no vertex ${reference} among the ${vertices}, numbered from 1`;
    return errorAt(this.scanner, cause, 'INVALID_MESH');
  }

  private checkWhole(): void {
    const { scanner, builder, highest, unknown } = this;
    const first = `the unknown keyword ${quote(unknown.keyword)}`;
    if (unknown.count > 0 && builder.vertexCount === 0)
      throw errorAt(unknown.place, `not an OBJ mesh: found ${first}`);
    if (highest.vertex > builder.vertexCount) {
      scanner.at = highest.at;
      throw this.missingVertex(highest.vertex);
    }
    const lines = counted(unknown.count, 'line');
    if (unknown.count > 0)
      builder.warnings.push(`${unknown.place}: left out ${lines}, starting with ${first}`);
  }

  private addUvs(mesh: MeshFile, keepsPartial: boolean): void {
    const { values, count } = this.uvs;
    let indices = this.uvs.cornerIndices(mesh.indices.length);
    if (keepsPartial && indices?.includes(ABSENT)) {
      values.append([0, 0]);
      indices = indices.map((index) => (index === ABSENT ? count : index));
    }
    if (indices && !indices.includes(ABSENT))
      Object.assign(mesh, { uvs: values.toArray(), uvIndices: indices });
    else mesh.warnings.push(`${this.scanner.name}: left out the file's UVs, because some faces have none`);
  }

  private addNormals(mesh: MeshFile): void {
    const { normals, scanner } = this;
    const normalIndices = normals.cornerIndices(mesh.indices.length);
    if (normalIndices) Object.assign(mesh, { normals: normals.values.toArray(), normalIndices });
    else mesh.warnings.push(`${scanner.name}: left out the normals, because faces use some that are missing`);
  }
}

export async function readObj(bytes: Uint8Array, name: string, options: ReadOptions): Promise<MeshFile> {
  // An asset's textures need the UVs that there are, and the faces that lack them have no texture.
  const mesh = new ObjReader(new Scanner(narrowText(bytes), name)).read(options.asset === true);
  if (options.asset && mesh.statements?.some(namesMaterials))
    mesh.asset = await (await import('./mtl.ts')).readObjAsset(mesh, options);
  return mesh;
}
