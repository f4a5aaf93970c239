import { faceCount, faceStart } from '../../mesh/mesh.ts';
import { encodeLines } from '../../support/bytes.ts';
import { NO_NORMAL, type WritableMesh } from '../mesh-file.ts';
import { hasKeyword } from './materials.ts';

const LINE_BREAK = Uint8Array.of(10);

const triple = (values: ArrayLike<number>, i: number): string =>
  `${values[3 * i]} ${values[3 * i + 1]} ${values[3 * i + 2]}`;

function faceLine(mesh: WritableMesh, face: number): string {
  const { indices, uvs, normals, uvIndices = indices, normalIndices = indices } = mesh;
  const end = faceStart(mesh, face + 1);
  let line = 'f';
  for (let corner = faceStart(mesh, face); corner < end; corner++) {
    line += uvs ? ` ${indices[corner] + 1}/${uvIndices[corner] + 1}` : ` ${indices[corner] + 1}`;
    if (normals && normalIndices[corner] !== NO_NORMAL)
      line += `${uvs ? '/' : '//'}${normalIndices[corner] + 1}`;
  }
  return line;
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
    yield* encodeLines(written, statement.face, (f) => faceLine(mesh, f));
    written = statement.face;
    if (!hasKeyword(statement, 'mtllib')) yield* [statement.bytes, LINE_BREAK];
  }
  yield* encodeLines(written, faceCount(mesh), (f) => faceLine(mesh, f));
}
