import { Document, Logger, WebIO } from '@gltf-transform/core';
import { expect, it, vi } from 'vitest';
import { readMesh } from '../../../../src/io/read-mesh.ts';
import { failureOf } from '../../../support/failure.ts';
import { bytesOf, glbBytes, gltfParts, textOf } from '../../../support/mesh-files.ts';
import { grid, pointsOf } from '../../../support/meshes.ts';

const square = grid(1);

function readAltered(alter) {
  const parts = gltfParts(square);
  alter(parts.json);
  return readMesh(glbBytes(parts), 'a.glb');
}

function readWithUri(uri: string, readResource?) {
  const { json } = gltfParts(square);
  json.buffers[0].uri = uri;
  json.images = [{ uri: 'missing.png' }];
  return readMesh(bytesOf(`\ufeff${JSON.stringify(json)}`), 'a.gltf', { readResource });
}

it('reads a GLB at any offset in memory', async () => {
  const shifted = Buffer.concat([Buffer.alloc(1), glbBytes(gltfParts(square))]).subarray(1);
  expect(await readMesh(shifted, 'a.glb')).toEqual({ ...square, warnings: [] });
});

it('reads embedded buffers, and asks the caller for others but not for images', async () => {
  const { binary } = gltfParts(square);
  expect(
    await readWithUri(`data:application/octet-stream;base64,${binary.toString('base64')}`),
  ).toMatchObject(square);
  const readResource = vi.fn(() => binary);
  expect(await readWithUri('my%20data/a.bin', readResource)).toMatchObject(square);
  expect(readResource.mock.calls).toEqual([['my data/a.bin']]);
  expect(await failureOf(() => readWithUri('a.bin'))).toMatch(/^IO a.gltf: needs the file "a.bin"/);
});

it.each(['file:a.bin', '/a.bin', '../a.bin', 'b/%2e%2e/%2e%2e/a.bin', 'C:\\a.bin'])(
  'does not ask for %s',
  async (uri) => {
    const readResource = vi.fn();
    expect(await failureOf(() => readWithUri(uri, readResource))).toMatch(/outside the file's folder/);
    expect(readResource).not.toHaveBeenCalled();
  },
);

it('applies nested transforms in double precision, once for each use of a mesh', async () => {
  const mesh = await readAltered((json) => {
    const quarterTurn = [0, 0, Math.SQRT1_2, Math.SQRT1_2];
    json.nodes = [
      { translation: [1e9, 0, 0], children: [1, 2] },
      { name: 'turned one', mesh: 0, rotation: quarterTurn, scale: [0.25, 0.5, 1] },
      { mesh: 0, matrix: [1, 0, 0, 0, 3, 1, 0, 0, 0, 0, 1, 0, 0, 0, 7, 1] },
      { name: 'in no scene', mesh: 0 },
    ];
  });
  const turned = pointsOf(square).map(([x, y]) => [1e9 - y / 2, x / 4, 0]);
  const sheared = pointsOf(square).map(([x, y]) => [1e9 + x + 3 * y, y, 7]);
  expect([...mesh.positions]).toEqual(
    [...turned, ...sheared].flat().map((value) => expect.closeTo(value, 6)),
  );
  expect([...mesh.indices]).toEqual([...square.indices, ...square.indices.map((v) => v + 4)]);
  expect(mesh.statements?.map(({ bytes }) => textOf(bytes))).toEqual(['o turned_one']);
});

it('keeps the front of a mirrored mesh in front', async () => {
  const mesh = await readAltered((json) => Object.assign(json.nodes[0], { scale: [-1, 1, 1] }));
  const [a, b, c] = square.indices;
  expect([...mesh.indices.slice(0, 3)]).toEqual([a, c, b]);
});

it('reads strips, fans and primitives that share vertices, and says it left out lines', async () => {
  const mesh = await readAltered((json) => {
    json.meshes[0].primitives = [5, 6, 1].map((mode) => ({ attributes: { POSITION: 0 }, mode }));
  });
  expect(mesh.positions).toEqual(square.positions);
  expect([...mesh.indices]).toEqual([0, 1, 2, 1, 3, 2, 1, 2, 0, 2, 3, 0]);
  expect(mesh.warnings).toEqual([expect.stringContaining('1 primitive')]);
});

it('reads interleaved, sparse and normalized accessors as glTF-Transform writes them', async () => {
  const document = new Document();
  const buffer = document.createBuffer();
  const accessor = (type, array) => document.createAccessor('', buffer).setType(type).setArray(array);
  const primitive = document
    .createPrimitive()
    .setAttribute('POSITION', accessor('VEC3', Float32Array.of(0, 0, 0, 1, 0, 0, 0, 2, 0)).setSparse(true))
    .setAttribute(
      'TEXCOORD_0',
      accessor('VEC2', Uint16Array.of(0, 0, 65535, 0, 0, 13107)).setNormalized(true),
    )
    .setAttribute('COLOR_0', accessor('VEC4', new Uint8Array(12).fill(55)).setNormalized(true));
  document
    .createScene()
    .addChild(document.createNode().setMesh(document.createMesh().addPrimitive(primitive)));
  const mesh = await readMesh(
    await new WebIO().setLogger(new Logger(Logger.Verbosity.SILENT)).writeBinary(document),
    'a.glb',
  );
  expect([...mesh.positions]).toEqual([0, 0, 0, 1, 0, 0, 0, 2, 0]);
  expect(mesh.uvs).toEqual(Float64Array.of(0, 1, 1, 1, 0, 0.8));
  // Linear 55 is the sRGB grey 128.
  expect(mesh.colors?.map((value) => Math.round(255 * value))).toEqual(new Float64Array(9).fill(128));
});

it('does not need the extensions that only change looks', async () => {
  const required = ['KHR_materials_unlit', 'KHR_texture_basisu', 'KHR_mesh_quantization'];
  expect(await readAltered((json) => Object.assign(json, { extensionsRequired: required }))).toMatchObject(
    square,
  );
});

it.each([
  [
    (json) => Object.assign(json, { extensionsRequired: ['ACME_voxels'] }),
    /^UNSUPPORTED_FORMAT .*ACME_voxels/,
  ],
  [(json) => Object.assign(json.asset, { version: '1.0' }), /^UNSUPPORTED_FORMAT .*glTF 2/],
  [(json) => Object.assign(json.nodes[0], { children: [0] }), /its own ancestor/],
  [(json) => Object.assign(json.nodes[0], { mesh: 3 }), /mesh 3 is missing/],
  [(json) => Object.assign(json.accessors[0], { count: 5 }), /cannot hold the 5 elements/],
  [(json) => Object.assign(json.accessors[0], { count: 3 }), /^INVALID_MESH .*3 vertices/],
  [(json) => Object.assign(json.accessors[1], { count: 4 }), /no whole triangles/],
  [(json) => Object.assign(json, { meshes: [{}] }), /structure of glTF/],
])('refuses a damaged file: %$', async (alter, message) => {
  expect(await failureOf(() => readAltered(alter))).toMatch(message);
});
