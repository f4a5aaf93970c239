import { Euler, Vector3 } from 'three';
import { expect, test } from 'vitest';
import { flatten, unwrap } from '../../../src/index.ts';
import { loadSample } from '../../../src/samples/samples.ts';
import { centresOf, judge, judgeAtlas, seamsOf } from '../../support/judge.ts';
import { grid, merged, pointsOf, seededRandom, transformed, voxels } from '../../support/meshes.ts';
import { beast, box, can, chamferedCan, cone, gear, lathe, road, triangulated } from './shapes.ts';

const SOUND = { flips: 0, crossings: 0 };
const distance = (a, b) => Math.hypot(...a.map((value, k) => value - b[k]));
const askew = (mesh) =>
  transformed(mesh, (...point) => new Vector3(...point).applyEuler(new Euler(0.3, 1.1, 2)).toArray());
const zUp = (mesh) => transformed(mesh, (x, y, z) => [x, -z, y]);

async function laidOut(mesh, options = {}) {
  const atlas = await unwrap(mesh, options);
  const figures = judgeAtlas(mesh, atlas, options.weights);
  expect(figures).toMatchObject(SOUND);
  const points = pointsOf(mesh);
  const seams = seamsOf(mesh, atlas).map((ends) => ends.map((v) => points[v]));
  return { atlas, ...figures, seams, seamLength: seams.reduce((total, [a, b]) => total + distance(a, b), 0) };
}

/** Each half-edge as a vector in space, and in the texture. */
const edgesOf = (mesh, { uvs, uvIndices }) =>
  Array.from(mesh.indices, (from, h) => {
    const next = h % 3 === 2 ? h - 2 : h + 1;
    return [
      [0, 1, 2].map((k) => mesh.positions[3 * mesh.indices[next] + k] - mesh.positions[3 * from + k]),
      [0, 1].map((k) => uvs[2 * uvIndices[next] + k] - uvs[2 * uvIndices[h] + k]),
    ];
  });
const isAlongAxis = (way) => Math.max(...way.map(Math.abs)) > (1 - 1e-9) * Math.hypot(...way);

test.each([
  ['upright', 24, (mesh) => mesh],
  ['with 9 sides', 9, (mesh) => mesh],
  ['with z up', 24, zUp],
  ['askew', 24, askew],
])('a can %s is a rectangle and two disks', async (_, around, turn) => {
  const { atlas, islands, areaStretchP95, seamLength } = await laidOut(turn(can(around)));
  expect(islands).toBe(3);
  expect(areaStretchP95).toBeCloseTo(1, 5);
  expect(seamLength).toBeCloseTo(2 * around * 2 * Math.sin(Math.PI / around) + 3, 9);
  const rulings = edgesOf(can(around), atlas).filter(([[x, y, z]]) => y !== 0 && Math.hypot(x, z) < 1e-9);
  expect(rulings.map(([, flat]) => isAlongAxis(flat))).toEqual(new Array(2 * around).fill(true));
});

test('a cone is a sector and a disk', async () => {
  const { islands, areaStretchP95, seamLength } = await laidOut(cone());
  expect(islands).toBe(2);
  expect(areaStretchP95).toBeCloseTo(1, 5);
  expect(seamLength).toBeCloseTo(48 * Math.sin(Math.PI / 24) + Math.hypot(1, 2), 9);
});

test('a rough can is still three islands', async () => {
  const random = seededRandom(3);
  const profile = [[0, 0], [0.5, 0], ...[0, 1, 2, 3].map((y) => [1, y]), [0.5, 3], [0, 3]];
  const rough = transformed(lathe(profile), (...point) => point.map((value) => value + 0.01 * random()));
  const { islands, areaStretchP95 } = await laidOut(rough);
  expect(islands).toBe(3);
  expect(areaStretchP95).toBeLessThan(1.02);
});

test('a chamfer goes with a neighbour, and leaves the wall without stretch', async () => {
  const { islands, areaStretchP95, seamLength } = await laidOut(chamferedCan());
  expect(islands).toBe(3);
  expect(areaStretchP95).toBeLessThan(1.02);
  expect(seamLength).toBeLessThan(4 * Math.PI + 3.2);
});

test("a gear's faces are whole, and nothing is stretched", async () => {
  const { areaStretchP95, seams, islands } = await laidOut(gear());
  expect(areaStretchP95).toBeCloseTo(1, 5);
  expect(islands).toBeLessThanOrEqual(6);
  expect(seams.flat().filter(([x, , z]) => Math.hypot(x, z) < 0.7)).toEqual([]);
});

test('a plank is one net, cut along its edges and laid along the axes', async () => {
  const plank = box(4, 0.2, 0.6);
  const { atlas, islands, seams } = await laidOut(plank);
  expect(islands).toBe(1);
  expect(seams.map(([a, b]) => isAlongAxis(a.map((value, k) => value - b[k])))).toEqual(
    new Array(7).fill(true),
  );
  for (const [space, flat] of edgesOf(plank, atlas)) expect(isAlongAxis(flat)).toBe(isAlongAxis(space));
});

