import { NodeIO } from '@gltf-transform/core';
import { ALL_EXTENSIONS, EXTMeshoptCompression, KHRDracoMeshCompression } from '@gltf-transform/extensions';
import draco from 'draco3dgltf';
import { MeshoptEncoder } from 'meshoptimizer';
import { expect, test } from 'vitest';
import { unwrap, writeAsset } from '../../../../src/index.ts';
import { readMesh } from '../../../../src/io/read-mesh.ts';
import { jsonOf, validationErrors } from '../../../support/assets.ts';
import { failureOf } from '../../../support/failure.ts';
import { areasInSpace } from '../../../support/judge.ts';
import { addAccessor, glbBytes, gltfParts } from '../../../support/mesh-files.ts';
import { grid, pointsOf, sphere } from '../../../support/meshes.ts';

const square = grid(1);
const moved = (move) =>
  pointsOf(square)
    .flatMap(move)
    .map((value) => expect.closeTo(value, 5));
const forAll = (values) => pointsOf(square).flatMap(() => values);

function read(alter, options = {}) {
  const parts = gltfParts(square);
  alter(parts.json, (...args) => addAccessor(parts, ...args), parts.json.meshes[0].primitives[0]);
  return readMesh(glbBytes(parts), 'a.glb', options);
}

test('a skin is posed by its joints and inverse bind matrices, and not by its own node', async () => {
  const mesh = await read((json, add, primitive) => {
    const scaled = (size) => [size, 0, 0, 0, 0, size, 0, 0, 0, 0, size, 0, 0, 0, 0, 1];
    primitive.attributes.JOINTS_0 = add('VEC4', forAll([0, 1, 0, 0]), Uint8Array);
    primitive.attributes.WEIGHTS_0 = add('VEC4', forAll([0.75, 0.25, 0, 0]));
    primitive.attributes.NORMAL = add('VEC3', forAll([0, 0, 1]));
    json.skins = [{ joints: [1, 2], inverseBindMatrices: add('MAT4', [...scaled(0.01), ...scaled(0.01)]) }];
    json.nodes = [
      { mesh: 0, skin: 0, scale: [9, 9, 9] },
      { rotation: [1, 0, 0, 0], children: [2] },
      { translation: [4, 0, 0] },
    ];
  });
  expect([...mesh.positions]).toEqual(moved(([x, y]) => [x / 100 + 1, -y / 100, 0]));
  expect([...mesh.normals]).toEqual(moved(() => [0, 0, -1]));
});

test("morph targets count by their default weights, a node's before its mesh's", async () => {
  const mesh = await read((json, add, primitive) => {
    primitive.targets = [{ POSITION: add('VEC3', forAll([0, 0, 2])) }];
    json.meshes[0].weights = [1];
    json.nodes[0].weights = [0.25];
  });
  expect([...mesh.positions]).toEqual(moved(([x, y]) => [x, y, 0.5]));
});

test('every instance is read, inside its node', async () => {
  const mesh = await read((json, add) => {
    const attributes = {
      TRANSLATION: add('VEC3', [0, 0, 1, 0, 0, 2]),
      SCALE: add('VEC3', [1, 1, 1, 3, 3, 3]),
    };
    json.extensionsRequired = ['EXT_mesh_gpu_instancing'];
    json.nodes[0] = { mesh: 0, scale: [1, 1, 10], extensions: { EXT_mesh_gpu_instancing: { attributes } } };
  });
  expect([...mesh.positions]).toEqual([
    ...moved(([x, y]) => [x, y, 10]),
    ...moved(([x, y]) => [3 * x, 3 * y, 20]),
  ]);
  expect(mesh.warnings).toEqual([]);
});

test('instances count towards the limit before they are made', async () => {
  const failure = await failureOf(() =>
    read((json) => {
      const TRANSLATION = json.accessors.push({ type: 'VEC3', componentType: 5126, count: 4e6 }) - 1;
      json.nodes[0].extensions = { EXT_mesh_gpu_instancing: { attributes: { TRANSLATION } } };
    }),
  );
  expect(failure).toMatch(/^LIMIT_EXCEEDED .*8,000,000 triangles/);
});

