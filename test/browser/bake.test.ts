import { decode } from 'fast-png';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { readMesh, unwrap, writeAsset } from '../../src/index.ts';
import { io, vaseGlb, vaseObj } from '../support/assets.ts';
import { centresOf } from '../support/judge.ts';
import { startRenderer } from './render/renderer.ts';

let renderer: Awaited<ReturnType<typeof startRenderer>>;
beforeAll(async () => {
  renderer = await startRenderer();
});
afterAll(() => renderer.close());

async function unwrapped(files, name) {
  const [main] = Object.keys(files);
  const readResource = (path) => files[path] && Buffer.from(files[path]);
  const mesh = await readMesh(Buffer.from(files[main]), main, { asset: true, readResource });
  const weights = centresOf(mesh).map(([x, y]) => 1 + 2 * Math.exp(-8 * (x * x + y * y)));
  const written = await writeAsset(mesh, name, { map: await unwrap(mesh, { weights, size: 512 }) });
  expect(written.warnings).toEqual([]);
  return Object.fromEntries(written.files.map((file) => [file.name, file.bytes]));
}

/** In levels of 255, over the pixels that either picture covers: the mean, and what 99% stay under. */
async function difference(before, after, shots = [{}, { from: [-0.5, 0.2, -1] }]) {
  const gaps = [];
  for (const shot of shots) {
    const [a, b] = [
      decode(await renderer.render(before, shot)).data,
      decode(await renderer.render(after, shot)).data,
    ];
    for (let i = 0; i < a.length; i += 4) {
      const shown = (data, k) => (data[i + k] * data[i + 3]) / 255;
      if (a[i + 3] + b[i + 3] > 0)
        gaps.push(Math.max(...[0, 1, 2].map((k) => Math.abs(shown(a, k) - shown(b, k)))));
    }
  }
  expect(gaps.length).toBeGreaterThan(5000);
  expect(renderer.errors).toEqual([]);
  return {
    mean: gaps.reduce((a, b) => a + b) / gaps.length,
    p99: Float32Array.from(gaps).sort()[Math.floor(0.99 * gaps.length)],
  };
}

function expectSame({ mean, p99 }) {
  expect(mean).toBeLessThan(2.5);
  expect(p99).toBeLessThan(12);
}

test.each([
  ['plain UVs', {}],
  ['mirrored UVs', { mirrored: true }],
  ['a tiled and turned texture', { tiled: true }],
  ['alpha', { clear: true }],
])('a model with colour and normal maps looks the same after unwrapping: %s', async (_, options) => {
  const before = { 'vase.glb': await vaseGlb(options) };
  expectSame(await difference(before, await unwrapped(before, 'out.glb')));
});

test('the comparison sees a normal map that is gone', async () => {
  const before = await vaseGlb();
  const document = await io.readBinary(before);
  document.getRoot().listMaterials()[0].setNormalTexture(null);
  expect(
    (await difference({ 'a.glb': before }, { 'b.glb': await io.writeBinary(document) })).mean,
  ).toBeGreaterThan(8);
});

test('a rigged scene looks the same in mid-animation, and does move', async () => {
  const before = { 'vase.glb': await vaseGlb({ rigged: true }) };
  const after = await unwrapped(before, 'out.glb');
  expectSame(await difference(before, after, [{ time: 0 }, { time: 0.7 }]));
  expect(await renderer.render(after, { time: 0 })).not.toEqual(await renderer.render(after, { time: 0.7 }));
});

test('an OBJ looks the same with its new MTL and images', async () => {
  expectSame(await difference(vaseObj(), await unwrapped(vaseObj(), 'out.obj')));
});
