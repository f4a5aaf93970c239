import { faceCount, faceStart } from '../../mesh/mesh.ts';
import { sliceOf, toUtf8 } from '../../support/bytes.ts';
import { asIntegers, asReals } from '../../support/kernels.ts';
import { hasKeyword, type WritableMesh } from '../mesh-file.ts';
import * as wasm from '../wasm/kernels.generated.js';

const LINE_BREAK = Uint8Array.of(10);

const LINES_PER_CHUNK = 8192;
const NONE = new Uint32Array(0);

/** A line for each `size` numbers of the first list, followed by as many of each other. */
function* encodeRows(keyword: string, size: number, ...lists: ArrayLike<number>[]): Generator<Uint8Array> {
  for (let first = 0; first < lists[0].length; first += size * LINES_PER_CHUNK) {
    const [values, more = new Float64Array(0)] = lists.map((list) =>
      asReals(sliceOf(list, first, first + size * LINES_PER_CHUNK)),
    );
    const extremes = wasm.extremeNumbers({ values, more, size });
    const words = toUtf8(`${extremes.join(' ')} `);
    yield wasm.writeRows({ keyword: toUtf8(keyword), values, more, words, size });
  }
}

function* encodeFaces(mesh: WritableMesh, from: number, to: number): Generator<Uint8Array> {
  const { indices, faceStarts, uvs, normals, uvIndices = indices, normalIndices = indices } = mesh;
  for (let first = from; first < to; first += LINES_PER_CHUNK) {
    const last = Math.min(to, first + LINES_PER_CHUNK);
    const [vertices, uvList, normalList] = [indices, uvs && uvIndices, normals && normalIndices].map(
      (list) => (list ? asIntegers(sliceOf(list, faceStart(mesh, first), faceStart(mesh, last))) : NONE),
    );
    const starts = faceStarts ? asIntegers(sliceOf(faceStarts, first, last + 1)) : NONE;
    yield wasm.writeFaces({ vertices, uvs: uvList, normals: normalList, starts });
  }
}

/** Every number is the shortest decimal that reads back exactly. */
export function* encodeObj(mesh: WritableMesh): Generator<Uint8Array> {
  const { positions, colors, uvs = [], normals = [], statements = [] } = mesh;
  for (const statement of statements)
    if (hasKeyword(statement, 'mtllib')) yield* [statement.bytes, LINE_BREAK];
  yield* encodeRows('v', 3, positions, ...(colors ? [colors] : []));
  yield* encodeRows('vt', 2, uvs);
  yield* encodeRows('vn', 3, normals);
  let written = 0;
  for (const statement of statements) {
    yield* encodeFaces(mesh, written, statement.face);
    written = statement.face;
    if (!hasKeyword(statement, 'mtllib')) yield* [statement.bytes, LINE_BREAK];
  }
  yield* encodeFaces(mesh, written, faceCount(mesh));
}
