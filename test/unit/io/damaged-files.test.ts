import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readMesh } from '../../../src/io/read-mesh.ts';
import { readWeights } from '../../../src/io/table/weights.ts';
import { writeMesh } from '../../../src/io/writing/write-mesh.ts';
import { LIMITS } from '../../../src/mesh/mesh.ts';
import { validateMesh } from '../../../src/mesh/validate.ts';
import { EquimapError } from '../../../src/messages.ts';
import { failureOf } from '../../support/failure.ts';
import {
  bytesOf,
  glbBytes,
  gltfParts,
  offText,
  plyBytes,
  stlBytes,
  stlText,
  textOf,
} from '../../support/mesh-files.ts';
import { bump, grid } from '../../support/meshes.ts';

const runs = { seed: 6, numRuns: Number(process.env.FUZZ_RUNS ?? 400) };
const mesh = grid(2, 2, { height: bump });
const dressed = {
  ...mesh,
  colors: mesh.positions.map(Math.abs),
  normals: mesh.positions.map((value) => value + 1),
  uvs: new Float64Array(2 * mesh.indices.length).map((_, i) => i % 5),
  uvIndices: mesh.indices.map((_, corner) => corner),
};
const files: [string, Uint8Array][] = [
  ['a.obj', await writeMesh(dressed, 'obj')],
  ['a.off', bytesOf(offText(grid(2, 2, { quads: true })))],
  ['text.ply', plyBytes(mesh, 'ascii', [1, 2, 3, 4, 5, 6, 7, 8])],
  ['big.ply', plyBytes(mesh, 'binary_big_endian')],
  ['little.ply', await writeMesh(dressed, 'ply')],
  ['text.stl', bytesOf(stlText(mesh))],
  ['binary.stl', stlBytes(mesh, 'solid')],
  ['a.glb', await writeMesh(dressed, 'glb')],
];

const WORDS = [
  '-1',
  '0',
  '4294967295',
  '99999999999',
  '1e308',
  '1e999',
  'nan',
  '1.5',
  '/',
  '\\\n',
  '\n',
  '\r',
  '#',
  '"',
  ',',
  ';',
  '\0',
];
const edit = fc.record({
  at: fc.nat(),
  remove: fc.nat(6),
  insert: fc.oneof(fc.constantFrom(...WORDS).map(bytesOf), fc.uint8Array({ maxLength: 4 })),
  keepsLength: fc.boolean(),
});

const mutations = (original: Uint8Array) =>
  fc.array(edit, { minLength: 1, maxLength: 4 }).map((edits) =>
    edits.reduce((bytes, { at, remove, insert, keepsLength }) => {
      const start = at % bytes.length;
      return Buffer.concat([
        bytes.subarray(0, start),
        insert,
        bytes.subarray(start + (keepsLength ? insert.length : remove)),
      ]);
    }, original),
  );

/** What `work` gives, or undefined after a typed one-line error that names the file. */
async function resultOrTypedError(name: string, work) {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof EquimapError)) throw error;
    expect(error.message.startsWith(name), error.message).toBe(true);
    expect(error.message).toMatch(/^\P{Cc}{1,600}$/u);
    return undefined;
  }
}

/** A mesh that is read must be sound, and must survive being written and read again. */
async function readSoundly(bytes: Uint8Array, name: string) {
  const read = await resultOrTypedError(name, () => readMesh(bytes, name));
  if (!read) return undefined;
  validateMesh(read);
  for (const values of [read.colors, read.uvs, read.normals])
    expect(values?.every(Number.isFinite) ?? true).toBe(true);
  expect((await readMesh(await writeMesh(read, 'obj'), 'again.obj')).indices).toHaveLength(
    read.indices.length,
  );
  return read;
}

describe.each(files)('%s', (name, bytes) => {
  it('gives a sound mesh or a typed error wherever it is cut, and notices lost faces unless it is OBJ', async () => {
    const whole = await readSoundly(bytes, name);
    for (let length = 0; length < bytes.length; length++) {
      const part = await readSoundly(bytes.subarray(0, length), name);
      if (name !== 'a.obj' && part?.warnings.length === 0)
        expect(part.indices).toHaveLength(whole.indices.length);
    }
  });

  it('gives a sound mesh or a typed error however it is mutated', async () => {
    const outcomes = new Set();
    const property = fc.asyncProperty(mutations(bytes), async (mutated) => {
      outcomes.add((await readSoundly(mutated, name)) === undefined);
    });
    await fc.assert(property, runs);
    expect(outcomes.size).toBe(2);
  });
});

