import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { readMesh, unwrap, writeAsset } from '../../../src/index.ts';
import { io, png, validationErrors, vaseGlb, vaseObj, waves } from '../../support/assets.ts';

const SIZE = 256;

async function bake(files, name) {
  const [main] = Object.keys(files);
  const mesh = await readMesh(Buffer.from(files[main]), main, {
    asset: true,
    readResource: (path) => files[path] && Buffer.from(files[path]),
  });
  const map = await unwrap(mesh, { size: SIZE });
  return { mesh, map, ...(await writeAsset(mesh, name, { map })) };
}

const centre = ({ uvs, uvIndices }, t) =>
  [0, 1].map((k) =>
    [0, 1, 2].reduce((total, corner) => total + uvs[2 * uvIndices[3 * t + corner] + k] / 3, 0),
  );
const texelAt = ({ data, channels }, [u, v]) => {
  const at = channels * (SIZE * Math.floor((1 - v) * SIZE) + Math.floor(u * SIZE));
  return [...data.subarray(at, at + 3)];
};

test('each triangle has the colour that its old UVs gave it, right up to its corners', async () => {
  const { mesh, map, files } = await bake(vaseObj(), 'new.obj');
  expect(files.map(({ name }) => name)).toEqual([
    'new.obj',
    'new.mtl',
    expect.stringMatching(/^new.*\.png$/),
  ]);
  expect(String(Buffer.from(files[1].bytes))).toMatch(/newmtl clay\nKd 0.6 0.3 0.1\nNs 12\n/);
  const image = decode(files[2].bytes);
  const corner = ({ uvs, uvIndices }, t) => [uvs[2 * uvIndices[3 * t]], uvs[2 * uvIndices[3 * t] + 1]];
  const old = { uvIndices: mesh.indices, ...mesh };
  for (let t = 96; t < mesh.indices.length / 3; t++) {
    for (const place of [centre, corner]) {
      const [u, v] = place(old, t);
      const gaps = texelAt(image, place(map, t)).map((level, k) =>
        Math.abs(level / 255 - waves(u, 1 - v)[k]),
      );
      expect(Math.max(...gaps)).toBeLessThan(0.08);
    }
  }
});

test('a texture finer than the new texels is averaged in linear light', async () => {
  const stripes = png(1024, (x) => Array(3).fill(Math.floor(1024 * x) % 2));
  const { map, files } = await bake({ ...vaseObj(), 'glaze.png': stripes }, 'new.obj');
  const image = decode(files[2].bytes);
  // Half of white is 188 in sRGB.
  for (let t = 250; t < 400; t++) expect(Math.abs(texelAt(image, centre(map, t))[0] - 188)).toBeLessThan(12);
});

test('a scene keeps its nodes, skin, morph target, animation and extension, and a mesh used twice stays one', async () => {
  const given = await vaseGlb({ rigged: true, tiled: true });
  const { files, warnings } = await bake({ 'vase.glb': given }, 'new.glb');
  expect(warnings).toEqual([]);
  expect(await validationErrors(files[0].bytes)).toEqual([]);
  const outline = async (bytes) => {
    const root = (await io.readBinary(bytes)).getRoot();
    const corners = (primitive, accessor) =>
      Array.from(primitive.getIndices().getArray(), (v) => accessor.getElement(v, []));
    const [body] = root.listMeshes()[0].listPrimitives();
    return {
      nodes: root
        .listNodes()
        .map((node) => [
          node.getName(),
          node.getMesh()?.getName(),
          node.getSkin()?.getName(),
          node.getMatrix(),
        ]),
      meshes: root.listMeshes().map((mesh) => [mesh.getName(), mesh.getWeights()]),
      attributes: ['POSITION', 'NORMAL', 'JOINTS_0', 'WEIGHTS_0'].map((name) =>
        corners(body, body.getAttribute(name)),
      ),
      target: corners(body, body.listTargets()[0].getAttribute('POSITION')),
      animation: root
        .listAnimations()
        .map((each) => [each.getName(), each.listSamplers()[0].getOutput().getArray()]),
      coat: root
        .listMaterials()
        .map((material) => material.getExtension('KHR_materials_clearcoat').getClearcoatFactor()),
    };
  };
  expect(await outline(files[0].bytes)).toEqual(await outline(given));
});

test('an OBJ becomes a valid GLB with its materials', async () => {
  const { files } = await bake(vaseObj(), 'new.glb');
  expect(await validationErrors(files[0].bytes)).toEqual([]);
  const materials = (await io.readBinary(files[0].bytes)).getRoot().listMaterials();
  expect(materials.map((each) => [each.getName(), each.getBaseColorTexture()?.getSize()])).toEqual([
    ['clay', undefined],
    ['glaze', [SIZE, SIZE]],
  ]);
});

test.each([
  ['an image that is missing', { 'glaze.png': undefined }, /glaze\.png.*not found/],
  [
    'an image that is damaged',
    { 'glaze.png': vaseObj()['glaze.png'].slice(0, 200) },
    /glaze\.png.*not baked/,
  ],
  ['a library that is missing', { 'vase.mtl': undefined }, /vase\.mtl.*not found/],
])('%s is named', async (_, change, message) => {
  expect((await bake({ ...vaseObj(), ...change }, 'new.obj')).warnings.join('\n')).toMatch(message);
});
