import { faceCount, faceStart } from '../../mesh/mesh.ts';
import { arrayFromLoop, asIntegers, asReals } from '../../support/run-loop.ts';
import type { WritableMesh } from '../mesh-file.ts';
import { hasKeyword } from './materials.ts';

const LINE_BREAK = Uint8Array.of(10);

const LINES_PER_CHUNK = 8192;
const NONE = new Uint32Array(0);

const partOf = (values: ArrayLike<number>, first: number, end: number): ArrayLike<number> =>
  ArrayBuffer.isView(values)
    ? (values as Float64Array).subarray(first, end)
    : Array.prototype.slice.call(values, first, end);

/** A line for each `size` numbers of the first list, followed by as many of each other. */
function* encodeRows(keyword: string, size: number, ...lists: ArrayLike<number>[]): Generator<Uint8Array> {
  const encoder = new TextEncoder();
  for (let first = 0; first < lists[0].length; first += size * LINES_PER_CHUNK) {
    const [own, more = NONE] = lists.map((list) =>
      asReals(partOf(list, first, first + size * LINES_PER_CHUNK)),
    );
    const extremes = new Float64Array(arrayFromLoop('extremeNumbers', [own, more], size));
    const words = encoder.encode(`${extremes.join(' ')} `);
    yield new Uint8Array(arrayFromLoop('writeRows', [encoder.encode(keyword), own, more, words], size));
  }
}

function* encodeFaces(mesh: WritableMesh, from: number, to: number): Generator<Uint8Array> {
  const { indices, faceStarts, uvs, normals, uvIndices = indices, normalIndices = indices } = mesh;
  for (let first = from; first < to; first += LINES_PER_CHUNK) {
    const last = Math.min(to, first + LINES_PER_CHUNK);
    const corners = [indices, uvs && uvIndices, normals && normalIndices].map((list) =>
      list ? asIntegers(partOf(list, faceStart(mesh, first), faceStart(mesh, last))) : NONE,
    );
    const starts = faceStarts ? asIntegers(partOf(faceStarts, first, last + 1)) : NONE;
    yield new Uint8Array(arrayFromLoop('writeFaces', [...corners, starts]));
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
