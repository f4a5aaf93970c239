import fc from 'fast-check';
import { BoxGeometry } from 'three';
import { expect, test } from 'vitest';
import { flatten, unwrap } from '../../../src/index.ts';
import { unwrapGeometry } from '../../../src/three.ts';
import { vase } from '../../support/assets.ts';
import { centresOf, faultsOf, judge, judgeAtlas, seamsOf } from '../../support/judge.ts';
import {
  bump,
  disk,
  grid,
  keepFaces,
  merged,
  pretzel,
  sphere,
  torus,
  transformed,
  tube,
  voxels,
} from '../../support/meshes.ts';
import { triangulated } from './shapes.ts';

const lumpy = (a, b) =>
  transformed(sphere(6), (x, y, z) =>
    [x, y, z].map((value) => value * (1 + a * Math.sin(4 * x) * Math.cos(3 * y) + b * Math.max(0, z) ** 8)),
  );

async function expectSound(mesh, options = {}) {
  const atlas = await unwrap(mesh, options);
  const { size = 2048, padding = 4, stretch = 1.3, tolerance = 0.1, weights } = options;
  const figures = judgeAtlas(mesh, atlas, weights);
  expect(figures).toMatchObject({ flips: 0, crossings: 0, islands: atlas.report.islands });
  expect(figures.errorP99).toBeLessThanOrEqual(tolerance);
  expect(figures.areaStretchP95).toBeLessThanOrEqual(stretch);
  expect(figures.gap * size).toBeGreaterThanOrEqual(padding);
  expect(figures.margin * size).toBeGreaterThanOrEqual(padding / 2 - 1e-6);
  expect(atlas.report.fill).toBeCloseTo(figures.fill, 6);
  expect(atlas.report.converged).toBe(true);
  return { atlas, figures };
}

test.each([
  ['a sphere', sphere(8)],
  ['a torus', torus()],
  ['a capped tube', tube(8)],
  ['a slab with tunnels', triangulated(pretzel(3))],
  ['a cube with a pocket', triangulated(voxels([5, 5, 5], (x, y, z) => z < 2 || x % 4 === 0 || y % 4 === 0))],
])('%s is unwrapped within every bound, and fills its square', async (_, mesh) => {
  expect((await expectSound(mesh)).figures.fill).toBeGreaterThan(0.45);
});

test('any lumpy solid, painting and padding is unwrapped within every bound', async () => {
  const share = fc.double({ min: 0, max: 1, noNaN: true });
  const property = fc.asyncProperty(
    share,
    share,
    share,
    fc.integer({ min: 0, max: 8 }),
    async (a, b, paint, padding) => {
      const mesh = lumpy(0.35 * a, 1.5 * b);
      await expectSound(mesh, {
        weights: centresOf(mesh).map(([x]) => 1 + 3 * paint * Math.max(0, x)),
        size: 512,
        padding,
      });
    },
  );
  await fc.assert(property, { seed: 7, numRuns: 10 });
});

test('an open tube unrolls along one seam, with no stretch', async () => {
  const { figures } = await expectSound(tube(3, { capped: false }));
  expect(figures.islands).toBe(1);
  expect(figures.areaStretchP95).toBeLessThan(1.01);
});

test('a lower stretch is met with longer seams', async () => {
  const [loose, tight] = [
    await expectSound(sphere(8), { stretch: 2 }),
    await expectSound(sphere(8), { stretch: 1.25 }),
  ];
  expect(tight.atlas.report.outline).toBeGreaterThan(loose.atlas.report.outline);
});

test.each([0, 1, 2])('seams avoid what is painted large, on axis %i', async (axis) => {
  const mesh = sphere(8);
  const paint = (height) => 1 + 3 * Math.max(0, height) ** 8;
  const weights = centresOf(mesh).map((centre) => paint(centre[axis]));
  const ends = seamsOf(mesh, (await expectSound(mesh, { weights, stretch: 2 })).atlas).flat();
  expect(ends.length).toBeGreaterThan(0);
  expect(Math.max(...ends.map((v) => paint(mesh.positions[3 * v + axis])))).toBeLessThan(2);
});

