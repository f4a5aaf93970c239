import { Vector3 } from 'three';
import { expect, test } from 'vitest';
import { remesh } from '../../../../src/index.ts';
import { fixture, io, jsonOf, validationErrors, vaseGlb } from '../../../support/assets.ts';
import { glbOf, modelOf, unwrapped } from './models.ts';

const changed = (name, change = (_) => {}) => {
  const json = JSON.parse(String(fixture(name)));
  change(json);
  return { [name]: JSON.stringify(json) };
};

test('a morph target that moves only UVs stays, moves nothing, and is named', async () => {
  const { primitives, warnings } = await unwrapped(changed('uv-morph.gltf'));
  expect(warnings).toEqual([expect.stringMatching(/UVs of 1 morph target/)]);
  expect([...new Set(primitives[0].listTargets()[0].getAttribute('TEXCOORD_0').getArray())]).toEqual([0]);
});

test('a channel that points at a material is named, and the others of its animation stay', async () => {
  const alone = await unwrapped(changed('pointer.gltf'));
  expect(alone.warnings).toEqual([expect.stringMatching(/animation of "\/materials\/0\/baseColorFactor"/)]);
  expect(jsonOf(alone.glb).animations).toBeUndefined();
  const { glb } = await unwrapped(
    changed('pop-in.gltf', (json) => {
      const [{ samplers, channels }] = json.animations;
      const extensions = { KHR_animation_pointer: { pointer: '/materials/0/emissiveFactor' } };
      channels.unshift({
        sampler: samplers.push({ ...samplers[0] }) - 1,
        target: { path: 'pointer', extensions },
      });
      json.extensionsUsed = ['KHR_animation_pointer'];
    }),
  );
  expect(jsonOf(glb).animations).toMatchObject([
    { channels: [{ sampler: 0, target: { node: 1, path: 'scale' } }], samplers: [{}] },
  ]);
});

test.each([0, 0.001])('a part that rests at a scale of %d is sized as it is when animated', async (rest) => {
  const { primitives, root } = await unwrapped(
    changed('pop-in.gltf', ({ nodes }) => nodes[1].scale.fill(rest)),
  );
  const [still, popping] = primitives.map((primitive) => {
    const [a, b] = [0, 1].map((i) =>
      primitive.getAttribute('TEXCOORD_0').getElement(primitive.getIndices().getScalar(i), []),
    );
    return Math.hypot(a[0] - b[0], a[1] - b[1]);
  });
  expect(popping / still).toBeCloseTo(1, 2);
  expect(root.listNodes()[1].getScale()).toEqual([rest, rest, rest]);
});

test('skin weights that fall short of 1 are scaled up', async () => {
  const document = await io.readBinary(await vaseGlb({ rigged: true }));
  document
    .getRoot()
    .listMeshes()[0]
    .listPrimitives()[0]
    .getAttribute('WEIGHTS_0')
    .setElement(1, [0.5, 0, 0, 0]);
  const given = await io.writeBinary(document);
  expect(await validationErrors(given)).toHaveLength(1);
  const { primitives } = await unwrapped({ 'a.glb': given }, { seams: 'keep' }, { uvSet: 1 });
  expect(primitives[0].getAttribute('WEIGHTS_0').getElement(1, [])).toEqual([1, 0, 0, 0]);
});

test('a part that never grows is named', async () => {
  const { warnings } = await modelOf(changed('pop-in.gltf', (json) => delete json.animations));
  expect(warnings).toEqual([expect.stringMatching(/1 mesh has a scale of 0/)]);
});

test('a remeshed outline shell stays one-sided and inside out', async () => {
  const given = await modelOf({ 'a.glb': fixture('outline-shell.glb') });
  const { mesh } = await remesh(given, { vertices: 120, unwrap: { size: 64, padding: 1 } });
  expect((await glbOf(mesh)).root.listMaterials().map((each) => each.getDoubleSided())).toEqual([false]);
  const facingIn = ({ positions, indices }) => {
    const areas = [0, 0];
    for (let h = 0; h < indices.length; h += 3) {
      const [a, b, c] = [0, 1, 2].map((k) => new Vector3().fromArray(positions, 3 * indices[h + k]));
      const volume = a.dot(b.cross(c));
      areas[Number(volume < 0)] += Math.abs(volume);
    }
    return areas[1] / (areas[0] + areas[1]);
  };
  expect(facingIn(given)).toBeGreaterThan(0.5);
  expect(facingIn(mesh)).toBeCloseTo(facingIn(given), 1);
});
