import { faceCount, type Mesh } from '../mesh/mesh.ts';
import { attempt, counted, EquimapError, errorAt } from '../messages.ts';
import { encodeLines, sliceOf, toUtf8 } from '../support/bytes.ts';
import { checkClaim, checkLimit, MeshBuilder, scaleColors } from './mesh-builder.ts';
import { type MeshFile, verticesOf } from './mesh-file.ts';
import { OFF_KEYWORD } from './signatures.ts';
import { narrowText } from './text/decode.ts';
import { Scanner } from './text/scanner.ts';

interface Header {
  vertices: number;
  faces: number;
  dimension: number;
  /** The keyword's prefixes, where it has them. */
  has: Partial<Record<'uvs' | 'colors' | 'normals' | 'homogeneous', string>>;
}

function readHeader(scanner: Scanner): Header {
  scanner.seekWord();
  const start = scanner.at;
  const keyword = OFF_KEYWORD.exec(scanner.word());
  scanner.at = start + (keyword?.[0].length ?? 0);
  const afterKeyword = scanner.at;
  if (scanner.word().toUpperCase() === 'BINARY')
    throw errorAt(scanner, 'binary OFF is not read; save it as text, or as PLY', 'UNSUPPORTED_FORMAT');
  scanner.at = afterKeyword;
  const [, uvs, colors, normals, lateColors, homogeneous, hasDimension] = keyword ?? [];
  const dimension = hasDimension ? scanner.nextCount('the dimension') : 3;
  if (dimension !== 2 && dimension !== 3)
    throw errorAt(scanner, `vertices have ${dimension} dimensions, not 2 or 3`, 'UNSUPPORTED_FORMAT');
  const vertices = scanner.nextCount(keyword ? 'the number of vertices' : '"OFF"');
  const isOnOneLine = scanner.hasWord();
  const faces = scanner.nextCount('the number of faces');
  if (scanner.hasWord() || !isOnOneLine) scanner.nextCount('the number of edges');
  checkLimit(scanner, 'vertices', vertices);
  checkLimit(scanner, 'triangles', faces);
  const claim = `${counted(vertices, 'vertex')} and ${counted(faces, 'face')}`;
  checkClaim(scanner, claim, 2 * (dimension * vertices + faces), scanner.bytesLeft);
  return { vertices, faces, dimension, has: { uvs, colors: colors ?? lateColors, normals, homogeneous } };
}

type Extras = Pick<MeshFile, 'normals' | 'colors' | 'uvs'>;

/** A colour has 1, 3 or 4 numbers, and only the end of the line tells which. */
function readExtras(scanner: Scanner, extras: Extras, vertex: number, byLine: boolean): void {
  const { normals, colors, uvs } = extras;
  if (normals) for (let k = 0; k < 3; k++) normals[3 * vertex + k] = scanner.nextNumber();
  if (!colors && !uvs) return;
  const most = (colors ? 4 : 0) + (uvs ? 2 : 0);
  const rest: number[] = [];
  while (rest.length < most && (!byLine || scanner.hasWord())) rest.push(scanner.nextNumber());
  uvs?.set(rest.splice(-2), 2 * vertex);
  if (rest.length >= 3) colors?.set(rest.slice(0, 3), 3 * vertex);
}

/** With `byLine`, each record starts a line, and what follows it there (a face's colour) is passed over. */
function readBody(scanner: Scanner, header: Header, byLine: boolean): MeshFile {
  const builder = new MeshBuilder(scanner);
  const extras: Extras = {};
  if (header.has.normals) extras.normals = new Float64Array(3 * header.vertices);
  if (header.has.colors) extras.colors = new Float64Array(3 * header.vertices).fill(Number.NaN);
  if (header.has.uvs) extras.uvs = new Float64Array(2 * header.vertices);
  for (let vertex = 0; vertex < header.vertices; vertex++) {
    const x = scanner.nextNumber();
    const y = scanner.nextNumber();
    const z = header.dimension === 3 ? scanner.nextNumber() : 0;
    const w = header.has.homogeneous ? scanner.nextNumber() : 1;
    builder.addVertex(x / w, y / w, z / w);
    readExtras(scanner, extras, vertex, byLine);
    if (byLine) scanner.skipWords();
  }
  let colouredFaces = 0;
  for (let face = 0; face < header.faces; face++) {
    const corners = scanner.nextCount("the number of a face's corners");
    for (let k = 0; k < corners; k++) builder.addCorner(scanner.nextNumber(), header.vertices);
    builder.endFace();
    if (byLine && scanner.hasWord()) colouredFaces++;
    if (byLine) scanner.skipWords();
  }
  if (colouredFaces > 0)
    builder.warnings.push(`${scanner.name}: left out the colours of ${counted(colouredFaces, 'face')}`);
  if (extras.colors) extras.colors = scaleColors(extras.colors);
  return { ...builder.finish(), ...extras };
}

/** The mesh as a plain run of numbers with line breaks anywhere, if that uses up the file exactly. */
function readUnlined(scanner: Scanner, header: Header): MeshFile | undefined {
  const mesh = attempt(() => readBody(scanner, header, false), EquimapError);
  return mesh?.warnings.length === 0 && !scanner.seekWord() ? mesh : undefined;
}

export function readOff(bytes: Uint8Array, name: string): MeshFile {
  const scanner = new Scanner(narrowText(bytes), name);
  const header = readHeader(scanner);
  const body = scanner.at;
  try {
    const mesh = readBody(scanner, header, true);
    if (scanner.seekWord()) {
      const faces = counted(header.faces, 'face');
      mesh.warnings.push(`${scanner.place()}: left out what follows the ${faces} that the header gives`);
    }
    return mesh;
  } catch (error) {
    scanner.at = body;
    const mesh = readUnlined(scanner, header);
    if (mesh) return mesh;
    throw error;
  }
}

/** OFF, or COFF if there are colours. Polygons stay polygons, and every coordinate reads back exactly. */
export function* encodeOff(mesh: Mesh): Generator<Uint8Array> {
  const { positions, colors } = mesh;
  yield toUtf8(`${colors ? 'COFF' : 'OFF'}\n${positions.length / 3} ${faceCount(mesh)} 0\n`);
  yield* encodeLines(0, positions.length / 3, (v) => {
    const color = colors ? [...sliceOf(colors, 3 * v, 3 * v + 3), 1] : [];
    const levels = color.map((value) => Math.round(255 * value));
    return [...sliceOf(positions, 3 * v, 3 * v + 3), ...levels].join(' ');
  });
  yield* encodeLines(0, faceCount(mesh), (face) => {
    const corners = verticesOf(mesh, face);
    return `${corners.length} ${corners.join(' ')}`;
  });
}
