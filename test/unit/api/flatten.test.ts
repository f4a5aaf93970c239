import { describe, expect, test } from 'vitest';
import { flatten } from '../../../src/index.ts';
import { areasInPlane, areasInSpace, judge, spot } from '../../support/judge.ts';
import {
  bump,
  disk,
  facesOf,
  fromFaces,
  grid,
  keepFaces,
  pointsOf,
  soup,
  transformed,
} from '../../support/meshes.ts';

const hill = disk(200, { height: bump });
const faces = hill.indices.length / 3;
const largestGap = (a, b) => Math.max(...Array.from(a, (value, i) => Math.abs(value - b[i])));
const xyOf = (mesh) => mesh.positions.filter((_, i) => i % 3 !== 2);

describe.each(['refined', 'diffusion', 'paper'])('%s keeps a concave planar mesh as it is', (method) => {
  const hook = keepFaces(grid(10), ([x, y]) => x < 0.3 || y < 0.2 || y > 0.7);
  test.each([
    ['facing the viewer', (x, y) => [x, y, 5]],
    ['lying on the floor', (x, y) => [x, 0, -y]],
    ['turned about the vertical', (x, y) => [0.6 * x, y, -0.8 * x]],
  ])('%s', async (_, place) => {
    expect(largestGap((await flatten(transformed(hook, place), { method })).uvs, xyOf(hook))).toBeLessThan(
      1e-9,
    );
  });
});

test('a planar mesh with a slit whose lips touch keeps its shape', async () => {
  const square = grid(8);
  const lips = [36, 37, 38, 39];
  const above = (face) => face.some((v) => v >= 45);
  const slit = fromFaces(
    [...pointsOf(square), ...lips.map((v) => pointsOf(square)[v])],
    facesOf(square).map((face) => face.map((v) => (above(face) && lips.includes(v) ? 45 + v : v))),
  );
  const map = await flatten(slit);
  expect(judge(slit, map)).toMatchObject({ flips: 0, crossings: 0 });
  expect(largestGap(map.uvs, xyOf(slit))).toBeLessThan(0.03);
});

test.each([
  ['the front', (x, y, z) => [x, y, z]],
  ['behind', (x, y, z) => [-x, y, -z]],
  ['the side', (x, y, z) => [z, y, -x]],
])('a hill seen from %s comes out upright and unmirrored', async (_, place) => {
  expect(largestGap((await flatten(transformed(hill, place))).uvs, xyOf(hill))).toBeLessThan(0.3);
});

test.each([
  ['tiny', (x, y, z) => [x * 1e-9, y * 1e-9, z * 1e-9]],
  ['huge', (x, y, z) => [x * 1e12, y * 1e12, z * 1e12]],
  ['far from the origin', (x, y, z) => [x + 4e8, y - 7e8, z + 1e8]],
])('a mesh that is %s gives the same map, in its own units', async (_, place) => {
  const mesh = transformed(hill, place);
  const [moved, plain] = [judge(mesh, await flatten(mesh)), judge(hill, await flatten(hill))];
  for (const [name, value] of Object.entries(plain)) expect(moved[name]).toBeCloseTo(value, 4);
});

test('weights, the same as populations, and the same at the vertices give one map; inputs are left alone', async () => {
  const vertexWeights = pointsOf(hill).map(([x]) => 2 + x);
  const weights = facesOf(hill).map((face) => face.reduce((total, v) => total + vertexWeights[v] / 3, 0));
  const population = areasInSpace(hill).map((area, t) => 1e300 * area * weights[t]);
  const before = structuredClone({ hill, weights });
  const [first, ...others] = await Promise.all(
    [{ weights }, { population }, { vertexWeights }].map((given) => flatten(hill, given)),
  );
  for (const other of others) expect(largestGap(other.uvs, first.uvs)).toBeLessThan(1e-6);
  expect(first.uvIndices).toEqual(hill.indices);
  expect({ hill, weights }).toEqual(before);
});

test('UV i belongs to vertex i, also when vertices are welded or unused', async () => {
  const mesh = soup(hill);
  const padded = { ...mesh, positions: [...mesh.positions, 9, 9, 9] };
  const { uvs, uvIndices } = await flatten(padded);
  expect(uvs.length).toBe((2 * padded.positions.length) / 3);
  expect(new Set(uvIndices).size).toBe(200);
  expect(areasInPlane({ uvs, uvIndices: mesh.indices })).toEqual(areasInPlane({ uvs, uvIndices }));
});

test('zeros are lifted to a hundredth of the mean density, with a warning', async () => {
  const weights = spot(hill, [1, 0], 0.4, 0);
  const areas = areasInSpace(hill);
  const mean = areas.reduce((total, area, t) => total + area * weights[t], 0) / areas.reduce((a, b) => a + b);
  const map = await flatten(hill, { weights });
  expect(
    judge(
      hill,
      map,
      weights.map((weight) => weight || mean / 100),
    ).errorP99,
  ).toBeLessThanOrEqual(0.04);
  expect(map.report.warnings).toEqual([
    expect.stringMatching(/^\d+ faces have a population of zero, lifted to 1% of the mean/),
    expect.stringMatching(/heavily stretched/),
  ]);
});

const ones = new Array(faces).fill(1);
test.each([
  [{ weights: [1, 2] }, 'INVALID_VALUES', `weights has 2 values, but the mesh has ${faces} faces`],
  [{ vertexWeights: ones }, 'INVALID_VALUES', '200 vertices'],
  [{ population: ones.with(7, -1) }, 'INVALID_VALUES', 'population of face 7 is -1'],
  [{ weights: ones.with(3, Number.NaN) }, 'INVALID_VALUES', 'face 3 is NaN'],
  [{ weights: ones.map(() => 0) }, 'INVALID_VALUES', 'zero everywhere'],
  [{ weights: ones, population: ones }, 'INVALID_OPTION', 'only one'],
  [{ method: 'best' }, 'INVALID_OPTION', 'refined, diffusion, paper'],
  [{ tolerance: 0 }, 'INVALID_OPTION', 'tolerance is 0'],
])('bad options are refused (%#)', async (options, code, message) => {
  await expect(flatten(hill, options)).rejects.toMatchObject({
    name: 'EquimapError',
    code,
    message: expect.stringContaining(message),
  });
});

test('a signal that fires from outside stops the run with its reason', async () => {
  const controller = new AbortController();
  setTimeout(() => controller.abort('stop'));
  await expect(flatten(hill, { signal: controller.signal })).rejects.toBe('stop');
});
