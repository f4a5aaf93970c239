import { expect, test } from 'vitest';
import { detailWeights } from '../../../../src/engine/atlas-engine.ts';
import { unwrap, writeAsset } from '../../../../src/index.ts';
import { png, vaseGlb, waves } from '../../../support/assets.ts';
import { failureOf } from '../../../support/failure.ts';
import { grid } from '../../../support/meshes.ts';
import { modelOf, unwrapped } from '../../io/gltf/models.ts';
import { quads } from '../../io/gltf/quads.ts';

const ripples = (height) => png(64, (x) => Array(3).fill(0.5 + height * Math.sin(8 * Math.PI * x)));

/** The area in the map of the first triangle of each square. */
function areasOf({ uvs, uvIndices }) {
  return Array.from({ length: uvIndices.length / 6 }, (_, i) => {
    const [a, b, c] = [0, 1, 2].map((k) => uvs.subarray(2 * uvIndices[6 * i + k]));
    return Math.abs((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]));
  });
}

test('texels follow the gradient on the surface, times the weights', async () => {
  const mesh = await modelOf(
    await quads([{ image: ripples(0.1) }, { image: ripples(0.3) }, { image: ripples(0.1), side: 2 }]),
  );
  const shares = (values) => values.map((value) => value / values[0]);
  const near = (values) =>
    values.map((value) => expect.toSatisfy((found) => Math.abs(found / value - 1) < 0.03));
  expect(shares([...(await detailWeights(mesh, {}))].filter((_, face) => face % 2 === 0))).toEqual(
    near([1, 3, 0.5].map((gradient) => gradient ** 1.2)),
  );
  const map = await unwrap(mesh, { preset: 'detail', weights: [1, 1, 0.5, 0.5, 1, 1] });
  expect(shares(areasOf(map))).toEqual(near([1, 3 ** 1.2 / 2, 4 / 2 ** 1.2]));
  expect(map.report).toMatchObject({
    preset: 'detail',
    size: 256,
    padding: 2,
    stackedFaces: 0,
    warnings: [],
  });
});

test('a mirrored half shares its texels, and so has a smaller error; paint on either half counts', async () => {
  const files = { 'a.glb': await vaseGlb({ mirrored: true }) };
  const [plain, stacked] = [
    await unwrapped(files, { padding: 2 }),
    await unwrapped(files, { preset: 'detail' }),
  ];
  expect(stacked.map.report.flips).toBe(0);
  expect(stacked.textures[0].psnr).toBeGreaterThan(plain.textures[0].psnr);

  const image = png(32, waves);
  const mesh = await modelOf(
    await quads([{ image }, { image, uvs: [0, 1, 1, 2] }, { image: png(32, waves) }]),
  );
  const map = await unwrap(mesh, { preset: 'detail', weights: [1, 1, 3, 3, 1, 1] });
  expect(map.uvIndices.subarray(6, 12)).toEqual(map.uvIndices.subarray(0, 6));
  // Twice the surface shows those texels, which counts as twice the squared gradient.
  expect(areasOf(map)[0] / areasOf(map)[2]).toBeCloseTo(3 * 2 ** 0.6, 1);
  expect(await failureOf(() => writeAsset(mesh, 'a.glb', { map, uvSet: 1 }))).toMatch(/stacks islands/);
});

test('a model without textures is unwrapped as usual, with a warning', async () => {
  const { report } = await unwrap(grid(2), { preset: 'detail' });
  expect(report).toMatchObject({ size: 2048, warnings: [expect.stringMatching(/no textures/)] });
});