test('an accessor without a buffer view holds zeros', async () => {
  const mesh = await read((json, _, primitive) => {
    primitive.attributes.COLOR_0 = json.accessors.push({ type: 'VEC3', componentType: 5126, count: 4 }) - 1;
  });
  expect(mesh.colors).toEqual(new Float64Array(12));
});

test('a hidden node hides all below it, and a warning says so', async () => {
  const mesh = await read((json) => {
    json.nodes = [
      { mesh: 0, children: [1] },
      { children: [2], extensions: { KHR_node_visibility: { visible: false } } },
      { mesh: 0 },
    ];
  });
  expect(mesh).toMatchObject({ ...square, warnings: ['a.glb: left out 1 hidden mesh'] });
});

test('UVs that one primitive lacks, and normals that are no numbers, are named', async () => {
  const mesh = await read((json, add, primitive) => {
    json.meshes[0].primitives.push(structuredClone(primitive));
    primitive.attributes.TEXCOORD_0 = add('VEC2', forAll([0, 0]));
    primitive.attributes.NORMAL = add('VEC3', [Number.NaN, 0, 0, ...forAll([0, 0, 1]).slice(3)]);
  });
  expect(mesh.warnings).toEqual([
    expect.stringMatching(/UVs, because some primitives/),
    expect.stringMatching(/1 normal was not/),
  ]);
});

async function rewritten(bytes) {
  const mesh = await readMesh(bytes, 'a.glb', { asset: true });
  const { files, warnings } = await writeAsset(mesh, 'b.glb', { map: await unwrap(mesh) });
  expect(await validationErrors(files[0].bytes)).toEqual([]);
  return { glb: files[0].bytes, warnings };
}

test.each([KHRDracoMeshCompression, EXTMeshoptCompression])(
  '$EXTENSION_NAME is undone',
  async (Compression) => {
    await MeshoptEncoder.ready;
    const io = new NodeIO().registerExtensions(ALL_EXTENSIONS).registerDependencies({
      'draco3d.encoder': await draco.createEncoderModule(),
      'meshopt.encoder': MeshoptEncoder,
    });
    const ball = sphere(5);
    const document = await io.readBinary(glbBytes(gltfParts(ball)));
    document.createExtension(Compression).setRequired(true);
    const bytes = await io.writeBinary(document);
    expect(Buffer.from(bytes).includes(Compression.EXTENSION_NAME)).toBe(true);
    const sorted = (mesh) => areasInSpace(mesh).sort((a, b) => a - b);
    expect(sorted(await readMesh(bytes, 'a.glb'))).toEqual(
      sorted(ball).map((area) => expect.closeTo(area, 3)),
    );
    const { glb, warnings } = await rewritten(bytes);
    const isKept = Compression === EXTMeshoptCompression;
    expect(jsonOf(glb).extensionsRequired).toEqual(isKept ? [Compression.EXTENSION_NAME] : undefined);
    expect(warnings).toEqual(isKept ? [] : [expect.stringContaining(Compression.EXTENSION_NAME)]);
    expect(sorted(await readMesh(glb, 'b.glb'))).toEqual(
      sorted(await readMesh(bytes, 'a.glb')).map((area) => expect.closeTo(area, 9)),
    );
    expect(
      await failureOf(() => readMesh(bytes.fill(255, 28 + Buffer.from(bytes).readUInt32LE(12)), 'a.glb')),
    ).toMatch(/damaged/);
  },
);

test('a node keeps a transform that is very nearly none', async () => {
  const slight = { translation: [4e-6, 0, 0], rotation: [0, 2e-6, 0, 1], scale: [1, 1, 0.999999] };
  const mesh = await read((json) => Object.assign(json.nodes[0], slight), { asset: true });
  const { files } = await writeAsset(mesh, 'b.glb', { map: await unwrap(mesh) });
  expect(jsonOf(files[0].bytes).nodes[0]).toMatchObject(slight);
});