test('paint still applies to a made thing', async () => {
  const mesh = can();
  const weights = centresOf(mesh).map(([x, y]) => (y > 2.999 ? 4 : 1 + 0.3 * x));
  expect((await laidOut(mesh, { weights })).errorP99).toBeLessThanOrEqual(0.1);
});

test('a road is cut into lengths', async () => {
  const { fill, areaStretchP95 } = await laidOut(road());
  expect(fill).toBeGreaterThan(0.7);
  expect(areaStretchP95).toBeCloseTo(1, 5);
});

test('packing succeeds exactly while the padding fits', async () => {
  const strips = [0, 3].map((at) => transformed(grid(1), (x, y) => [1e4 * x, y + at, 0]));
  const { gap, areaStretchP95 } = await laidOut(merged(...strips));
  expect(gap * 2048).toBeGreaterThanOrEqual(4);
  expect(areaStretchP95).toBeCloseTo(1, 3);
  const tiles = (count) =>
    merged(...Array.from({ length: count }, (_, z) => transformed(grid(1), (x, y) => [x, y, z])));
  // Ten gaps of 6 texels fit across 64, and eleven do not.
  const options = { size: 64, padding: 6 };
  expect((await laidOut(tiles(100), options)).gap * 64).toBeGreaterThanOrEqual(6);
  await expect(unwrap(tiles(101), options)).rejects.toThrow(/do not fit/);
});

test('a beast has mirrored seams and upright islands, the same whichever axis is up', async () => {
  const mesh = beast();
  const { atlas, areaStretchP95, seamLength } = await laidOut(mesh);
  expect(areaStretchP95).toBeLessThanOrEqual(1.3);
  expect((await laidOut(zUp(mesh))).seamLength).toBeCloseTo(seamLength, 6);
  const points = pointsOf(mesh);
  const middles = seamsOf(mesh, atlas).map(([a, b]) =>
    points[a].map((value, k) => (value + points[b][k]) / 2),
  );
  expect(middles.length).toBeGreaterThan(50);
  expect(middles.filter(([x, y, z]) => !middles.some((other) => distance(other, [-x, y, z]) < 1e-6))).toEqual(
    [],
  );
  const rises = edgesOf(mesh, atlas).map(([[, y], [, v]]) => y * v);
  expect(rises.reduce((a, b) => a + b) / rises.reduce((a, b) => a + Math.abs(b), 0)).toBeGreaterThan(0.6);
});

test.each([
  ['y', (mesh) => mesh],
  ['z', zUp],
  ['x', (mesh) => transformed(mesh, (x, y, z) => [y, -x, z])],
])('a face with %s up keeps its eyes, nose and mouth in one piece', async (_, turn) => {
  const { positions, indices } = (await loadSample('face')).mesh;
  const mesh = { positions, indices };
  const atlas = await unwrap(turn(mesh));
  expect(atlas.report).toMatchObject({ ...SOUND, converged: true });
  const points = pointsOf(mesh);
  const ends = seamsOf(mesh, atlas).flat();
  expect(ends.filter((v) => Math.hypot(points[v][0], points[v][1] + 1) < 3.5)).toEqual([]);
});

test('a crowd of small pieces is unwrapped exactly, and flattened within the tolerance', async () => {
  const random = seededRandom(5);
  const scene = merged(
    box(-9, -9, 9),
    ...Array.from({ length: 104 }, (_, i) => {
      const sizes = [0, 1, 2].map(() => 0.5 + random());
      return transformed(i % 8 ? box(1, 1, 1) : can(8, 1), (x, y, z) => [
        sizes[0] * x + 4 * i,
        sizes[1] * y,
        sizes[2] * z,
      ]);
    }),
  );
  expect(judge(scene, await unwrap(scene))).toMatchObject({ ...SOUND, stretchMedian: expect.closeTo(1, 5) });
  const weights = centresOf(scene).map(([x, y]) => 1 + x / 200 + 0.2 * Math.max(0, y));
  const map = await flatten(scene, { weights });
  const figures = judge(scene, map, weights);
  expect(figures).toMatchObject(SOUND);
  expect(figures.errorP99).toBeLessThanOrEqual(0.04);
  expect(figures.stretchMedian).toBeLessThan(1.2);
});

test('any pile of blocks is unrolled exactly, and no net so much as touches itself', async () => {
  const random = seededRandom(11);
  for (let pile = 0; pile < 30; pile++) {
    const isFull = Array.from({ length: 64 }, () => random() < 0.6);
    const mesh = triangulated(voxels([4, 4, 4], (x, y, z) => isFull[16 * x + 4 * y + z]));
    const { report } = await unwrap(mesh);
    expect(report).toMatchObject({ ...SOUND, areaStretchP95: expect.closeTo(1, 2) });
  }
});