test('a small island is packed into the hole of a large one', async () => {
  const frame = keepFaces(grid(10), ([x, y]) => Math.max(Math.abs(x - 0.5), Math.abs(y - 0.5)) > 0.3);
  const pane = transformed(grid(2), (x, y) => [0.5 * x, 0.5 * y, 3]);
  expect((await expectSound(merged(frame, pane))).figures.fill).toBeGreaterThan(0.85);
});

test("`keep` takes the mesh's own seams, and `none` leaves a disk whole", async () => {
  const { uvs, ...mesh } = vase();
  const kept = await unwrap({ ...mesh, uvs: uvs.flat() }, { seams: 'keep' });
  expect(seamsOf(mesh, kept)).toEqual([]);
  expect(judgeAtlas(mesh, kept)).toMatchObject({ flips: 0, crossings: 0, islands: 1 });
  for (let row = 0; row < 14; row++)
    expect(kept.uvIndices[6 * 24 * row]).not.toBe(kept.uvIndices[6 * 24 * row + 6 * 23 + 1]);
  const hill = disk(300, { height: (x, y) => 4 * bump(x, y) });
  expect(seamsOf(hill, await unwrap(hill, { seams: 'none' }))).toEqual([]);
});

test('marked edges are cut, and cleared ones are spared', async () => {
  const mesh = sphere(6);
  const named = (edges) => edges.map((edge) => String(edge.toSorted()));
  const first = seamsOf(mesh, await unwrap(mesh));
  const second = seamsOf(mesh, await unwrap(mesh, { clearedEdges: first.flat() }));
  expect(named(second).filter((edge) => named(first).includes(edge))).toEqual([]);
  expect(named(seamsOf(mesh, await unwrap(mesh, { markedEdges: second.flat() })))).toEqual(
    expect.arrayContaining(named(second)),
  );
});

test('flatten cuts a disk only when asked to, and then meets the stretch', async () => {
  const finger = tube(4);
  const [whole, cut] = [await flatten(finger), await flatten(finger, { stretch: 2 })];
  expect(whole.uvIndices).toEqual(finger.indices);
  expect(judgeAtlas(finger, whole).areaStretchP95).toBeGreaterThan(4);
  expect(judgeAtlas(finger, cut).areaStretchP95).toBeLessThanOrEqual(2);
  expect(faultsOf(cut)).toEqual({ flips: 0, crossings: 0 });
});

test('a larger tolerance is spent, and buys shape', async () => {
  const hill = disk(1500, { height: (x, y) => 2 * bump(x, y) });
  const [tight, loose] = [
    judge(hill, await flatten(hill)),
    judge(hill, await flatten(hill, { tolerance: 0.2 })),
  ];
  expect(Math.max(loose.errorP99, 4 * loose.iqr)).toBeGreaterThan(0.14);
  expect(loose.errorP99).toBeLessThanOrEqual(0.2);
  expect(loose.stretchMedian).toBeLessThan(tight.stretchMedian);
});

test.each([
  [{ size: 10 }, /size is 10/],
  [{ stretch: 1 }, /stretch is 1/],
  [{ padding: -1 }, /padding is -1/],
  [{ seams: 'some' }, /seams/],
])('%o is refused', async (options, message) => {
  await expect(unwrap(sphere(2), options)).rejects.toMatchObject({
    code: 'INVALID_OPTION',
    message: expect.stringMatching(message),
  });
});

test('unwrapGeometry keeps groups and the old UVs', async () => {
  const box = new BoxGeometry(1, 2, 3, 2, 2, 2);
  const { attributes, index, groups } = await unwrapGeometry(box);
  const mesh = { positions: attributes.position.array, indices: index.array };
  expect(judge(mesh, { uvs: attributes.uv.array, uvIndices: index.array })).toMatchObject({
    flips: 0,
    crossings: 0,
  });
  expect(groups).toEqual(box.groups);
  expect(Array.from(index.array, (v) => attributes.uv1.getX(v))).toEqual(
    Array.from(box.index.array, (v) => box.attributes.uv.getX(v)),
  );
});