it('gives a sound mesh or a typed error whatever a field of a glTF holds', async () => {
  const fields = (node) =>
    typeof node === 'object' && node
      ? Object.keys(node).flatMap((key) => [[node, key], ...fields(node[key])])
      : [];
  const value = fc.oneof(
    fc.constantFrom(-1, 0, 1, 2, 0.5, 1e7, 1e30, 5121, 'MAT4', undefined),
    fc.jsonValue({ maxDepth: 1 }),
  );
  const property = fc.asyncProperty(fc.nat(), value, async (pick, replacement) => {
    const parts = gltfParts(mesh);
    Object.assign(parts.json.nodes[0], { translation: [1, 2, 3], rotation: [0, 0, 0, 1], children: [] });
    Object.assign(parts.json.bufferViews[0], { byteStride: 12 });
    const all = fields(parts.json);
    const [owner, key] = all[pick % all.length];
    owner[key] = replacement;
    await readSoundly(glbBytes(parts), 'a.glb');
  });
  await fc.assert(property, runs);
});

it.each([
  '1\n2.5\n3\n4\n0\n6\n7\n8\n',
  'Title\n\nface;"weight"\n0;1\n1;2,5\n2;3\n3;4\n4;0\n5;6\n6;7\n7;1.008,5\n',
])('gives usable weights or a typed error however %j is mutated', async (text) => {
  const property = fc.asyncProperty(mutations(bytesOf(text)), async (bytes) => {
    const read = await resultOrTypedError('w.csv', () => readWeights(bytes, 'w.csv', mesh));
    if (!read) return;
    expect(read.weights ?? read.vertexWeights).toHaveLength(read.weights ? 8 : 9);
    expect((read.weights ?? read.vertexWeights).every((weight) => weight >= 0 && weight < Infinity)).toBe(
      true,
    );
  });
  await fc.assert(property, runs);
});

describe('a header that lies', () => {
  const ply = (from, to) => bytesOf(textOf(plyBytes(mesh, 'ascii')).replace(from, to));
  const stl = (count) =>
    Buffer.concat([
      stlBytes(mesh).subarray(0, 80),
      Buffer.from(Uint32Array.of(count).buffer),
      Buffer.alloc(100),
    ]);
  const glb = (count) => {
    const parts = gltfParts(mesh);
    parts.json.accessors[0].count = count;
    return glbBytes(parts);
  };
  const limit = /^LIMIT_EXCEEDED .*limit of/;
  const short = /^INVALID_FILE .*(header promises|cannot hold)/;

  it.each([
    ['vertices.off', bytesOf(`OFF\n${LIMITS.vertices + 1} 1 0\n`), limit],
    ['faces.off', bytesOf(`OFF\n3 ${LIMITS.triangles + 1} 0\n`), limit],
    ['short.off', bytesOf(`COFF\n${LIMITS.vertices} 1 0\n0 0 0\n`), short],
    ['vertices.ply', ply('vertex 9', 'vertex 4000000000'), limit],
    ['faces.ply', ply('face 8', `face ${LIMITS.triangles + 1}`), limit],
    ['short.ply', ply('vertex 9', `vertex ${LIMITS.vertices}`), short],
    ['other.ply', ply('end_header', 'element edge 1e15\nproperty int a\nend_header'), short],
    ['a.stl', stl(0xffffffff).subarray(0, -1), short],
    ['short.stl', stl(LIMITS.triangles).subarray(0, -1), short],
    ['a.glb', glb(LIMITS.vertices + 1), limit],
    ['short.glb', glb(LIMITS.vertices), short],
  ])('is refused in %s before memory is taken', async (name, bytes, message) => {
    const before = process.memoryUsage().arrayBuffers;
    expect(await failureOf(() => readMesh(bytes, name))).toMatch(message);
    expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(1e7);
  });

  it('is refused where a small glTF repeats a mesh past the limit', async () => {
    const parts = gltfParts(grid(100));
    parts.json.nodes = Array.from({ length: 400 }, () => ({ mesh: 0 }));
    parts.json.scenes[0].nodes = [...parts.json.nodes.keys()];
    expect(await failureOf(() => readMesh(glbBytes(parts), 'a.glb'))).toMatch(
      /^LIMIT_EXCEEDED a.glb: 8,000,000 triangles/,
    );
  });
});
