import { faceCount, faceStart } from '../../mesh/mesh.ts';
import { encodeLines } from '../../support/bytes.ts';
import { NO_NORMAL, type WritableMesh } from '../mesh-file.ts';
import { hasKeyword } from './materials.ts';

const LINE_BREAK = Uint8Array.of(10);

const triple = (values: ArrayLike<number>, i: number): string =>
  `${values[3 * i]} ${values[3 * i + 1]} ${values[3 * i + 2]}`;

const FACES_PER_CHUNK = 8192;
/** Three numbers of ten digits, each after one separator. */
const MOST_CORNER_BYTES = 33;
const [F, SPACE, SLASH, ZERO] = Array.from('f /0', (letter) => letter.charCodeAt(0));

/** Writes a separator and a whole number at `at`, and gives their end. */
function putNumber(bytes: Uint8Array, at: number, separator: number, value: number): number {
  let end = at + 2;
  for (let power = 10; power <= value; power *= 10) end++;
  bytes[at] = separator;
  for (let i = end - 1, rest = value; i > at; i--, rest = (rest / 10) | 0) bytes[i] = ZERO + (rest % 10);
  return end;
}

/** Faces are most of a file, and making a string of each would take as long as reading it did. */
function* encodeFaces(mesh: WritableMesh, from: number, to: number): Generator<Uint8Array> {
  const { indices, uvs, normals, uvIndices = indices, normalIndices = indices } = mesh;
  for (let first = from; first < to; first += FACES_PER_CHUNK) {
    const last = Math.min(to, first + FACES_PER_CHUNK);
    const corners = faceStart(mesh, last) - faceStart(mesh, first);
    const bytes = new Uint8Array(MOST_CORNER_BYTES * corners + 2 * (last - first));
    let at = 0;
    for (let face = first, corner = faceStart(mesh, first); face < last; face++) {
      bytes[at++] = F;
      for (const end = faceStart(mesh, face + 1); corner < end; corner++) {
        at = putNumber(bytes, at, SPACE, indices[corner] + 1);
        if (uvs) at = putNumber(bytes, at, SLASH, uvIndices[corner] + 1);
        if (!normals || normalIndices[corner] === NO_NORMAL) continue;
        if (!uvs) bytes[at++] = SLASH;
        at = putNumber(bytes, at, SLASH, normalIndices[corner] + 1);
      }
      bytes[at++] = LINE_BREAK[0];
    }
    yield bytes.slice(0, at);
  }
}

/** Every number is the shortest decimal that reads back exactly. */
export function* encodeObj(mesh: WritableMesh): Generator<Uint8Array> {
  const { positions, colors, uvs = [], normals = [], statements = [] } = mesh;
  for (const statement of statements)
    if (hasKeyword(statement, 'mtllib')) yield* [statement.bytes, LINE_BREAK];
  yield* encodeLines(
    0,
    positions.length / 3,
    (v) => `v ${triple(positions, v)}${colors ? ` ${triple(colors, v)}` : ''}`,
  );
  yield* encodeLines(0, uvs.length / 2, (i) => `vt ${uvs[2 * i]} ${uvs[2 * i + 1]}`);
  yield* encodeLines(0, normals.length / 3, (i) => `vn ${triple(normals, i)}`);
  let written = 0;
  for (const statement of statements) {
    yield* encodeFaces(mesh, written, statement.face);
    written = statement.face;
    if (!hasKeyword(statement, 'mtllib')) yield* [statement.bytes, LINE_BREAK];
  }
  yield* encodeFaces(mesh, written, faceCount(mesh));
}
